# Joins all the project's code into a few files for the steps that only read it. Nearly all their time goes into Eigen's
# templates and the library's, which are then instantiated once.
# shellcheck shell=bash disable=SC2034,SC2154

unity_flags=("${strict[@]}" "-I$PWD/tests" '-DBATTEN_DATA_DIR=""' -DBATTEN_CLI_DEGREES=3 -DBATTEN_CLI_DIMENSION=2)

# Prints the includes of these sources, and then each source. One that is a program of its own goes into a namespace
# of its own, unless it reaches into another with an explicit instantiation.
join_sources() {
  local source count=0
  for source in "$@"; do
    sed -n 's/^#include \(<.*>\).*/#include \1/p' "$source"
    sed -n 's/^#include "\(.*\)".*/\1/p' "$source" | while read -r header; do
      if [[ -f $(dirname "$source")/$header ]]; then header=$PWD/$(dirname "$source")/$header; fi
      echo "#include \"$header\""
    done
  done
  for source in "$@"; do
    if [[ $source =~ ^(examples/cli|tests/support)/ ]]; then
      echo "#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)"
    else
      echo "namespace unit$((count += 1)) {"
      echo "#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)"
      echo "}"
    fi
  done
}

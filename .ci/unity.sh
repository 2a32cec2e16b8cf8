# Joins all the project's code into a few files, for the steps that only read it. Nearly all their time goes into
# templates, which are then instantiated once for each joined file, not once for each source. Those of
# batten::compiled are instantiated only in the file that joins src/.
# shellcheck shell=bash disable=SC2034,SC2154

# A main() inside a namespace is an ordinary function, and would have to return a value.
unity_flags=("${strict[@]}" -Wno-return-type "-I$PWD/tests" -isystem /usr/include/opencascade
  '-DBATTEN_DATA_DIR=""' -DBATTEN_COMPILED)

# Prints the #include lines of a source, so that they work from another folder.
includes_of() {
  local header
  grep '^#include <' "$1" | grep -v '<io.h>' || true
  sed -n 's/^#include "\(.*\)".*/\1/p' "$1" | while read -r header; do
    if [[ -f $(dirname "$1")/$header ]]; then header=$PWD/$(dirname "$1")/$header; fi
    echo "#include \"$header\""
  done
}

# Prints one file that holds these sources. Each gets a namespace of its own, unless it defines or instantiates what
# a header declares: those come last, and their private names must differ from each other's.
join_sources() {
  local source line count=0 last=()
  for source in "$@"; do includes_of "$source"; done
  for source in "$@"; do
    line="#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)"
    if grep -qE '^(template [a-z]|namespace [a-z_:]+ \{)' "$source"; then
      last+=("$line")
    else
      printf '%s\n' "namespace unit$((count += 1)) {" "#define LLVMFuzzerTestOneInput fuzz$count" "$line" \
        "#undef LLVMFuzzerTestOneInput" "}"
    fi
  done
  printf '%s\n' "${last[@]}"
}

mapfile -t sources < <(files 'tests/*.cpp')
join_sources "${sources[@]}" >"$work/tests.cpp"

# The benchmarks' peers are not installed for this: their adapters are checked where they happen to be.
left_out=(':!tests' ':!src' ':!python') # The step python checks python/.
have lib2geom-dev || left_out+=(':!bench/compare/schneider.cpp')
{ have libocct-modeling-algorithms-dev && have libocct-modeling-data-dev; } ||
  left_out+=(':!bench/compare/open_cascade.cpp')
if have lib2geom-dev; then
  read -ra lib2geom <<<"$(pkg-config --cflags-only-I 2geom | sed 's/-I/-isystem /g')"
  unity_flags+=("${lib2geom[@]}")
fi
mapfile -t sources < <(files '*.cpp' "${left_out[@]}")
join_sources "${sources[@]}" >"$work/programs.cpp"

mapfile -t sources < <(files 'src/*.cpp')
{
  files 'include/*.hpp' | sed 's|^include/\(.*\)|#include <\1>|'
  join_sources "${sources[@]}"
} >"$work/library.cpp"

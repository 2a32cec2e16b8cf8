# The Python environment of the steps python and wheel, with its tools at fixed versions.
# shellcheck shell=bash

tools=(ruff==0.17.8 mypy==2.5.0 numpy==2.2.6 nanobind==3.1.0 build==1.6.1)
venv=$PWD/build/ci-python
python_headers=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')

python3 -c 'import ensurepip' 2>/dev/null || need python3-venv
[[ -f $python_headers/Python.h ]] || need python3-dev
if [[ $(cat "$venv/tools" 2>/dev/null) != "${tools[*]}" ]]; then
  python3 -m venv --clear "$venv"
  quietly "$venv/bin/pip" install "${tools[@]}"
  echo "${tools[*]}" >"$venv/tools"
fi

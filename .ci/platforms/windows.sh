#!/usr/bin/env bash
# windows.sh [PYTEST ARGUMENTS]: compiles with mingw-w64, and tests on a Windows Python under Wine.
. "$(dirname "$0")/common.sh"
home=$SCRATCH/windows
foreign windows win-64 win_amd64
.venv/bin/python .ci/platforms/cross.py win-amd64 "$home/python" "$home/arcwise"
(($#)) || set -- "${ENGINE_TESTS[@]}" tests/test_without_posix.py
export WINEPREFIX=$home/wine WINEDEBUG=-all PYTHONPATH="Z:$home/arcwise;Z:$home/packages"
export WINEDLLOVERRIDES=ucrtbase=n,b # Wine's own lacks functions that NumPy calls
: | "${WINE:-wine}" "$home/python/python.exe" -m pytest -q -p no:cacheprovider "$@" 2>&1 | cat

#!/usr/bin/env bash
# suite.sh ENVIRONMENT CC [PYTEST ARGUMENTS]: the tests, on what install.sh installed.
venv=$(realpath "$1")
export CC="ccache $2" # for the tests that compile a plugin
shift 2
. "$(dirname "$0")/common.sh"
"$venv/bin/python" -I -c 'import arcwise' # so that pip takes it as installed, and asks no index
"$venv/bin/pip" install -q 'arcwise[dev]' pytest-timeout
"$venv/bin/pytest" -q -n auto --timeout 300 -p no:cacheprovider "$@"

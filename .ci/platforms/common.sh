# Sourced by the scripts beside it. They keep what they fetch and build under $SCRATCH.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
ROOT=$PWD
SCRATCH=${SCRATCH:-${TMPDIR:-/tmp}/arcwise-platforms}
mkdir -p "$SCRATCH"
export PIP_DISABLE_PIP_VERSION_CHECK=1 CCACHE_NOHASHDIR=1

# foreign NAME CONDA_PLATFORM WHEEL_TAG: a Python of another platform, and what its tests import.
foreign() {
    local home=$SCRATCH/$1
    [ -d "$home/python" ] ||
        micromamba create -qy -p "$home/python" --platform "$2" -c conda-forge python=3.11
    [ -d "$home/packages" ] ||
        .venv/bin/pip install -q --target "$home/packages" --platform "$3" --python-version 3.11 \
            --only-binary :all: attrs click colorama highspy pluggy rich typing-extensions \
            hypothesis networkx pytest pytest-timeout
}

ENGINE_TESTS=(tests/core/engine tests/plugins/arc tests/plugins/constraints/tables)

#!/usr/bin/env bash
# arm64.sh [PYTEST ARGUMENTS]: compiles for arm64 Linux, and runs the engine's tests under qemu.
. "$(dirname "$0")/common.sh"
home=$SCRATCH/arm64
foreign arm64 linux-aarch64 manylinux_2_28_aarch64
.venv/bin/python .ci/platforms/cross.py linux-aarch64 "$home/python" "$home/arcwise"
(($#)) || set -- "${ENGINE_TESTS[@]}"
PYTHONPATH=$home/arcwise:$home/packages qemu-aarch64 -L /usr/aarch64-linux-gnu \
    "$home/python/bin/python" -m pytest -q -p no:cacheprovider -m 'not external' "$@"

#!/usr/bin/env bash
# install.sh PYTHON CC wheel|git [FILE]
# Installs the last commit in a new environment, as a wheel made from the sdist or from a git URL,
# and solves FILE away from the checkout. It ends by naming the environment.
python=$1 compiler=$2 route=$3 file=${4:+$(realpath "$4")}
. "$(dirname "$0")/common.sh"
home=$SCRATCH/$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')-$compiler-$route
rm -rf "$home"
"$python" -m venv "$home/venv"
cd "$home"
export CC="ccache $compiler"
if [ "$route" = wheel ]; then
    git clone -q "$ROOT" source
    venv/bin/pip install -q build
    ARCWISE_COMPILE=0 venv/bin/python -m build --sdist --outdir . source >sdist.log
    venv/bin/pip wheel -q --no-deps --no-cache-dir arcwise-*.tar.gz
    venv/bin/pip install -q arcwise-*.whl
else
    venv/bin/pip install -q --no-cache-dir "git+file://$ROOT"
fi
site=$(venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
git -C "$ROOT" ls-tree -r --name-only HEAD core plugins | cut -d/ -f2- | while read -r path; do
    [ -f "$site/$path" ] || { echo "$path was not installed" >&2; exit 1; }
done
venv/bin/arcwise solve "${file:-$ROOT/docs/examples/australia.xml}" --json | tee answer.json
grep -qE '"status": "(satisfiable|unsatisfiable|optimal)"' answer.json
echo "$home/venv"

#!/usr/bin/env bash
# baseline.sh ENVIRONMENT: what install.sh installed needs nothing beyond the first x86-64.
venv=$(realpath "$1")
. "$(dirname "$0")/common.sh"
site=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')

# By reading: no VEX or EVEX instruction outside the kernels that are chosen at run time.
find "$site/arcwise" "$site/arcwise_plugins" -name '*.so' -print0 |
    xargs -0 objdump -d --no-show-raw-insn | awk '
        /file format/ { file = $1; files++ }
        /^[0-9a-f]+ </ { name = $2 }
        $2 ~ /^(v[a-z]|andn$|bextr|bls[imr]|bzhi|lzcnt|mulx|pdep|pext$|rorx|s[ah][lr]x)/ &&
            name !~ /_avx(2|512)/ { print file, name, $2; bad = 1; exit }
        END { exit bad || !files }'

# By running: this processor lacks SSSE3, popcnt and all that came later. (conda-forge's Python
# does not start on a poorer one.)
old=(qemu-x86_64 -cpu qemu64 "$venv/bin/python")
cd "$SCRATCH"
"$venv/bin/arcwise" generate queens n=6 --out queens.xml
"${old[@]}" - <<'PYTHON'
from arcwise import Problem, Table, count, load

for pipeline in ("auto", "lcg", "fc", "pc2, mac", "mac(propagator=ac-lanes)"):
    assert count(load("queens.xml"), pipeline) == 4, pipeline
sums = Problem()
sums.add(Table(sums.array("x", 3, range(9)), [(a, b, a + b) for a in range(5) for b in range(5)]))
assert count(sums, "mac(propagator=packed-table)") == 25
print("it runs on baseline x86-64")
PYTHON

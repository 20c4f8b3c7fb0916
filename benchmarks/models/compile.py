"""Compiles the larger benchmark models to XCSP3, into build/ beside this file. Needs PyCSP3.

    python benchmarks/models/compile.py

PyCSP3 compiles one model a process, so this runs family.py once for each instance.
"""

import subprocess
import sys
from pathlib import Path

INSTANCES = [
    ("golomb", 9),
    ("golomb", 10),
    ("job_shop", 9, 8),
    ("job_shop", 10, 8),
    ("rcpsp", 24),
    ("rcpsp", 27),
    ("roster", 18, 14),
    ("tables", 28, 8, 4, 72, 71),
    ("tables", 14, 6, 6, 20, 70),
    ("tour", 13),
    ("costas", 16),
]


def main() -> None:
    here = Path(__file__).resolve().parent
    (here / "build").mkdir(exist_ok=True)
    for stale in here.glob("build/*.xml"):
        stale.unlink()
    for instance in INSTANCES:
        name = "-".join(map(str, instance)).replace("_", "-") + ".xml"
        data = "-data=[" + ",".join(map(str, instance)) + "]"
        command = [sys.executable, str(here / "family.py"), data, f"-output={name}"]
        subprocess.run(command, cwd=here / "build", check=True, stdout=subprocess.DEVNULL)
        print(here / "build" / name)


if __name__ == "__main__":
    main()

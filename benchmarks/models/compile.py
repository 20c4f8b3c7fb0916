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
    ("job_shop", 10, 8),
    ("job_shop", 10, 10),
    ("rcpsp", 24),
    ("rcpsp", 30),
    ("roster", 12, 14),
    ("tables", 24, 8, 4, 60, 72),
    ("tables", 22, 6, 6, 34, 70),
    ("tour", 19),
    ("costas", 16),
]


def main() -> None:
    here = Path(__file__).resolve().parent
    (here / "build").mkdir(exist_ok=True)
    for instance in INSTANCES:
        name = "-".join(map(str, instance)).replace("_", "-") + ".xml"
        data = "-data=[" + ",".join(map(str, instance)) + "]"
        command = [sys.executable, str(here / "family.py"), data, f"-output={name}"]
        subprocess.run(command, cwd=here / "build", check=True, stdout=subprocess.DEVNULL)
        print(here / "build" / name)


if __name__ == "__main__":
    main()

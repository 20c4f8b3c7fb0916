"""Compiles the benchmark models to XCSP3, into build/ beside this file. Needs PyCSP3.

    python benchmarks/models/compile.py

PyCSP3 compiles one model a process, so this runs family.py once for each instance.
"""

import shutil
import subprocess
import sys
from pathlib import Path

# Each instance is a family, its sizes, and a seed.
INSTANCES = {
    "larger": """
        golomb,9,1 golomb,10,1 job_shop,9,8,1 job_shop,10,8,1 rcpsp,24,1 rcpsp,27,1
        roster,18,14,1 tables,28,8,4,72,71,1 tables,14,6,6,20,70,1 tour,13,1 costas,16,1
    """,
    "assorted": """
        all_interval,45,1 armies,5,8,1 autocorrelation,17,1 bacp,22,5,7 bibd,13,4,2,1
        bin_packing,22,7 board_colouring,8,10,1 car_sequencing,42,7 colouring,40,50,7
        crossword,5,6,1200,7 diagrams,48,40,80,7 flexible_shop,7,4,5,7 flow_shop,7,6,7
        frequencies,50,20,7 golfers,7,4,5,1 kakuro,22,22,7 langford,3,11,1
        latin_holes,45,50,7 magic_sequence,900,1 magic_square,9,1 market_split,25,4,7
        multi_knapsack,23,5,7 negative_tables,22,8,3,125,30,7 nonogram_regular,25,40,7
        nonogram_table,25,38,7 nurses,7,8,7 open_shop,5,7 qap,10,7 quasigroup,11,1
        ramsey,15,1 sat,200,7 schur,60,4,1 short_tables,18,50,100,7 sports,14,1
        steel_mill,16,7 still_life,6,8,1 strip_packing,12,15,7 subgraph,18,120,25,7
        tsp_circuit,21,7 tsp_windows,15,200,7 warehouses,14,30,7
    """,
}


def main() -> None:
    here = Path(__file__).resolve().parent
    for group, instances in INSTANCES.items():
        folder = here / "build" / group
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for instance in instances.split():
            name = instance.replace("_", "-").replace(",", "-") + ".xml"
            command = [sys.executable, here / "family.py", f"-data=[{instance}]", f"-output={name}"]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            print(folder / name)


if __name__ == "__main__":
    main()

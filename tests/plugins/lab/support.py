import csv

from arcwise import dumps
from arcwise_plugins.lab import compare
from plugins.parallel.support import faulty_registry
from problems import queens


def write(folder, text):
    """An experiment file, beside q4.xml, q5.xml and q6.xml."""
    for n in (4, 5, 6):
        if not (folder / f"q{n}.xml").exists():
            (folder / f"q{n}.xml").write_text(dumps(queens(n)))
    (folder / "e.toml").write_text(text, "utf-8")
    return folder / "e.toml"


def run(folder, text, **settings):
    settings = {"report": False, "registry": faulty_registry(), **settings}
    return compare(write(folder, text), folder / "out", **settings)


def csv_rows(folder):
    with open(folder / "out" / "results.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))

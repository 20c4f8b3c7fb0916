"""The SQLite database of results. A row is written whole or not at all, and once."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from arcwise import InputError
from arcwise_plugins.lab._row import Row, digits

FORMAT_VERSION = 2
_APPLICATION = int.from_bytes(b"arcw")
_EXACT = ("seed", "count", "objective", "bound")  # kept as text where they pass 64 bits
_COLUMNS = ", ".join(Row._fields)
_EXACT_AT = [Row._fields.index(name) for name in _EXACT]
_COUNTERS_AT, _PROGRESS_AT = map(Row._fields.index, ("counters", "progress"))
_FROM_VERSION_1 = """BEGIN;
    ALTER TABLE runs ADD COLUMN bound;
    ALTER TABLE runs ADD COLUMN cpu_seconds;
    ALTER TABLE runs ADD COLUMN progress DEFAULT '[]';
    ALTER TABLE runs ADD COLUMN sitting DEFAULT '';
    PRAGMA user_version = 2;
    COMMIT;"""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def rows(self) -> dict[str, Row]:
        found = {}
        for key, *cells in self._connection.execute(f"SELECT key, {_COLUMNS} FROM runs"):
            fields = dict(zip(Row._fields, cells, strict=True))
            fields |= {n: int(Decimal(fields[n])) for n in _EXACT if isinstance(fields[n], str)}
            fields |= {name: bool(fields[name]) for name in ("solved", "complete")}
            fields["counters"] = json.loads(fields["counters"])
            fields["progress"] = json.loads(fields["progress"]) or ()
            found[key] = Row(**fields)
        return found

    def add(self, rows: Mapping[str, Row]) -> None:
        marks = ", ".join("?" * len(Row._fields))
        with self._connection:
            self._connection.execute("BEGIN")
            self._connection.executemany(
                f"INSERT OR REPLACE INTO runs (key, {_COLUMNS}) VALUES (?, {marks})",
                ([key, *_cells(row)] for key, row in rows.items()),
            )

    def forget(self, keys: Iterable[str]) -> None:
        self._connection.executemany("DELETE FROM runs WHERE key = ?", ([key] for key in keys))


def _cells(row: Row) -> list[Any]:
    cells: list[Any] = list(row)
    for at in _EXACT_AT:
        if isinstance(cells[at], int) and abs(cells[at]) >= 2**63:
            cells[at] = digits(cells[at])
    cells[_COUNTERS_AT] = json.dumps(row.counters)
    cells[_PROGRESS_AT] = json.dumps(row.progress) if row.progress else "[]"
    return cells


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, dies with its process, and no worker inherits it."""
    path = folder / ".lock"
    path.touch()  # for the system's own word on a folder that cannot be written
    with closing(sqlite3.connect(path, timeout=0.1, isolation_level=None)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError("another comparison is writing here", str(folder)) from None
            raise InputError(f"cannot lock the results: {error}", str(path)) from None
        yield


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / "results.sqlite"
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder):
        try:
            with closing(sqlite3.connect(path, isolation_level=None)) as connection:
                _prepare(connection, str(path))
                yield Store(connection)
        except sqlite3.Error as error:
            raise InputError(f"cannot use the database of results: {error}", str(path)) from None


def _prepare(connection: sqlite3.Connection, path: str) -> None:
    def ask(question: str) -> Any:
        return connection.execute(question).fetchone()[0]

    if not ask("SELECT count(*) FROM sqlite_master"):
        connection.executescript(
            f"""BEGIN;
            CREATE TABLE runs (key TEXT PRIMARY KEY, {_COLUMNS});
            PRAGMA application_id = {_APPLICATION};
            PRAGMA user_version = {FORMAT_VERSION};
            COMMIT;"""
        )
    if ask("PRAGMA application_id") != _APPLICATION:
        raise InputError("this is not a database of Arcwise results; choose another folder", path)
    if (version := ask("PRAGMA user_version")) > FORMAT_VERSION:
        cause = f"format version {version} needs a newer Arcwise; this one reads {FORMAT_VERSION}"
        raise InputError(cause, path)
    if version == 1:
        connection.executescript(_FROM_VERSION_1)
    connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")

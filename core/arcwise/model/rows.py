# cython: binding=True, annotation_typing=False
"""The tuples of a table, packed so that large tables are cheap to load, share and search."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from enum import Enum
from typing import Any

from arcwise.errors import InputError
from arcwise.model.border import as_integer, as_list, is_array
from arcwise.model.domain import MAX_VALUE
from arcwise.model.expression import constant


class _Wildcard(Enum):
    ANY = "*"

    def __repr__(self) -> str:
        return "ANY"


ANY = _Wildcard.ANY
"""In a table's row, matches every value."""

_SCANS_BEFORE_INDEXING = 20


class Rows:
    """Tuples of one arity. Give one instance to many tables and it is processed once.

    `cells` holds them end to end: an integer as itself, `ANY` as `Rows.STAR`, and any
    other value as `Rows.FIRST_SYMBOL` plus its position in `symbols`.
    """

    STAR = -(2**63)
    FIRST_SYMBOL = MAX_VALUE + 1

    def __init__(
        self, arity: int, cells: "array[int]", symbols: Sequence[Hashable] = (), *, starred: bool
    ) -> None:
        self.arity, self.cells, self.symbols, self.starred = arity, cells, tuple(symbols), starred
        self._scans = 0
        self._index: dict[tuple[int, ...], set[tuple[Any, ...]]] | None = None
        """The rows, by the places where they have `ANY`."""

    @classmethod
    def of(cls, tuples: Iterable[Sequence[Hashable]], arity: int) -> "Rows":
        cells = array("q")
        symbols: dict[Hashable, int] = {}
        row: Any
        for row in as_list(tuples, ordered=False):
            if not isinstance(row, (tuple, list)):
                row = (row,) if arity == 1 and not is_array(row) else as_list(row)
            if not hasattr(row, "__len__") or len(row) != arity:
                raise InputError(f"the row {row!r} does not have {arity} values, one per variable")
            for value in row:
                code = value if type(value) is int else as_integer(value)
                if value is ANY:
                    code = cls.STAR
                elif code is None or abs(code) > MAX_VALUE:
                    code = symbols.setdefault(constant(value), cls.FIRST_SYMBOL + len(symbols))
                cells.append(code)
        return cls(arity, cells, list(symbols), starred=cls.STAR in cells)

    def __len__(self) -> int:
        return len(self.cells) // self.arity

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        values = map(self._decode, self.cells) if self.symbols or self.starred else iter(self.cells)
        return zip(*[values] * self.arity, strict=True)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 8 else f"<{len(self)} rows>"

    def matches(self, values: Sequence[Any]) -> bool:
        """Whether some row equals `values`, wildcards apart."""
        if self._index is None:
            self._scans += 1
            plain = not self.symbols and not self.starred
            if plain and self._scans <= _SCANS_BEFORE_INDEXING:
                with suppress(TypeError, OverflowError):  # a value that is no machine integer
                    return self._scan(values)
            self._index = {} if self.starred else {(): set(self)}
            for row in self if self.starred else ():
                stars = tuple(i for i, value in enumerate(row) if value is ANY)
                self._index.setdefault(stars, set()).add(row)
        for stars, rows in self._index.items():
            row = tuple(
                [ANY if i in stars else v for i, v in enumerate(values)] if stars else values
            )
            if row in rows:
                return True
        return False

    def _scan(self, values: Sequence[int]) -> bool:
        packed, row = self.cells.tobytes(), array("q", values).tobytes()
        found = packed.find(row)
        while found > 0 and found % len(row):
            found = packed.find(row, found + len(row) - found % len(row))
        return found >= 0

    def _decode(self, code: int) -> Any:
        if code >= self.FIRST_SYMBOL:
            return self.symbols[code - self.FIRST_SYMBOL]
        return ANY if code == self.STAR else code

"""The algebra of binary relations, on rows of bits."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from arcwise import InputError
from arcwise.convert import (
    as_list,
    native,
)


class Relation:
    """An immutable set of pairs, between the values of its `rows` and those of its `columns`.

    `r & s` is the intersection, `r | s` the union and `r @ s` the composition. Values are
    matched by equality, so operands need not list the same ones, nor in the same order.
    """

    __slots__ = ("_bits", "_columns", "_rows")

    def __init__(
        self,
        rows: Iterable[Hashable],
        columns: Iterable[Hashable],
        pairs: Iterable[Sequence[Hashable]] = (),
    ) -> None:
        self._rows, self._columns = _numbered(rows), _numbered(columns)
        self._bits = dict.fromkeys(self._rows, 0)  # bit j of a row stands for column j
        for pair in as_list(pairs, ordered=False):
            if len(pair) != 2 or pair[0] not in self._rows or pair[1] not in self._columns:
                raise InputError(f"{pair!r} is not a pair of a row's value and a column's")
            self._bits[pair[0]] |= 1 << self._columns[pair[1]]

    @property
    def rows(self) -> tuple[Any, ...]:
        return tuple(self._rows)

    @property
    def columns(self) -> tuple[Any, ...]:
        return tuple(self._columns)

    @property
    def matrix(self) -> list[list[int]]:
        """1 where the row's value goes with the column's, else 0."""
        return [[bits >> j & 1 for j in range(len(self._columns))] for bits in self._bits.values()]

    def transpose(self) -> "Relation":
        return Relation(self.columns, self.rows, ((w, v) for v, w in self))

    def __and__(self, other: "Relation") -> "Relation":
        if not isinstance(other, Relation):
            return NotImplemented
        theirs = other._bits_over(self._columns)
        return _from_bits({v: b & theirs.get(v, 0) for v, b in self._bits.items()}, self._columns)

    def __or__(self, other: "Relation") -> "Relation":
        if not isinstance(other, Relation):
            return NotImplemented
        columns = _numbered([*self._columns, *other._columns])
        both = dict(self._bits)
        for value, bits in other._bits_over(columns).items():
            both[value] = both.get(value, 0) | bits
        return _from_bits(both, columns)

    def __matmul__(self, other: "Relation") -> "Relation":
        """The pairs (a, c) with some b such that (a, b) is in this and (b, c) in the other."""
        if not isinstance(other, Relation):
            return NotImplemented
        onward = [other._bits.get(value, 0) for value in self._columns]
        everything, composed = (1 << len(other._columns)) - 1, {}
        for value, bits in self._bits.items():
            reached = 0
            for j in _ones(bits):
                reached |= onward[j]  # a whole row at once
                if reached == everything:
                    break
            composed[value] = reached
        return _from_bits(composed, other._columns)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        columns = self.columns
        return ((value, columns[j]) for value, bits in self._bits.items() for j in _ones(bits))

    def __len__(self) -> int:
        return sum(bits.bit_count() for bits in self._bits.values())

    def __contains__(self, pair: tuple[Hashable, Hashable]) -> bool:
        v, w = pair
        return w in self._columns and bool(self._bits.get(v, 0) >> self._columns[w] & 1)

    def __eq__(self, other: object) -> bool:
        """Whether they hold the same pairs."""
        if not isinstance(other, Relation):
            return NotImplemented
        return len(self) == len(other) and self <= other

    def __le__(self, other: "Relation") -> bool:
        return len(self & other) == len(self)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"Relation({list(self._rows)}, {list(self._columns)}, {list(self)})"

    def __str__(self) -> str:
        """The 0/1 matrix, headed by the values."""
        lines = [["", *map(str, self._columns)]]
        lines += [[str(v), *map(str, row)] for v, row in zip(self._rows, self.matrix, strict=True)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(" ".join(map(str.rjust, line, widths)) for line in lines)

    def _bits_over(self, columns: dict[Hashable, int]) -> dict[Hashable, int]:
        """The rows, rewritten for other columns."""
        if columns == self._columns:
            return self._bits
        moved = [1 << columns[value] if value in columns else 0 for value in self._columns]
        return {value: sum(moved[j] for j in _ones(bits)) for value, bits in self._bits.items()}


def _numbered(values: Iterable[Hashable]) -> dict[Hashable, int]:
    listed = dict.fromkeys(map(native, as_list(values, ordered=False)))
    return {value: number for number, value in enumerate(listed)}


def _from_bits(bits: dict[Hashable, int], columns: dict[Hashable, int]) -> Relation:
    relation = Relation(list(bits), ())
    relation._bits, relation._columns = bits, columns
    return relation


def _ones(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest

"""The border between users' values and the integers that the engine works on."""

from array import array
from collections.abc import Hashable
from typing import Any

from arcwise.engine.constants import MAX_BITSET
from arcwise.model.border import as_integer
from arcwise.model.coded import CodedDomain
from arcwise.model.domain import MAX_VALUE, Domain


class Codec:
    """An integer is its own code. Any other value gets one above `MAX_VALUE`, network-wide."""

    def __init__(self) -> None:
        self._codes: dict[Hashable, int] = {}
        self._labels: dict[int, tuple[Domain, dict[int, Any]]] = {}

    def encode(self, value: Hashable) -> int:
        number = as_integer(value)
        if number is not None and abs(number) <= MAX_VALUE:
            return number
        return self._codes.setdefault(value, MAX_VALUE + 1 + len(self._codes))

    def decode(self, domain: Domain, code: int) -> Any:
        if isinstance(domain, CodedDomain):
            return domain.decode(code)
        return self._labelled(domain)[code] if domain.labels else code

    def intervals(self, domain: Domain) -> tuple[tuple[int, int], ...]:
        """The codes of a domain, as sorted inclusive intervals."""
        if not domain.labels:
            return domain.intervals
        merged: list[tuple[int, int]] = []
        for code in sorted(self._labelled(domain)):
            start = merged.pop()[0] if merged and merged[-1][1] == code - 1 else code
            merged.append((start, code))
        return tuple(merged)

    def _labelled(self, domain: Domain) -> dict[int, Any]:
        # By identity: (False, True) equals (0.0, 1.0), yet each must come back as it was given.
        if id(domain) not in self._labels:
            self._labels[id(domain)] = domain, {self.encode(v): v for v in domain.labels}
        return self._labels[id(domain)][1]


def layout_of(intervals: tuple[tuple[int, int], ...]) -> tuple[int, Any, int]:
    """A domain's size; its values if it is small, or else its holes; and the values' address."""
    count = sum(high - low + 1 for low, high in intervals)
    listed: list[int] = []
    for low, high in intervals:
        listed += range(low, high + 1) if count <= MAX_BITSET else (low, high + 1)
    if count > MAX_BITSET:
        return count, listed[1:-1], 0
    values = array("q", listed)
    return count, values, values.buffer_info()[0]

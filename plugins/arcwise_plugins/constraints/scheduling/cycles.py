"""Finds a cycle of precedences that no schedule can meet.

Propagation refutes one too, but by moving bounds a lap at a time across the whole horizon.
This is Bellman-Ford on the orders chosen so far and the differences that the model states.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import TYPE_CHECKING, Any, NamedTuple

from arcwise import Constraint, Linear, Ordered, Variable
from arcwise.plugin import Intension, Term, split

if TYPE_CHECKING:
    from arcwise import Network

Sum = dict[Any, int]
"""Coefficients by variable, with the constant under None."""
_SYMBOLS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "=="}
_MOST_TERMS = 5


class Order(NamedTuple):
    """Network variables: `choice` is 0 if the first task ends before the second starts, else 1."""

    choice: int
    starts: tuple[int, int]
    lengths: tuple[int, int]


class Precedences:
    def __init__(self) -> None:
        self.orders: list[Order] = []
        self._stated: list[Sum] | None = None

    def has_cycle(self, network: "Network") -> bool:
        leaving: dict[int, list[tuple[int, int]]] = {}
        for before, after, gap in self._edges(network):
            leaving.setdefault(before, []).append((after, gap))
        earliest: Counter[int] = Counter()
        pushed_by: dict[int, int] = {}
        moved = dict.fromkeys(leaving)
        while moved:
            network.stats.poll()
            due, moved = moved, {}
            for before in due:
                for after, gap in leaving.get(before, ()):
                    if earliest[before] + gap > earliest[after]:
                        earliest[after], pushed_by[after] = earliest[before] + gap, before
                        moved[after] = None
            if _loops(pushed_by):
                return True
        return False

    def _edges(self, network: "Network") -> Iterator[tuple[int, int, int]]:
        """Each (x, y, gap) with x + gap <= y."""
        for choice, starts, lengths in self.orders:
            if network.size(choice) == 1:
                first = network.min(choice)
                yield starts[first], starts[1 - first], network.min(lengths[first])
        if self._stated is None:
            self._stated = [
                total
                for constraint in network.constraints
                for total in _at_most_zero(constraint)
                if len(total) <= _MOST_TERMS
            ]
        for total in self._stated:
            terms = {network.number(v): a for v, a in total.items() if v is not None}
            least = {x: min(a * network.min(x), a * network.max(x)) for x, a in terms.items()}
            for x, y in permutations(terms, 2):
                if (terms[x], terms[y]) == (1, -1):
                    yield x, y, total.get(None, 0) + sum(least.values()) - least[x] - least[y]


def _loops(parents: dict[int, int]) -> bool:
    walk_of: dict[int, int] = {}
    for start in parents:
        node = start
        while node in parents and node not in walk_of:
            walk_of[node], node = start, parents[node]
        if walk_of.get(node) == start:
            return True
    return False


def _at_most_zero(constraint: Constraint) -> Iterator[Sum]:
    """Sums that the constraint keeps at or below 0."""
    for difference, relation in _comparisons(constraint):
        total = _linear(difference)
        for sign, relations in ((1, ("<", "<=", "==")), (-1, (">", ">=", "=="))):
            if total is not None and relation in relations:
                yield _add((sign, total), (1, {None: int("=" not in relation)}))


def _comparisons(constraint: Constraint) -> Iterator[tuple[Term, str]]:
    """Terms, and how each compares with 0."""
    if isinstance(constraint, Intension):
        root = constraint.expression
        if getattr(root, "operator", None) in _SYMBOLS:
            yield root.operands[0] - root.operands[1], _SYMBOLS[root.operator]
    elif isinstance(constraint, Linear) and constraint.truth is None:
        products = zip(constraint.coefficients, constraint.items, strict=True)
        yield sum(a * item for a, item in products) - constraint.constant, constraint.relation
    elif isinstance(constraint, Ordered):
        for i, (item, following) in enumerate(pairwise(constraint.items)):
            gap = constraint.gaps[i] if constraint.gaps else 0
            yield item + gap - following, constraint.relation


def _linear(term: Term) -> Sum | None:
    def leaf(argument: Term) -> Sum | None:
        if isinstance(argument, Variable):
            return {argument: 1} if argument.domain.numeric else None
        return {None: argument} if type(argument) is int else None

    def combine(name: str, operands: list[Any]) -> Sum | None:
        if any(operand is None or len(operand) > _MOST_TERMS for operand in operands):
            return None
        if name in ("add", "sub"):
            sign = 1 if name == "add" else -1
            return _add((1, operands[0]), *((sign, operand) for operand in operands[1:]))
        if name == "mul" and len(operands) == 2:
            for factor, other in (operands, operands[::-1]):
                if list(factor) == [None]:
                    return _add((factor[None], other))
        return None

    formula, arguments = split(term)
    return formula.fold(list(map(leaf, arguments)), combine)


def _add(*parts: tuple[int, Sum]) -> Sum:
    total: Sum = {}
    for factor, part in parts:
        for key, coefficient in part.items():
            total[key] = total.get(key, 0) + factor * coefficient
    return total

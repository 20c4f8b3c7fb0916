# cython: binding=True, annotation_typing=False
"""Tables as clauses, which unit propagation makes domain consistent. Bacchus, 2007.

Each row gets a flag that says it is the one taken. A row implies its values, and a value implies
one of its rows. A learner can then reason about rows, and its reasons cost nothing to find.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from arcwise import ANY, Domain, Table
from arcwise.plugin import DIFFERENT, EQUAL
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.constraints.composite import Composite

if TYPE_CHECKING:
    from arcwise import Network

Atom: TypeAlias = tuple[int, int, int]

_FLAG = Domain.of(range(2))


class ClausalTables(Composite):
    """Tables of supports or conflicts, starred or not, as clauses."""

    serves = "table"
    enforces = "value"  # a starred row or a conflict waits for the other terms to be fixed
    batch = True

    def __init__(self, members: Sequence[tuple[Table, Sequence[int]]]) -> None:
        self.members = members

    def subscribe(self, network: "Network") -> None:
        for table, variables in self.members:
            post_table(network, table, variables)


def post_table(network: "Network", table: Table, variables: Sequence[int]) -> None:
    rows = [tuple([v if v is ANY else network.encode(v) for v in row]) for row in table.rows]
    if not table.allowed:
        network.shared(ClauseStore).add(_denial(variables, row) for row in rows)
        return
    possible = [
        row
        for row in dict.fromkeys(rows)
        if all(v is ANY or network.contains(x, v) for x, v in zip(variables, row, strict=True))
    ]
    network.shared(ClauseStore).add(_supports(network, variables, possible))


def _supports(
    network: "Network", variables: Sequence[int], rows: list[tuple[Any, ...]]
) -> Iterator[list[Atom]]:
    starred = any(ANY in row for row in rows)
    paired = len(variables) == 2 and not starred  # then the other value can stand for the row
    flags = [] if paired else [network.number(network.auxiliary(_FLAG)) for _ in rows]
    for flag, row in zip(flags, rows, strict=False):
        denial = _denial(variables, row)
        yield from ([(flag, EQUAL, 0), (x, EQUAL, value)] for x, _, value in denial)
        if starred:  # several rows may match, so the values alone would leave the flags open
            yield [(flag, EQUAL, 1), *denial]
    if starred or not rows:
        yield [(flag, EQUAL, 1) for flag in flags]
    for j, x in enumerate(variables):
        witnesses: dict[Any, list[Atom]] = {}
        for i, row in enumerate(rows):
            witness = (variables[1 - j], EQUAL, row[1 - j]) if paired else (flags[i], EQUAL, 1)
            witnesses.setdefault(row[j], []).append(witness)
        stars = witnesses.pop(ANY, [])
        if not stars:
            network.restrict(x, [network.decode(x, value) for value in witnesses])
        for value in network.values(x) if stars and not network.is_wide(x) else witnesses:
            yield [(x, DIFFERENT, value), *witnesses.get(value, ()), *stars]


def _denial(variables: Sequence[int], row: tuple[Any, ...]) -> list[Atom]:
    return [(x, DIFFERENT, v) for x, v in zip(variables, row, strict=True) if v is not ANY]

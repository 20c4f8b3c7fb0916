"""Rewrites a problem so that no constraint has more than two variables.

All-different becomes a clique of differences. Any other wide constraint becomes an auxiliary
variable whose values number its tuples. The hidden encoding ties it to each variable of its
scope. The dual encoding ties it to each such auxiliary that it shares variables with, and each
original variable to just one of them, so that solutions can still be read off.
Size O(r t) for a constraint of t tuples when hidden; up to t^2 for each two of them when dual.
Dechter and Pearl, 1989; Rossi, Petrie and Dhar, 1990.
"""

from array import array
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from attrs import evolve, frozen

from arcwise import AllDifferent, Constraint, Problem, Rows, Table, Variable
from arcwise.plugin import Context, as_constraint, options
from arcwise_plugins.reformulations._rows import Row, satisfying_rows

_BYTES_PER_DIFFERENCE = 1000


class _Encoded(NamedTuple):
    variable: Variable
    places: dict[Variable, int]
    """Where each variable of the constraint stands in a row."""
    rows: list[Row]


class Binarize:
    """Makes every constraint binary: by a clique of differences, or a hidden or dual encoding."""

    keeps_count = True

    @frozen
    class Options:
        encoding: str = options.choice("hidden", ["hidden", "dual"], "for the wide constraints")
        max_tuples: int = options.integer(100_000, "refuse a constraint that allows more", 1)

    def __init__(self, settings: Options) -> None:
        self.settings = settings

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        binary, dual = problem.copy([]), self.settings.encoding == "dual"
        holders: dict[Variable, list[_Encoded]] = {}
        for constraint in _with_cliques(problem.constraints, context):
            if len(constraint.scope) <= 2:
                binary.add(constraint)
            elif rows := satisfying_rows(constraint, context, self.settings.max_tuples):
                places = {variable: place for place, variable in enumerate(constraint.scope)}
                new = _Encoded(binary.auxiliary(range(len(rows)), determined=True), places, rows)
                met = {old.variable: old for x in places for old in holders.get(x, ()) if dual}
                for old in met.values():
                    binary.add(_agreement(old, new, context))
                for variable, place in places.items():
                    context.stats.poll()
                    if not (dual and variable in holders):
                        pairs = ((number, row[place]) for number, row in enumerate(rows))
                        binary.add(Table([new.variable, variable], pairs))
                    holders.setdefault(variable, []).append(new)
            else:
                binary.add(as_constraint(False), label=constraint.label, line=constraint.line)
        added = len(binary.auxiliaries) - len(problem.auxiliaries)
        context.report(variables_added=added, constraints_left=len(binary.constraints))
        return binary


def _with_cliques(constraints: list[Constraint], context: Context) -> Iterator[Constraint]:
    differences = 0
    for constraint in constraints:
        if not isinstance(constraint, AllDifferent) or len(constraint.terms) < 3:
            yield constraint
            continue
        differences += len(constraint.terms) * (len(constraint.terms) - 1) // 2
        what = f"writing all-different as {differences:,} differences"
        context.limits.require("memory", differences * _BYTES_PER_DIFFERENCE, what)
        for left, right in combinations(constraint.terms, 2):
            context.stats.poll()
            differ: Any = left != right
            for value in constraint.excepting:
                differ |= (left == value) & (right == value)
            yield evolve(as_constraint(differ), label=constraint.label, line=constraint.line)


def _agreement(old: _Encoded, new: _Encoded, context: Context) -> Table:
    """Allows the pairs of rows that give the same values to the variables they share."""
    shared = [variable for variable in new.places if variable in old.places]
    groups: list[dict[Row, list[int]]] = [{}, {}]
    for encoded, group in zip((old, new), groups, strict=True):
        context.stats.poll()
        for number, row in enumerate(encoded.rows):
            group.setdefault(tuple(row[encoded.places[x]] for x in shared), []).append(number)
    count = sum(len(numbers) * len(groups[1].get(key, ())) for key, numbers in groups[0].items())
    context.limits.require("memory", 16 * count, "the dual encoding", "try encoding=hidden")
    cells = array("q")
    for key, numbers in groups[0].items():
        for number in numbers:
            context.stats.poll()
            for other in groups[1].get(key, ()):
                cells.extend((number, other))
    return Table([old.variable, new.variable], Rows(2, cells, starred=False))

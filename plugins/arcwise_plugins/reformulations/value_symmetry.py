"""Fully interchangeable values, such as colours, are not tried twice.

Of the solutions that differ only by a renaming of k such values, the later stages look for
one: a large clique of differences takes the first values, and the others must first appear
in order (value precedence; Law and Lee, 2004). A solution that uses m of the values stands
for k! / (k - m)! solutions, which are counted or listed from it.
"""

from collections.abc import Hashable, Iterator
from functools import partial
from heapq import heapify, heappop, heappush
from itertools import permutations
from math import perm, prod
from typing import Any, NamedTuple

from attrs import frozen

import arcwise  # its global constraints load on first use, and most runs only ask `applies`
from arcwise import Constraint, Problem, Variable, Within
from arcwise.plugin import Context, Objective, Stages, as_constraint, options
from arcwise_plugins.reformulations import _graph
from arcwise_plugins.reformulations._detection import Symmetry, find_symmetries
from arcwise_plugins.structure.products import lazy_product


class _Breaking(NamedTuple):
    """How one symmetry is broken."""

    symmetry: Symmetry
    clique: list[Variable]
    """They take the first values, in order."""
    others: list[Variable]
    """The spare values first appear in order along these; empty for no such rule."""

    @property
    def spare(self) -> list[Hashable]:
        return self.symmetry.values[len(self.clique) :]

    def fixings(self) -> list[Constraint]:
        values = self.symmetry.values
        if len(self.clique) > len(values):
            return [as_constraint(False)]
        return [Within(x, [value]) for x, value in zip(self.clique, values, strict=False)]

    def renamed(self, solution: dict[Variable, Any]) -> list[Hashable]:
        """The values whose every renaming gives a solution that the search leaves out."""
        taken = {solution[x] for x in [*self.clique, *self.others]}
        return [value for value in self.symmetry.values if value in taken]


class ValueSymmetry:
    """Searches one of the solutions that differ by a renaming of values, and infers the rest."""

    @frozen
    class Options:
        precedence: bool = options.flag(
            True, "order the values that the clique leaves; false keeps the constraint graph"
        )

    def __init__(self, options: Options) -> None:
        self.precedence = options.precedence

    def applies(self, problem: Problem, context: Context) -> bool:
        """Whether the problem has interchangeable values."""
        return bool(find_symmetries(problem, context))

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        """Filtering must keep every solution, so it gains nothing."""
        return problem

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[dict[Variable, Any]]:
        breakings = self._breakings(problem, rest.context)
        added = [fixing for breaking in breakings for fixing in breaking.fixings()]
        added += [arcwise.Precedence(each.others, each.spare) for each in breakings if each.others]
        reduced = problem.copy([*problem.constraints, *added]) if breakings else problem
        for each in breakings:
            if _minimises_values_used(problem, each.symmetry):
                # The fewest values are then the least ones, and a bound on those prunes domains.
                reduced.minimize(arcwise.Maximum(each.symmetry.variables))
        self.keeps_objective = reduced.objective is problem.objective
        found = rest.solutions(reduced)
        if problem.objective or not breakings:
            yield from found
            return
        for solution in found:
            for renaming in _renamings(solution, breakings):
                rest.context.stats.poll()
                yield renaming

    def counts(self, problem: Problem, rest: Stages) -> Iterator[int]:
        breakings = self._breakings(problem, rest.context)
        fixed = [*problem.constraints, *(c for each in breakings for c in each.fixings())]
        weight = prod(perm(len(each.symmetry.values), len(each.clique)) for each in breakings)
        # A solution's weight depends on how many spare values it uses, so each number is a
        # search of its own. One symmetry gets this treatment, or the cases would multiply.
        best = max(breakings, key=lambda each: min(len(each.spare), len(each.others)), default=None)
        if best is None or not best.others:
            yield from (weight * count for count in rest.counts(problem.copy(fixed)))
            return
        for used in range(min(len(best.spare), len(best.others)) + 1):
            case, unused = list(fixed), set(best.spare[used:])
            if unused:
                case += [Within(x, [v for v in x.domain if v not in unused]) for x in best.others]
            if used:
                case.append(arcwise.Precedence(best.others, best.spare[:used], covered=True))
            for count in rest.counts(problem.copy(case)):
                yield weight * perm(len(best.spare), used) * count

    def _breakings(self, problem: Problem, context: Context) -> list[_Breaking]:
        breakings = []
        for symmetry in find_symmetries(problem, context):
            context.stats.poll()
            clique = _clique(symmetry)
            ordered = self.precedence and len(symmetry.values) > len(clique) + 1
            others = _order(symmetry, clique) if ordered else []
            if others or clique:
                breakings.append(_Breaking(symmetry, clique, others))
        context.report(
            interchangeable_values=sum(len(each.symmetry.values) for each in breakings),
            fixed=sum(len(each.clique) for each in breakings),
        )
        return breakings


def _minimises_values_used(problem: Problem, symmetry: Symmetry) -> bool:
    """Whether the objective counts the values of just these variables, which have no others."""
    term, minimize = problem.objective or Objective(0, minimize=False)
    if not minimize or getattr(term, "kind", None) != "n-values" or term.excepting:
        return False
    size = len(symmetry.values)
    plain = all(x.domain.size == size and not x.domain.labels for x in symmetry.variables)
    return plain and set(map(id, term.terms)) == set(map(id, symmetry.variables))


def _clique(symmetry: Symmetry) -> list[Variable]:
    """Variables that must differ and have no values but the interchangeable ones."""
    size = len(symmetry.values)
    degree = {x: 0 for x in symmetry.variables if x.domain.size == size}
    for variables in symmetry.distinct:
        for x in variables:
            if x in degree:
                degree[x] += len(variables) - 1
    vertices = sorted(degree, key=lambda x: -degree[x])[: _graph.MOST_VERTICES]
    bit = {x: 1 << number for number, x in enumerate(vertices)}
    around = dict.fromkeys(vertices, 0)
    for variables in symmetry.distinct:
        together = 0
        for x in variables:
            together |= bit.get(x, 0)
        for x in variables:
            if x in around:
                around[x] |= together
    finder = _graph.CliqueFinder([around[x] & ~bit[x] for x in vertices], effort=50_000)
    return [vertices[x] for x in _graph.members(finder.largest(enough=size + 1))]


def _order(symmetry: Symmetry, clique: list[Variable]) -> list[Variable]:
    """The other variables as a search would meet them: most ties to the earlier ones first."""
    variables = symmetry.variables
    number = {x: i for i, x in enumerate(variables)}
    sets_of: list[list[int]] = [[] for _ in variables]
    sets = [[number[x] for x in distinct if x in number] for distinct in symmetry.distinct]
    for position, inside in enumerate(sets):
        for i in inside:
            sets_of[i].append(position)
    ties = [0] * len(variables)
    for x in clique:
        ties[number[x]] = len(sets) + 1
    heap = [(-ties[i], -len(sets_of[i]), i) for i in range(len(variables))]
    heapify(heap)
    order: dict[int, None] = {}
    while heap:
        i = heappop(heap)[2]
        if i not in order:
            order[i] = None
            for position in sets_of[i]:
                for j in sets[position]:
                    ties[j] += 1
                    heappush(heap, (-ties[j], -len(sets_of[j]), j))
                sets[position] = []
    return [variables[i] for i in order][len(clique) :]


def _renamings(
    solution: dict[Variable, Any], breakings: list[_Breaking]
) -> Iterator[dict[Variable, Any]]:
    sources = [each.renamed(solution) for each in breakings]
    choices = [
        partial(permutations, each.symmetry.values, len(source))
        for each, source in zip(breakings, sources, strict=True)
    ]
    for targets in lazy_product(choices):
        renamed = dict(solution)
        for each, source, target in zip(breakings, sources, targets, strict=True):
            values, moved, taken = each.symmetry.values, set(source), set(target)
            before = [*source, *(value for value in values if value not in moved)]
            after = [*target, *(value for value in values if value not in taken)]
            name = dict(zip(before, after, strict=True))
            for x in each.symmetry.variables:
                if solution[x] in name:
                    renamed[x] = name[solution[x]]
        yield renamed

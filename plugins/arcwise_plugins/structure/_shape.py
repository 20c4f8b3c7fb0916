"""The figures and pictures that describe a problem's constraint graph."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import product
from math import fsum, log10, prod
from random import Random
from typing import Any

from arcwise import Constraint, Domain, InputError, Limits, Problem, TooLargeError
from arcwise.plugin import Context, suggest
from arcwise_plugins.structure import _graphs
from arcwise_plugins.structure._decomposition import ELIMINATIONS, Decomposition, decompose
from arcwise_plugins.structure._drawing import FORMATS, Node, Picture
from arcwise_plugins.structure._relations import tightnesses

_MOST_PAIRS = 10**7
"""Beyond this many pairs of variables in scopes, the graph is not built edge by edge."""
_TUPLES = 512
"""A constraint with more tuples than this has its tightness estimated from as many."""
_CELLS = 500_000
"""The values that all those tests may take together."""


class Shape:
    """A problem's constraint graph as declared: two variables are joined if they share a scope."""

    def __init__(
        self, problem: Problem, elimination: str = "min-fill", *, limits: Limits | None = None
    ) -> None:
        _require_choice("elimination", elimination, ELIMINATIONS)
        self._problem, self._elimination = problem.copy(), elimination
        self._context, self._variables = Context(limits=limits), problem.variables
        number = {variable: x for x, variable in enumerate(self._variables)}
        self._scopes = [[number[v] for v in each.scope] for each in problem.constraints]
        self._listable = sum(len(scope) ** 2 for scope in self._scopes) <= 2 * _MOST_PAIRS

    def figures(self) -> dict[str, Any]:
        """What `arcwise info --json` prints. A figure that is undefined or out of reach is None."""
        problem, count, scopes = self._problem, len(self._variables), self._scopes
        sizes = [variable.domain.size for variable in self._variables]
        neighbours = _graphs.primal_graph(count, scopes) if self._listable else None
        edges = None if neighbours is None else sum(map(len, neighbours)) // 2
        parts, tree = _graphs.connected_parts(count, scopes), self._decomposition
        tightness, exact = self._tightness()
        goal = problem.objective and ("minimize" if problem.objective.minimize else "maximize")
        return {
            "variables": count,
            "auxiliaries": len(problem.auxiliaries),
            "smallest_domain": min(sizes, default=None),
            "largest_domain": max(sizes, default=None),
            "log10_assignments": fsum(map(log10, sizes)) if all(sizes) else None,
            "constraints": len(scopes),
            "kinds": dict(Counter(each.kind for each in problem.constraints).most_common()),
            "largest_arity": max(map(len, scopes), default=None),
            "objective": goal,
            "edges": edges,
            "density": 2 * edges / count / (count - 1) if edges is not None and count > 1 else None,
            "tightness": tightness,
            "tightness_exact": exact,
            "components": len(parts),
            "largest_component": max(map(len, parts), default=None),
            "width": None if neighbours is None else _graphs.width(neighbours),
            "induced_width": None if tree.clusters is None else tree.width,
            "induced_width_at_least": tree.width,
            "elimination": self._elimination,
            "clusters": None if tree.clusters is None else len(tree.clusters),
            "cutset_size": len(_graphs.cycle_cutset(count, scopes)),
        }

    def graph(self, format: str = "dot") -> str:
        """The constraint graph as "dot" or "svg". A wider constraint is a box tied to its scope."""
        _require_choice("format", format, FORMATS)
        cutset = set(_graphs.cycle_cutset(len(self._variables), self._scopes))
        nodes = [Node([str(v)], marked=x in cutset) for x, v in enumerate(self._variables)]
        edges: dict[tuple[int, int], str] = {}
        for constraint, scope in zip(self._problem.constraints, self._scopes, strict=True):
            if len(scope) == 2:
                edges[min(scope), max(scope)] = ""
            elif len(scope) > 2:
                edges |= {(x, len(nodes)): "" for x in scope}
                nodes.append(Node([constraint.label or constraint.kind], boxed=True))
        return Picture("Constraint graph, with a cycle cutset shaded", nodes, edges).write(format)

    def decomposition(self, format: str = "dot") -> str:
        """The join tree as "dot" or "svg", with each separator on its edge."""
        _require_choice("format", format, FORMATS)
        tree = self._decomposition
        if tree.clusters is None:
            raise TooLargeError(f"a decomposition of width {tree.width} or more is out of reach")
        nodes, edges = [], {}
        for number, (vertices, shared, parent) in enumerate(tree.clusters):
            names = [str(self._variables[x]) for x in sorted(vertices)]
            lines = [", ".join(names[start : start + 4]) for start in range(0, len(names), 4)]
            nodes.append(Node(lines, boxed=True, marked=len(names) > tree.width))
            if parent >= 0:
                separator = sorted(vertices[:shared])
                edges[parent, number] = ", ".join(str(self._variables[x]) for x in separator)
        title = f"Tree decomposition of width {tree.width}, with the largest clusters shaded"
        return Picture(title, nodes, edges, forest=True).write(format)

    @cached_property
    def _decomposition(self) -> Decomposition:
        count, poll = len(self._variables), self._context.stats.poll
        if not self._listable:
            return Decomposition(max(map(len, self._scopes)) - 1, None, [], [])
        return decompose(count, self._scopes, self._elimination, poll)

    def _tightness(self) -> tuple[float | None, bool]:
        """The mean share of tuples forbidden, over the binary relations and other constraints."""
        if not all(variable.domain.size for variable in self._variables):
            return None, True
        network, random = self._context.network(self._problem), Random(0)
        shares, others = tightnesses(network), network.constraints
        total, measured, cells, exact = 0.0, 0, 0, True
        for constraint in random.sample(others, len(others)):
            if cells > _CELLS:
                break
            share, tried, whole = _try_tuples(constraint, random)
            total, measured, exact = total + share, measured + 1, exact and whole
            cells += tried * len(constraint.scope)
        if not shares and not others:
            return None, True
        mean = (fsum(shares) + total * len(others) / (measured or 1)) / (len(shares) + len(others))
        return mean, exact and measured == len(others)


def _try_tuples(constraint: Constraint, random: Random) -> tuple[float, int, bool]:
    """The share that it forbids of the tuples tried, their number, and whether that was all."""
    domains = [variable.domain for variable in constraint.scope]
    whole = prod(domain.size for domain in domains) <= _TUPLES
    rows: Iterable[Iterable[Any]]
    if whole:
        rows = product(*domains)
    else:
        draws = max(8, min(_TUPLES, 10_000 // len(domains)))
        rows = zip(*(_draw(domain, draws, random) for domain in domains), strict=True)
    held = [constraint.satisfied_by(dict(zip(constraint.scope, r, strict=True))) for r in rows]
    return 1 - sum(held) / len(held), len(held), whole


def _draw(domain: Domain, count: int, random: Random) -> list[Any]:
    if domain.labels:
        return random.choices(domain.labels, k=count)
    lengths = [high - low + 1 for low, high in domain.intervals]
    return [random.randint(*run) for run in random.choices(domain.intervals, lengths, k=count)]


def _require_choice(what: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(f"unknown {what} {given!r}{suggest(given, choices)}")

# cython: binding=True, annotation_typing=False
"""Literals that exclude each other in pairs become one constraint: at most one of them holds.

Binary clauses are the edges of a conflict graph, which is covered greedily with cliques. A clique
of n stands for n (n - 1) / 2 clauses, and is far tighter than they are in a linear relaxation.
Atamtürk, Nemhauser and Savelsbergh, 2000.
"""

from itertools import combinations

from attrs import frozen

from arcwise.plugin import options
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._rows import ALWAYS, Row
from arcwise_plugins.presolve._step import Step

_Graph = dict[int, set[int]]


class AtMostOne(Step):
    """Merges cliques of binary clauses into linear at-most-one constraints."""

    @frozen
    class Options:
        min_size: int = options.integer(3, "smaller cliques are left alone", minimum=3)
        effort: int = options.integer(20, "vertices looked at, for each clause", minimum=1)

    def __init__(self, options: Options) -> None:
        self.min_size, self.effort = options.min_size, options.effort

    def apply(self, draft: Draft) -> None:
        edges = _conflicts(draft)
        graph: _Graph = {}
        for u, v in edges:
            graph.setdefault(u, set()).add(v)
            graph.setdefault(v, set()).add(u)
        budget, covered = 1000 + self.effort * len(edges), set[tuple[int, int]]()
        for u, v in edges:
            if budget < 0:
                break
            if (u, v) in covered:
                continue
            clique, work = _grow(graph, u, v)
            budget -= work
            if len(clique) >= self.min_size:
                draft.context.stats.poll()
                covered.update(combinations(sorted(clique), 2))
                terms = {literal >> 1: -1 if literal & 1 else 1 for literal in clique}
                draft.items.append(Row(terms, "<=", 1 - sum([one & 1 for one in clique])))
                draft.tally["cliques"] += 1
        for edge in covered:
            draft.items[edges[edge]] = None


def _conflicts(draft: Draft) -> dict[tuple[int, int], int]:
    """The pairs of literals that cannot both hold, each with the position of its clause."""
    edges = {}
    for position, row in draft.rows():
        is_pair = len(row.terms) == 2 and row.condition == ALWAYS
        if is_pair and (literals := row.literals(draft.store)):
            edges[min(literals) ^ 1, max(literals) ^ 1] = position
    return edges


def _grow(graph: _Graph, u: int, v: int) -> tuple[list[int], int]:
    """A maximal clique round an edge, and the work that it took."""
    clique, candidates = [u, v], graph[u] & graph[v]
    work = min(len(graph[u]), len(graph[v]))
    for _, vertex in sorted([(-len(graph[vertex]), vertex) for vertex in candidates]):
        if vertex in candidates:
            work += len(candidates)
            clique.append(vertex)
            candidates &= graph[vertex]
    return clique, work

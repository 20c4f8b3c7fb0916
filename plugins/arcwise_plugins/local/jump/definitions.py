"""Finds the variables that follow from others, so that a move carries them along.

An equation defines one of its variables. So do the inequalities that alone stop a variable from
going where all else wants it: a half-reified flag, a slack, a makespan. No solution worth having
is lost. A defined variable stays in its domain, and what defines it stays a root unless it can no
longer be violated.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Var
from cython.cimports.arcwise_plugins.local.jump.graph import Graph
from cython.cimports.arcwise_plugins.local.jump.nodes import (
    CONSTANT,
    DEFINED,
    DISTANCE,
    EXCESS,
    FREE,
    GREATEST,
    IS_AT_MOST,
    LEAST,
    MEASURED,
    SUM,
    push,
    zeroed,
)

from arcwise_plugins.local.jump.clauses import measure_by_distance

RISE = cython.declare(Int, 1)  # what may harm a constraint or the objective
FALL = cython.declare(Int, 2)


@cython.final
@cython.cclass
class Definitions:
    graph: Graph
    proposed: dict[Any, Any]  # by variable: the roots that define it, and on which side
    memory: list[Any]

    def __init__(self, graph: Graph) -> None:
        self.graph, self.proposed, self.memory = graph, {}, []

    def find(self) -> None:
        """Define what can be, and put the graph in order."""
        graph = self.graph
        for i in range(graph.roots.size):
            graph.nodes[graph.roots.items[i]].is_root = True
        self.by_equations()
        self.adopt()
        self.sort()
        self.by_inequalities()
        self.adopt()
        measure_by_distance(graph)
        self.sort()

    @cython.cfunc
    def by_equations(self) -> None:
        """Those of the form `function == variable` choose first."""
        graph = self.graph
        measured: Cells = zeroed(self.memory, graph.size)
        for node in range(graph.size):
            if graph.nodes[node].kind == MEASURED:
                for i in range(graph.nodes[node].count):
                    measured[graph.inputs.items[graph.nodes[node].first + i]] = True
        for turn in range(2):
            for i in range(graph.roots.size):
                root: Int = graph.roots.items[i]
                row = graph.nodes[root]
                if row.kind != DISTANCE:
                    continue
                sources = graph.inputs.items + row.first
                is_function = row.count == 2 and max(sources[0], sources[1]) >= graph.variable_count
                if is_function == (turn == 0) and (x := self.result(root, measured)) >= 0:
                    self.propose(x, self.solved(root, x), [root], 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def result(self, root: Int, measured: Cells) -> Var:
        """The variable with a factor of 1 or -1 and the widest domain, or else the last; or -1."""
        graph = self.graph
        row = graph.nodes + root
        chosen: Var = -1
        widest: Int = 0
        rival: Int = 0
        for i in range(row.first, row.first + row.count):
            x: Var = graph.inputs.items[i]
            span: Int = graph.nodes[x].high - graph.nodes[x].low
            is_unit = graph.factors.items[i] in (1, -1)
            if graph.nodes[x].kind != FREE:
                continue
            if is_unit and (span > widest or (span == widest and x > chosen)):
                chosen, widest, span = x, span, widest
            rival = max(rival, span)
        if chosen < 0 or row.count <= 2:
            return chosen
        # One among equals, as in exactly-one or a magic square, does better to move by itself.
        return -1 if rival >= widest and (widest == 1 or measured[chosen]) else chosen

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def solved(self, root: Int, x: Var) -> Int:
        """The value of x that brings the total of a root to zero."""
        graph = self.graph
        row = graph.nodes + root
        sign: Int = 0
        for i in range(row.first, row.first + row.count):
            if graph.inputs.items[i] == x:
                sign = -graph.factors.items[i]
        graph.begin(sign * row.constant)
        for i in range(row.first, row.first + row.count):
            if graph.inputs.items[i] != x:
                graph.term(graph.inputs.items[i], sign * graph.factors.items[i])
        return graph.end(SUM, False)

    @cython.cfunc
    def propose(self, x: Var, source: Int, roots: list[Any], side: Int) -> None:
        graph = self.graph
        graph.nodes[x].kind, graph.nodes[x].first = DEFINED, graph.inputs.size
        graph.feed(x, source, 1)
        self.proposed[x] = roots, side

    @cython.cfunc
    def by_inequalities(self) -> None:
        graph = self.graph
        count = graph.variable_count
        harms: Cells = zeroed(self.memory, graph.size)  # all but the stops
        stops: dict[Any, Any] = {}  # by x or ~x: the rows that stop its rise or its fall
        stopped: Cells = zeroed(self.memory, 2 * count) + count  # how many they are
        for rank in range(graph.order.size - 1, -1, -1):
            number: Int = graph.order.items[rank]
            node = graph.nodes + number
            harm: Int = RISE if node.is_root else harms[number]
            is_row = node.is_root and node.kind == EXCESS and number != graph.goal
            for i in range(node.first, node.first + node.count):
                x: Int = graph.inputs.items[i]
                factor: Int = graph.factors.items[i]
                if is_row and graph.nodes[x].kind == FREE and factor in (1, -1):
                    key: Int = x if factor > 0 else ~x
                    stopped[key] += 1
                    if stopped[key] == 1 or graph.domains.sizes[x] > 2:
                        stops.setdefault(key, []).append(number)
                else:
                    harms[x] |= _passed_down(node.kind, factor, harm)
        taken: set[int] = set()
        for side in (RISE, FALL):
            for x in range(count):
                if graph.nodes[x].kind != FREE or harms[x] & side or graph.domains.has_holes(x):
                    continue
                key = x if side == RISE else ~x
                if not (harms[x] or stopped[~key]):  # nothing wants it there
                    continue
                rows = stops.get(key, [])
                # With several stops, only such as a makespan: else the definitions go in circles.
                if stopped[key] > 1 and (stopped[~key] or len(rows) < stopped[key]):
                    continue
                if taken.isdisjoint(rows):
                    taken.update(rows)
                    self.propose(x, self.tightest(x, rows, side), rows, side)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def tightest(self, x: Var, rows: list[Any], side: Int) -> Int:
        graph = self.graph
        limits = [self.solved(row, x) for row in rows]
        if not limits:
            end: Int = graph.nodes[x].high if side == RISE else graph.nodes[x].low
            return graph.add(CONSTANT, end, end)
        if len(limits) == 1:
            return limits[0]
        pick: Any = min if side == RISE else max
        low = pick([graph.nodes[limit].low for limit in limits])
        high = pick([graph.nodes[limit].high for limit in limits])
        return graph.operation(LEAST if side == RISE else GREATEST, limits, low, high)

    @cython.cfunc
    def adopt(self) -> None:
        """Keep the proposals that close no circle, and drop the roots that they make true."""
        graph = self.graph
        self.sort()
        for x, (roots, side) in self.proposed.items():
            variable = graph.nodes + cython.cast(Int, x)
            number: Int = graph.inputs.items[variable.first]
            source = graph.nodes + number
            is_whole = not graph.domains.has_holes(x)
            never_below = is_whole and source.low >= variable.low
            never_above = is_whole and source.high <= variable.high
            if (never_below or side == FALL) and (never_above or side == RISE):
                for root in roots:
                    graph.nodes[root].is_root = False
            if never_below and never_above:
                variable.kind, variable.low, variable.high = SUM, source.low, source.high
                if number >= graph.variable_count and source.kind != MEASURED:
                    variable[0] = source[0]  # one node less for each move to pass through
            elif len(roots) == 1:  # so that a long sum is kept up to date once, not twice
                row = graph.nodes + cython.cast(Int, roots[0])
                row.first, row.count, row.constant = graph.inputs.size, 0, 0
                if side == FALL or (never_below and not side):
                    row.kind, row.constant = EXCESS, -variable.high
                    graph.feed(roots[0], number, 1)
                elif never_above or side == RISE:
                    row.kind, row.constant = EXCESS, variable.low
                    graph.feed(roots[0], number, -1)
                else:
                    graph.feed(roots[0], x, 1)
                    graph.feed(roots[0], number, -1)
        self.proposed.clear()

    @cython.cfunc
    def sort(self) -> None:
        """Depth first from the variables and the roots. A circle loses its last proposal."""
        graph = self.graph
        nodes = graph.nodes
        memory: list[Any] = []
        path, done = zeroed(memory, graph.size), zeroed(memory, graph.size)  # by depth
        graph.order.size, graph.passes = 0, graph.passes + 2
        entered, left = graph.passes - 1, graph.passes
        for start in range(graph.size):
            if nodes[start].mark == left or not (
                start < graph.variable_count or nodes[start].is_root
            ):
                continue
            depth: Int = 0
            path[0], done[0], nodes[start].mark = start, 0, entered
            while depth >= 0:
                graph.network.stats.tick(4)
                node = nodes + path[depth]
                if done[depth] >= node.count:
                    node.mark, node.rank = left, graph.order.size
                    push(cython.address(graph.order), path[depth])
                    depth -= 1
                    continue
                source: Int = graph.inputs.items[node.first + done[depth]]
                done[depth] += 1
                if nodes[source].mark == entered:
                    while path[depth] not in self.proposed:
                        nodes[path[depth]].mark = 0
                        depth -= 1
                    del self.proposed[path[depth]]
                    nodes[path[depth]].kind, nodes[path[depth]].count = FREE, 0
                elif nodes[source].mark != left:
                    depth += 1
                    path[depth], done[depth], nodes[source].mark = source, 0, entered


@cython.cfunc
@cython.exceptval(check=False)
def _passed_down(kind: Int, factor: Int, harm: Int) -> Int:
    """Which changes of an input may do harm, given those of its node that may."""
    if kind in (LEAST, GREATEST) or not harm:
        return harm
    if harm == RISE | FALL or kind not in (SUM, EXCESS, DEFINED, IS_AT_MOST):
        return RISE | FALL
    return harm if (factor > 0) != (kind == IS_AT_MOST) else harm ^ (RISE | FALL)

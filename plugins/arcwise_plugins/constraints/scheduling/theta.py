"""Reasoning on sets of tasks, with a tree that knows how early any set can be done.

On a machine: overload checking, edge finding (a task that cannot be done within the window of
a set comes after all of it) and detectable precedences. On a cumulative resource: the energy of
the tasks in a window must fit it. Time O(n log n), whatever the horizon. Vilím, 2007; Wolf and
Schrader, 2005.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    AT_MOST,
    BOUNDS,
    LOWER,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
)
from cython.cimports.arcwise_plugins.constraints.inline import sort_by, to_cells
from cython.cimports.arcwise_plugins.constraints.scheduling.windows import Windows

if not cython.compiled:  # declared in the .pxd
    Node: TypeAlias = Any
    Nodes: TypeAlias = Any

MAX_WORK = 2**60
"""Times and sums of work must stay below this."""
NEVER = cython.declare(Int, -(2**62))


@cython.final
@cython.cclass
class Tree:
    """The leaves are the tasks by earliest start. Each is absent, in the set, or grey."""

    nodes: Nodes
    width: Int
    n: Int
    starts: Cells  # by task: the earliest start, least work and latest end; the caller fills them
    works: Cells
    deadlines: Cells
    by_start: Cells
    by_deadline: Cells
    leaves: Cells

    def __init__(self, network: Network, n: Int) -> None:
        self.n, self.width = n, 1
        while self.width < n:
            self.width *= 2
        self.nodes = cython.cast(Nodes, network.allocate(self.width * cython.sizeof(Node) // 4))
        self.starts, self.works = network.allocate(n), network.allocate(n)
        self.deadlines, self.leaves = network.allocate(n), network.allocate(n)
        self.by_start, self.by_deadline = to_cells(network, range(n)), to_cells(network, range(n))

    @cython.cfunc
    def sort(self) -> None:
        sort_by(self.by_start, self.starts, self.n)
        sort_by(self.by_deadline, self.deadlines, self.n)
        for k in range(self.n):
            self.leaves[self.by_start[k]] = self.width + k

    @cython.cfunc
    def clear(self) -> None:
        for v in range(1, 2 * self.width):
            self.nodes[v] = Node(0, NEVER, 0, NEVER)

    @cython.cfunc
    @cython.exceptval(check=False)
    def put(self, i: Int, present: cython.bint) -> Int:
        """Add or remove a task in a tree without grey ones. Returns the end of the set."""
        nodes, v = self.nodes, self.leaves[i]
        work = self.works[i] if present else 0
        nodes[v].work, nodes[v].end = work, self.starts[i] + work if work else NEVER
        while v > 1:
            left, right = nodes + (v & ~1), nodes + (v | 1)
            v >>= 1
            nodes[v].work = left.work + right.work
            nodes[v].end = max(right.end, left.end + right.work)
        end: Int = nodes[1].end
        return end

    @cython.cfunc
    def fill(self) -> None:
        for v in range(self.width + self.n, 2 * self.width):
            self.nodes[v] = Node(0, NEVER, 0, NEVER)
        for i in range(self.n):
            end = self.starts[i] + self.works[i] if self.works[i] else NEVER
            self.nodes[self.leaves[i]] = Node(self.works[i], end, self.works[i], end)
        for v in range(self.width - 1, 0, -1):
            self.combine(v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def fade(self, i: Int) -> Int:
        """Make a task of the set grey, and a grey one absent."""
        v = self.leaves[i]
        self.nodes[v] = Node(0, NEVER, self.nodes[v].work, self.nodes[v].end)
        while v > 1:
            v >>= 1
            self.combine(v)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def combine(self, v: Int) -> Int:
        node, left, right = self.nodes + v, self.nodes + 2 * v, self.nodes + 2 * v + 1
        node.work = left.work + right.work
        node.end = max(right.end, left.end + right.work)
        node.grey_work = max(left.grey_work + right.work, left.work + right.grey_work)
        node.grey_end = max(right.grey_end, left.end + right.grey_work, left.grey_end + right.work)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def culprit(self) -> Int:
        """The grey task that makes the grey end exceed the end."""
        nodes = self.nodes
        by_work: cython.bint = False
        v: Int = 1
        while v < self.width:
            node, left, right = nodes + v, nodes + 2 * v, nodes + 2 * v + 1
            if by_work:
                v = 2 * v + (node.grey_work == left.work + right.grey_work)
            elif node.grey_end == right.grey_end:
                v = 2 * v + 1
            else:
                by_work = node.grey_end == left.end + right.grey_work
                v = 2 * v + by_work
        return self.by_start[v - self.width]


@cython.final
@cython.cclass
class Direction:
    """The tasks of a machine, seen forwards or with time reversed."""

    tree: Tree
    ends: Cells  # by task: the earliest end and the latest start
    latest: Cells
    by_end: Cells
    by_latest: Cells
    raised: Cells  # by task: its new earliest start

    def __init__(self, network: Network, n: Int) -> None:
        self.tree, self.raised = Tree(network, n), network.allocate(n)
        self.ends, self.latest = network.allocate(n), network.allocate(n)
        self.by_end, self.by_latest = to_cells(network, range(n)), to_cells(network, range(n))

    @cython.cfunc
    @cython.inline
    def place(self, i: Int, earliest: Int, latest: Int, length: Int) -> None:
        self.tree.starts[i] = self.raised[i] = earliest
        self.tree.works[i], self.tree.deadlines[i] = length, latest + length
        self.ends[i], self.latest[i] = earliest + length, latest

    @cython.cfunc
    def find_edges(self) -> cython.bint:
        tree, root = self.tree, self.tree.nodes + 1
        tree.fill()
        for k in range(tree.n - 1, -1, -1):
            j = tree.by_deadline[k]
            if root.end > tree.deadlines[j]:
                return False
            while root.grey_end > tree.deadlines[j]:
                i = tree.culprit()
                self.raised[i] = max(self.raised[i], root.end)
                tree.fade(i)
            tree.fade(j)
        return True

    @cython.cfunc
    def detect_precedences(self) -> None:
        """A task comes after all those that must start before it can end."""
        tree, n, added = self.tree, self.tree.n, 0
        sort_by(self.by_end, self.ends, n)
        sort_by(self.by_latest, self.latest, n)
        tree.clear()
        for k in range(n):
            i = self.by_end[k]
            while added < n and self.latest[self.by_latest[added]] < self.ends[i]:
                tree.put(self.by_latest[added], True)
                added += 1
            end = tree.nodes[1].end
            if end > self.raised[i] and tree.works[i]:
                if self.latest[i] < self.ends[i]:  # it is in the set itself
                    end = tree.put(i, False)
                    tree.put(i, True)
                self.raised[i] = max(self.raised[i], end)


@cython.final
@cython.cclass
class EdgeFinding(Propagator):
    """Tasks on one machine. Each counts with its least length, which may not be negative."""

    cites = local = True
    priority = 13

    variables: Sequence[int]
    windows: Windows
    n: Int
    starts: Cells
    lengths: Cells
    forwards: Direction
    backwards: Direction

    def __init__(self, starts: Sequence[int], lengths: Sequence[int]) -> None:
        self.variables, self.n = [*starts, *lengths], len(starts)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.starts = to_cells(network, self.variables)
        self.lengths = self.starts + self.n
        self.forwards, self.backwards = Direction(network, self.n), Direction(network, self.n)
        if network.journal is not None:
            starts, lengths = self.variables[: self.n], self.variables[self.n :]
            self.windows = Windows(network, starts, lengths, ())
        for i in range(self.n):
            network.watch(self.starts[i], BOUNDS)
            network.watch(self.lengths[i], LOWER)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        forwards, backwards = self.forwards, self.backwards
        network.stats.tick(20 * self.n)
        for i in range(self.n):
            start, length = network.domains + self.starts[i], network.domains[self.lengths[i]].min
            forwards.place(i, start.min, start.max, length)
            backwards.place(i, -start.max - length, -start.min - length, length)
        for side in range(2):
            direction = backwards if side else forwards
            direction.tree.sort()
            if not direction.find_edges():
                return False
            direction.detect_precedences()
        for i in range(self.n):
            x, latest = self.starts[i], -backwards.raised[i] - backwards.tree.works[i]
            network.stamp(i)
            if not (network.set_min(x, forwards.raised[i]) and network.set_max(x, latest)):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note is the task that was moved."""
        past.suppose_not(atom)
        self.windows.measure(past, 1, atom.x >= 0 and atom.op == AT_MOST)
        if atom.x < 0:
            return self.windows.cite_any_overload(past)
        return self.windows.cite_precedences(past, note) or self.windows.cite_edge(past, note)


@cython.final
@cython.cclass
class EnergyCheck(Propagator):
    """Tasks on a cumulative resource: their starts, lengths and heights, then its capacity."""

    cites = local = True
    priority = 13

    variables: Sequence[int]
    n: Int
    scope: Cells
    windows: Windows
    tree: Tree
    only_at_root: cython.bint  # of the journal, which must then be open

    def __init__(self, variables: Sequence[int], only_at_root: bool) -> None:
        self.variables, self.n, self.only_at_root = variables, len(variables) // 3, only_at_root

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.scope, self.tree = to_cells(network, self.variables), Tree(network, self.n)
        if network.journal is not None:
            n = self.n
            starts, lengths = self.variables[:n], self.variables[n : 2 * n]
            self.windows = Windows(network, starts, lengths, self.variables[2 * n : 3 * n])
        for x in self.variables:
            network.watch(x, BOUNDS)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.only_at_root and network.trail.depth > network.journal.root:
            return True
        domains, scope, n, tree = network.domains, self.scope, self.n, self.tree
        capacity = domains[scope[3 * n]].max
        for i in range(n):
            length = max(domains[scope[n + i]].min, 0)
            tree.starts[i] = capacity * domains[scope[i]].min
            tree.works[i] = length * domains[scope[2 * n + i]].min
            tree.deadlines[i] = capacity * (domains[scope[i]].max + length)
        tree.sort()
        tree.clear()
        for k in range(n):
            i = tree.by_deadline[k]
            if tree.put(i, True) > tree.deadlines[i]:
                network.stamp(i)
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """It only ever fails. The note is the task whose deadline closes the window."""
        capacity = past.high(self.scope[3 * self.n])
        if capacity <= 0:
            return False
        past.cite_high(self.scope[3 * self.n], capacity)
        self.windows.measure(past, capacity, False)
        return self.windows.cite_overload(past, self.windows.deadline(note))

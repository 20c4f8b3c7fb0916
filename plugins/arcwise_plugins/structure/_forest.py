"""Search on a network that is a forest once a cutset, perhaps empty, has its values."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    EQUAL,
    Arc,
    Cells,
    Checker,
    Int,
    Network,
    Value,
    Var,
    allows,
    first_position,
    intersects,
    next_position,
    position_of,
    supports,
)


@cython.final
@cython.cclass
class Link:
    """The relations and constraints that tie some children to a parent; -1 is no parent."""

    parent: Var
    children: Cells
    count: Int
    pairs: list[Any]
    checkers: list[Any]
    arc: Arc  # from the parent, if one relation is all there is to test; else -1

    def __init__(
        self,
        network: Network,
        parent: Var,
        children: Sequence[int],
        pairs: Sequence[Sequence[int]] = (),
        constraints: Sequence[int] = (),
    ) -> None:
        self.parent, self.count, self.arc = parent, len(children), -1
        self.children = network.allocate(self.count)
        for i in range(self.count):
            self.children[i] = children[i]
        self.pairs, self.checkers = list(pairs), []
        for number in constraints:
            self.checkers.append(network.checker(number))
        if len(pairs) == 1 and not constraints and self.count <= 1:
            self.arc = network.arc_between(parent, pairs[0][0] + pairs[0][1] - parent)


@cython.final
@cython.cclass
class Forest:
    """`steps` assign the cutset's variables one by one, then the trees from their roots down.

    The links in `filters[k]` are revised once k variables of the cutset have values. The last
    list ends with the trees' own links from the leaves up, so no later step can fail.
    """

    network: Network
    steps: list[Any]
    filters: list[Any]
    cutset_size: Int
    assignment: Cells

    def __init__(self, network: Network, steps: list[Any], filters: list[Any]) -> None:
        self.network, self.steps, self.filters = network, steps, filters
        self.cutset_size = len(filters) - 1
        self.assignment = network.allocate(network.variable_count)

    def start(self) -> cython.bint:
        """Filter before any variable has a value. False after a wipe-out."""
        return not self.network.failed and self.filter(0)

    def advance(self, first: Int, end: Int, fresh: cython.bint) -> cython.bint:
        """Take the steps from `first` to `end` in the next consistent way; the first if `fresh`."""
        network = self.network
        level: Int = first if fresh else end - 1
        while first <= level < end:
            link: Link = self.steps[level]
            for _ in range(0 if fresh else link.count):
                network.pop()
            if not self.seek(link, fresh):
                level, fresh = level - 1, False
                continue
            for i in range(link.count):
                network.decide(link.children[i], EQUAL, self.assignment[link.children[i]])
            fresh = level >= self.cutset_size or self.filter(level + 1)
            if fresh:
                level += 1
            else:
                network.stats.failures += 1
        return level == end

    def count_trees(self) -> list[Any]:
        """How many solutions each tree has under the cutset's current values."""
        network, counts = self.network, []
        below: dict[Any, Any] = {}  # by variable and slot: the ways to complete its subtree
        for level in range(len(self.steps) - 1, self.cutset_size - 1, -1):
            link: Link = self.steps[level]
            x = link.parent
            if x < 0:
                x = link.children[0]
                ways = below.pop(x, None)
                if ways is None:
                    counts.append(network.size(x))
                else:
                    counts.append(sum(ways.values() if network.is_wide(x) else ways))
                continue
            earlier = below.get(x)
            ways = {} if network.is_wide(x) else [0] * network.domains[x].capacity
            value = network.min(x)
            while value <= network.max(x):
                slot, found = self.slot(x, value), self.count_link(link, value, below)
                ways[slot] = found if earlier is None else found * earlier[slot]
                value = network.next_value(x, value)
            below[x] = ways
            for i in range(link.count):
                below.pop(link.children[i], None)
        return counts

    def extensions(self, link: Link, value: Value) -> list[Any]:
        """The values that the link's children may take when its parent has this one."""
        if link.parent >= 0:
            self.assignment[link.parent] = value
        found: list[Any] = []
        while self.seek(link, not found):
            found.append([self.assignment[link.children[i]] for i in range(link.count)])
        return found

    @cython.cfunc
    def count_link(self, link: Link, value: Value, below: dict[Any, Any]) -> Any:
        network = self.network
        total: Any = 0
        if link.arc >= 0:
            arc = network.arcs + link.arc
            child, ways = network.domains + arc.target, below.get(arc.target)
            a, b = self.slot(link.parent, value), first_position(child)
            network.stats.checks += child.size
            network.stats.tick(50 * child.size)
            while b >= 0:
                if allows(arc, a, b):
                    total += 1 if ways is None else ways[b]
                b = next_position(child, b)
            return total
        self.assignment[link.parent] = value
        found = self.seek(link, True)
        while found:
            product: Any = 1
            for i in range(link.count):
                y = link.children[i]
                if y in below:
                    product *= below[y][self.slot(y, self.assignment[y])]
            total += product
            found = self.seek(link, False)
        return total

    @cython.cfunc
    def slot(self, x: Var, value: Value) -> Int:
        domain = self.network.domains + x
        return value if domain.bits == cython.NULL else position_of(domain, value)

    @cython.cfunc
    def filter(self, assigned: Int) -> cython.bint:
        for link in self.filters[assigned]:
            if not self.revise(link):
                return False
        return True

    @cython.cfunc
    def revise(self, link: Link) -> cython.bint:
        """Remove the parent's values that no values of the children go with."""
        network, x = self.network, link.parent
        if link.arc >= 0:
            network.note_revision(link.arc)
            arc, domain = network.arcs + link.arc, network.domains + x
            a, others = first_position(domain), network.domains[arc.target].bits
            network.stats.words += domain.size * arc.words
            while a >= 0:
                supported = intersects(supports(arc, a), others, arc.words)
                if not supported and not network.remove_position(x, a):
                    return False
                a = next_position(domain, a)
            return True
        network.stats.revisions += 1
        network.revising = -1
        value = network.min(x)
        while value <= network.max(x):
            self.assignment[x] = value
            if not self.seek(link, True) and not network.remove(x, value):
                return False
            value = network.next_value(x, value)
        return True

    @cython.cfunc
    def seek(self, link: Link, fresh: cython.bint) -> cython.bint:
        """Assign the children their first tuple that the link allows, or their next one."""
        network, assignment, children = self.network, self.assignment, link.children
        if fresh:
            for i in range(link.count):
                assignment[children[i]] = network.min(children[i])
        while not (fresh and self.holds(link)):
            last = link.count - 1
            while last >= 0 and assignment[children[last]] == network.max(children[last]):
                assignment[children[last]] = network.min(children[last])
                last -= 1
            if last < 0:
                return False
            y, fresh = children[last], True
            assignment[y] = network.next_value(y, assignment[y])
        return True

    @cython.cfunc
    def holds(self, link: Link) -> cython.bint:
        x: Var
        y: Var
        checker: Checker
        self.network.stats.tick(10)
        for x, y in link.pairs:
            if not self.network.compatible(x, self.assignment[x], y, self.assignment[y]):
                return False
        for checker in link.checkers:
            if not checker.holds_in(self.assignment):
                return False
        return True

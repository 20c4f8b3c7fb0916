"""The one table of incremental, weighted conflict counts.

For binary relations it keeps, for every value, the weight of those that the value would break,
so a move is priced in O(1). Every other constraint has a counter of its own. A hard conflict
weighs more than anything that one move can gain on the objective.
"""

from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Int,
    Network,
    Value,
    Var,
    Word,
    Words,
    bit,
    has_bit,
    lowest_bit,
    position_of,
    reverse,
    supports,
)
from cython.cimports.arcwise_plugins.local.counter import Counter
from cython.cimports.libc.string import memset

from arcwise_plugins.local.counter import PlainCounter

if not cython.compiled:  # declared in the .pxd
    Part: TypeAlias = Any
    Parts: TypeAlias = Any

MOST_REPORTED = cython.declare(Int, 2**31)  # for one constraint, so that the total stays exact


class ConflictTable:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        broken: int
        conflicts: float
        loss: float
        cost: float
        suspect_count: int
        link_parts: Cells
        link_places: Cells

    def __init__(self, network: Network, costs: Any) -> None:
        n = network.variable_count
        self.network, self._edge_weights = network, network.allocate(network.arc_count // 2)
        self.values, self.assigned = network.allocate(n), network.allocate(n)
        self.suspects, self._suspected = network.allocate(n), network.allocate(n)
        self.movable, self._first_value = network.allocate(n), network.allocate(n + 1)
        for x in range(n):
            domain = network.domains + x
            self.movable[x] = domain.size > 1
            self._first_value[x + 1] = self._first_value[x] + domain.capacity * min(
                domain.degree, 1
            )
        for indicator in costs.indicators:
            self.movable[indicator] = False
        self._clashes = network.allocate(self._first_value[n])
        self._link(costs.parts)

    def _link(self, costs: list[Any]) -> None:
        network, n = self.network, self.network.variable_count
        self.parts = cython.cast(Parts, network.allocate(len(costs) * cython.sizeof(Part) // 8))
        self.first_link, self._counters = network.allocate(n + 1), []
        at_stake = cython.cast(cython.p_double, network.allocate(n))
        self.hard_weight, self.least_weight = 1.0, 1e300
        for p in range(len(costs)):
            part, (counter, scope, weight, most) = self.parts + p, costs[p]
            counter = counter if isinstance(counter, Counter) else PlainCounter(counter, network)
            self._counters.append(counter)
            part.counter, part.most = cython.cast(cython.p_void, counter), most
            part.hard, part.first_weight = weight is None, weight or 0
            part.scope, part.arity = network.allocate(len(scope)), len(scope)
            for place in range(part.arity):
                x: Var = scope[place]
                part.scope[place] = x
                self.first_link[x] += 1
                at_stake[x] += part.first_weight * part.most
                self.hard_weight = max(self.hard_weight, at_stake[x] + 1)
            if not part.hard:
                self.least_weight = min(self.least_weight, part.first_weight)
        self.least_weight = min(self.least_weight, self.hard_weight)
        for x in range(n):
            self.first_link[x + 1] += self.first_link[x]
        self.link_parts = network.allocate(self.first_link[n])
        self.link_places = network.allocate(self.first_link[n])
        for p in range(len(costs)):
            part = self.parts + p
            part.first_weight = self.hard_weight if part.hard else part.first_weight
            for place in range(part.arity):
                self.first_link[part.scope[place]] -= 1
                link = self.first_link[part.scope[place]]
                self.link_parts[link], self.link_places[link] = p, place

    def clear(self) -> None:
        """Unassign every variable, and put the weights back."""
        n = self.network.variable_count
        self.broken = self.suspect_count = 0
        self.conflicts = self.loss = self.cost = 0.0
        memset(self.assigned, 0, 8 * n)
        memset(self._suspected, 0, 8 * n)
        memset(self._clashes, 0, 8 * self._first_value[n])
        for edge in range(self.network.arc_count // 2):
            self._edge_weights[edge] = 1
        for p in range(len(self._counters)):
            self.parts[p].count, self.parts[p].weight = 0, self.parts[p].first_weight
            cython.cast(Counter, self.parts[p].counter).clear()

    def change(self, x: Var, value: Value) -> cython.double:
        """What giving x this value would add to the cost."""
        clashes = self._clashes_of(x, value)
        if self.assigned[x]:
            clashes -= self._clashes_of(x, self.values[x])
        change = self.hard_weight * clashes
        for link in range(self.first_link[x], self.first_link[x + 1]):
            part = self.parts + self.link_parts[link]
            count = cython.cast(Counter, part.counter).count_if(self.link_places[link], value)
            change += part.weight * (min(count, part.most) - part.count)
        self.network.stats.tick(1 + self.first_link[x + 1] - self.first_link[x])
        return change

    def assign(self, x: Var, value: Value) -> None:
        if self.network.domains[x].degree:
            self._assign_in_relations(x, value)
        for link in range(self.first_link[x], self.first_link[x + 1]):
            self._assign_in_part(self.parts + self.link_parts[link], self.link_places[link], value)
        self.values[x], self.assigned[x] = value, True

    def random_conflicted(self) -> Var:
        """A movable variable that is in conflict, or -1."""
        while self.suspect_count:
            i = self.network.stats.draw(self.suspect_count)
            if self._keeps_suspect(i):
                return self.suspects[i]
        return -1

    def list_conflicted(self) -> Int:
        """Leave in `suspects` only those that are in conflict, and say how many they are."""
        for i in range(self.suspect_count - 1, -1, -1):
            self._keeps_suspect(i)
        return self.suspect_count

    def raise_weights(self) -> None:
        """Add its first weight to the weight of everything that is violated."""
        network = self.network
        network.stats.tick(len(self._counters))
        for p in range(len(self._counters)):
            if self.parts[p].count:
                self.parts[p].weight += self.parts[p].first_weight
                self.cost += self.parts[p].first_weight * self.parts[p].count
        for i in range(self.list_conflicted()):
            x = self.suspects[i]
            domain = network.domains + x
            for k in range(domain.degree):
                arc = domain.arcs[k]
                y = network.arcs[arc].target
                if not self.assigned[y] or (y < x and self.movable[y]):  # each edge once
                    continue
                mine = supports(network.arcs + arc, position_of(domain, self.values[x]))
                b = position_of(network.domains + y, self.values[y])
                if not has_bit(mine, b):
                    self._edge_weights[arc >> 1] += 1
                    self.cost += self.hard_weight
                    theirs = supports(network.arcs + reverse(arc), b)
                    self._add_clashes(arc, network.domains[y].bits, mine, 1)
                    self._add_clashes(reverse(arc), domain.bits, theirs, 1)

    def _assign_in_relations(self, x: Var, value: Value) -> None:
        network, domain = self.network, self.network.domains + x
        a, old = position_of(domain, value), position_of(domain, self.values[x])
        network.stats.tick(10 * domain.degree)
        for k in range(domain.degree):
            arc = network.arcs + domain.arcs[k]
            y, weight = arc.target, self._edge_weights[domain.arcs[k] >> 1]
            before = supports(arc, old) if self.assigned[x] else network.domains[y].bits
            self._add_clashes(domain.arcs[k], before, supports(arc, a), weight)
            if not self.assigned[y]:
                continue
            b = position_of(network.domains + y, self.values[y])
            if has_bit(before, b) != has_bit(supports(arc, a), b):
                more: Int = 1 if has_bit(before, b) else -1
                self.broken += more
                self.conflicts += more
                self.cost += self.hard_weight * weight * more
                self._suspect(x)
                self._suspect(y)

    def _assign_in_part(self, part: Parts, place: Int, value: Value) -> None:
        counter = cython.cast(Counter, part.counter)
        before: Int = part.count
        part.count = min(counter.count_if(place, value), part.most)
        counter.assign(place, value)
        self.cost += part.weight * (part.count - before)
        if part.hard:
            self.broken += min(part.count, 1) - min(before, 1)
            self.conflicts += min(part.count, MOST_REPORTED) - min(before, MOST_REPORTED)
        else:
            self.loss += part.first_weight * (part.count - before)
        if part.count == 0:
            return
        culprits = counter.culprits(place)
        if culprits is not None:
            for culprit in culprits:
                if not 0 <= culprit < part.arity:
                    raise IndexError(f"a conflict counter blamed {culprit}, which is no place")
                self._suspect(part.scope[culprit])
        elif before == 0:
            for i in range(part.arity):
                self._suspect(part.scope[i])

    def _add_clashes(self, arc: Arc, before: Words, after: Words, weight: Int) -> None:
        """The values that the arc's source allows its target have gone from one set to another."""
        y = self.network.arcs[arc].target
        domain, clashes = self.network.domains + y, self._clashes + self._first_value[y]
        for w in range(domain.words):
            changed: Word = (before[w] ^ after[w]) & domain.bits[w]
            while changed:
                b = lowest_bit(changed)
                clashes[(w << 6) + b] += -weight if after[w] & bit(b) else weight
                changed ^= bit(b)

    def _clashes_of(self, x: Var, value: Value) -> Int:
        domain = self.network.domains + x
        if domain.degree == 0:
            return 0
        return self._clashes[self._first_value[x] + position_of(domain, value)]

    def _keeps_suspect(self, i: Int) -> cython.bint:
        """Whether the suspect is in conflict. If not, the last one takes its place."""
        x = self.suspects[i]
        if self._clashes_of(x, self.values[x]):
            return True
        for link in range(self.first_link[x], self.first_link[x + 1]):
            part = self.parts + self.link_parts[link]
            if part.count:
                culprits = cython.cast(Counter, part.counter).culprits(self.link_places[link])
                if culprits is None or culprits:
                    return True
        self.suspect_count -= 1
        self.suspects[i], self._suspected[x] = self.suspects[self.suspect_count], False
        return False

    def _suspect(self, x: Var) -> None:
        if self.movable[x] and not self._suspected[x]:
            self.suspects[self.suspect_count], self._suspected[x] = x, True
            self.suspect_count += 1

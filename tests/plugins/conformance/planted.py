"""Incremental propagators that are right, and subclasses with the bugs that authors make."""

from itertools import product
from math import prod

from arcwise import Table
from arcwise.plugin import BOUNDS, FIXED, LOWER, REMOVED, UPPER, Reversible
from plugins.conformance import faulty


class Supports:
    """Domain consistency on a table. It declares no level, so only its wake-ups can betray it."""

    serves = "table"
    on = REMOVED
    arity = 3

    def __init__(self, constraint, variables):
        self.rows, self.variables = list(constraint.rows), variables

    @classmethod
    def accepts(cls, constraint):
        rows = constraint.rows
        return constraint.allowed and rows.arity == cls.arity and not (rows.starred or rows.symbols)

    @classmethod
    def sample(cls, draw):
        rows = [row for row in product(range(4), repeat=cls.arity) if draw.chance(1.5**-cls.arity)]
        return Table(draw.terms(cls.arity, 0, 3), rows)

    def subscribe(self, network):
        for x in self.variables:
            network.watch(x, self.on)

    def live(self, network):
        return [row for row in self.rows if all(map(network.contains, self.variables, row))]

    def propagate(self, network):
        live = self.live(network)
        return all(
            network.restrict(x, sorted({row[i] for row in live}))
            for i, x in enumerate(self.variables)
        )


class WatchesBounds(Supports):
    on = BOUNDS


class WatchesBoundsOfPair(WatchesBounds):
    arity = 2


class WatchesFixed(Supports):
    on = FIXED


class ForgetsLastVariable(Supports):
    def subscribe(self, network):
        for x in self.variables[:-1]:
            network.watch(x)


class EntailsEarly(Supports):
    """It is entailed once all but one are fixed, not once one is."""

    def propagate(self, network):
        if any(network.size(x) == 1 for x in self.variables):
            network.entail()
        return super().propagate(network)


class KeepsRowsOffTheTrail(Supports):
    def live(self, network):
        self.rows = super().live(network)
        return self.rows


class Notes(Supports):
    """Asks to be woken only by the first change since it last ran."""

    def subscribe(self, network):
        self.noted = False
        for x in self.variables:
            network.watch(x, REMOVED, 0)

    def domain_changed(self, tag):
        first, self.noted = not self.noted, True
        return first

    def abandon(self):
        self.noted = False

    def propagate(self, network):
        self.noted = False
        return super().propagate(network)


class KeepsStaleNotes(Notes):
    def abandon(self):
        pass


class LexOnBounds:
    """Domain consistency, once few tuples are left. Only rarely does an interior value matter."""

    serves = "lex"

    def __init__(self, constraint, variables):
        self.holds, self.variables = constraint.holds, variables

    def subscribe(self, network):
        for x in self.variables:
            network.watch(x, BOUNDS)

    def propagate(self, network):
        if prod(map(network.size, self.variables)) > 1500:
            return True
        rows = list(filter(self.holds, product(*map(network.values, self.variables))))
        return all(
            network.restrict(x, sorted({row[i] for row in rows}))
            for i, x in enumerate(self.variables)
        )


class AllDifferentOnBounds(LexOnBounds):
    serves = "all-different"


class Chain(faulty.Ascending):
    enforces, exact = None, False
    on = BOUNDS

    def subscribe(self, network):
        for x in self.variables:
            network.watch(x, self.on)


class WatchesLower(Chain):
    on = LOWER


class WatchesUpper(Chain):
    on = UPPER


class SweepsOnce(Chain):
    idempotent = True


class OffByOne(Chain):
    def narrow(self, network, x, y):
        return network.set_max(x, network.max(y) - 1) and network.set_min(y, network.min(x))


class SkipsFinalCheck(Chain):
    def narrow(self, network, x, y):
        return network.size(x) == network.size(y) == 1 or super().narrow(network, x, y)


class Sweep(faulty.Arc):
    enforces, exact = None, False
    on = REMOVED

    def subscribe(self, network):
        network.watch_domains(self.on)
        network.watch_relations()


class SweepsOnBounds(Sweep):
    on = BOUNDS


class SweepsOnFixed(Sweep):
    on = FIXED


class SweepsOnLower(Sweep):
    on = LOWER


class SweepsOnUpper(Sweep):
    on = UPPER


class SweepsOnDomains(Sweep):
    def subscribe(self, network):
        network.watch_domains()


class ForgetsFirstVariable(Sweep):
    def subscribe(self, network):
        for x in range(1, network.variable_count):
            network.watch(x)
        network.watch_relations()


class ClaimsIdempotence(Sweep):
    idempotent = True


class RetiresEarly(Sweep):
    def propagate(self, network):
        if any(network.size(x) == 1 for x in range(network.variable_count)):
            network.entail()
        return super().propagate(network)


class SkipsFixedVariables(Sweep):
    def arcs(self, network):
        return [(x, y) for x, y in super().arcs(network) if network.size(x) > 1]


class Sizes(Sweep):
    """Sweeps only if a domain has shrunk or a relation has changed."""

    def subscribe(self, network):
        super().subscribe(network)
        self.total, self.stale = Reversible(network, float("inf")), False

    def relation_changed(self, x, y):
        self.stale = True

    def propagate(self, network):
        total = sum(map(network.size, range(network.variable_count)))
        if total >= self.total.value and not self.stale:
            return True
        self.total.value, self.stale = total, False
        return super().propagate(network)


class KeepsSizesOffTheTrail(Sizes):
    def subscribe(self, network):
        super().subscribe(network)
        self.total = type("Plain", (), {"value": float("inf")})()


class Queue(Sweep):
    """Does not ask to be woken for a variable that it has noted already."""

    def subscribe(self, network):
        super().subscribe(network)
        self.noted = set()

    def domain_changed(self, x):
        new = x not in self.noted
        self.noted.add(x)
        return new

    def abandon(self):
        self.noted.clear()

    def propagate(self, network):
        self.noted.clear()
        return super().propagate(network)


class KeepsStaleQueue(Queue):
    def abandon(self):
        pass


class FailsInSubscribe(Chain):
    def subscribe(self, network):
        network.set_min(self.variables[0], network.max(self.variables[0]) + 1)


class IsPreempted(Chain):
    priority = 31

    def subscribe(self, network):
        network.post(Refuses())


class Refuses:
    def subscribe(self, network):
        pass

    def propagate(self, network):
        return False


class BuildsAnother(Chain):
    def __new__(cls, constraint, variables):
        return Chain(constraint, variables)

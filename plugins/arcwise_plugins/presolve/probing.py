"""Tries both values of each two-valued variable, with the propagators that search would use.

A value that fails is removed, and bounds that hold either way hold outright. A variable that is
fixed either way is an alias of the one tried. Savelsbergh, 1994. Only domains and aliases are
taken from the network, so every constraint keeps its form.
"""

from typing import Any

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import Int, Network

from arcwise import Table
from arcwise.plugin import options
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import InfeasibleError


@frozen
class ProbingOptions:
    effort: int = options.integer(20, "work allowed, for each variable of a constraint", minimum=0)
    max_size: int = options.integer(
        20_000, "skips a problem with more variables of constraints and rows of tables", minimum=0
    )


class Probing(Step):
    """Propagates, then tries both values of each two-valued variable."""

    Options = ProbingOptions
    repeats = False  # building a network costs more than all the other steps

    def __init__(self, options: ProbingOptions) -> None:
        self.effort, self.max_size = options.effort, options.max_size

    def apply(self, draft: Any) -> None:
        if len(draft.items) > self.max_size:
            return
        arities = draft.arities()
        rows = sum([len(table.rows) for _, table in draft.others() if type(table) is Table])
        if sum(arities) + rows > self.max_size:
            return
        network = draft.context.network(draft.problem(), "matrices(expressions=false)")
        with network.scope():
            if not network.failed:
                network.open_journal()
                network.maintain(["ac3bit"])
            _require(not network.failed and network.propagate())
            # A propagator wakes about as often as it has variables, and then reads them all.
            call_cost = sum([n * n for n in arities]) // max(sum(arities), 1)
            prober = Prober(network, draft, call_cost)
            prober.probe_all(self.effort * (sum(arities) + 100))
            prober.hand_over()


def _require(consistent: bool) -> None:
    if not consistent:
        raise InfeasibleError


@cython.final
@cython.cclass
class Prober:
    network: Network
    store: Any
    tally: Any
    places: dict[Any, Any]  # by number in the network: the number in the store, for its roots
    call_cost: Int
    work: Int

    def __init__(self, network: Any, draft: Any, call_cost: Int) -> None:
        self.network, self.store, self.tally = network, draft.store, draft.tally
        self.call_cost, self.work = call_cost, 0
        self.places = {
            network.number(variable): x
            for variable, x in draft.store.number.items()
            if x not in draft.store.parents
        }

    def probe_all(self, budget: Any) -> None:
        """The most constrained first, as the budget may not reach the rest."""
        network: Any = self.network
        pairs = [(-len(network.constraints_on(x)), x) for x in self.places if network.size(x) == 2]
        for _, x in sorted(pairs):
            if self.work >= budget:
                break
            if network.size(x) == 2 and self.places[x] not in self.store.parents:
                self.probe(x, network.min(x), network.max(x))

    def hand_over(self) -> None:
        network: Any = self.network
        for x, place in self.places.items():
            if network.size(x) < self.store.variables[place].domain.size:
                self.store.restrict(place, network.intervals(x))

    def probe(self, x: Any, u: Any, v: Any) -> None:
        network: Any = self.network
        self.tally["probes"] += 1
        first = self.consequences(x, u)
        second = None if first is None else self.consequences(x, v)
        if second is None:
            self.tally["failed_values"] += 1
            _require(network.fix(x, v if first is None else u) and network.propagate())
            return
        for y, (a, b) in first.items():
            if y != x and y in second:
                c, d = second[y]
                _require(network.set_min(y, min(a, c)) and network.set_max(y, max(b, d)))
                if a == b and c == d and a != c:  # the line through (u, a) and (v, c)
                    self.store.equate(v - u, self.places[y], a - c, self.places[x], a * v - c * u)
        _require(network.propagate())

    @cython.cfunc
    def consequences(self, x: Any, value: Any) -> Any:
        """The bounds of the variables that x == value changes, or None if it fails."""
        network = self.network
        network.push()
        start: Int = network.journal.length
        calls: Int = network.stats.propagations
        bounds: Any = None
        if network.fix(x, value) and network.propagate():
            bounds = {}
            for i in range(start, network.journal.length):
                change = network.journal.changes + i
                if change.atom.x in self.places:
                    domain = network.domains + change.atom.x
                    bounds[change.atom.x] = domain.min, domain.max
        self.work += network.journal.length - start
        self.work += (network.stats.propagations - calls) * self.call_cost // 4 + 10
        network.pop()
        return bounds

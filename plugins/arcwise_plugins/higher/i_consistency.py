"""i-consistency: every consistent tuple on i - 1 variables extends to any other variable.

A tuple that does not extend to some variable y becomes a nogood. Each y is looked at again only
when its domain, or something that constrains it, has changed. Strong i-consistency settles the
lower levels first, and then needs only the tuples on y's neighbours.
Time O((nd)^i) a sweep, space O((nd)^(i-1)). Freuder, 1978; Cooper, 1989.
"""

from itertools import combinations
from typing import Any

import cython
from cython.cimports.arcwise.compiled import REMOVED, Int, Network, Propagator, Var
from cython.cimports.arcwise_plugins.arc.queue import Queue
from cython.cimports.arcwise_plugins.higher.tuples import Tuples

from arcwise_plugins.higher.settings import IConsistencyOptions


@cython.final
@cython.cclass
class IConsistency(Propagator):
    """i-consistency for any i, plain or strong, on constraints of any arity."""

    Options = IConsistencyOptions
    enforces = "i-consistency"
    exact = True
    idempotent = True
    priority = 20

    options: Any
    tuples: Tuples
    started: cython.bint
    variables: list[int]  # all but the wide ones
    arities: Any
    queues: list[Any]  # for each arity, the variables that its tuples may not extend to

    def __init__(self, options: IConsistencyOptions) -> None:
        self.options = options

    @property
    def covers(self) -> tuple[str, ...]:
        """Without 2-consistency, two variables can be left with values that clash."""
        return ("relations",) if 1 in self.options.arities(2) else ()

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.started, self.queues, self.variables = False, [], []
        for x in range(network.variable_count):
            if not network.is_wide(x):
                self.variables.append(x)
                network.watch(x, REMOVED, x)
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.started:  # put off until cheaper propagators have shrunk the domains
            self.options.require_memory(network)
            self.started = True
            self.tuples, self.arities = Tuples(network), self.options.arities(len(self.variables))
            for _ in self.arities:
                self.queues.append(Queue(network))
            for x in self.variables:
                self.domain_changed(x)
        level = 0
        while level < len(self.queues):
            queue: Queue = self.queues[level]
            if not queue.size:
                level += 1
            elif self.extend_to(network, self.tuples, queue.pop(), self.arities[level]):
                if network.failed:
                    return False
                level = 0
        self.tuples.publish()
        return True

    @cython.cfunc
    def extend_to(self, network: Network, tuples: Tuples, y: Var, arity: Int) -> cython.bint:
        """Forbid the tuples of this arity that do not extend to y. True if there were any."""
        others = tuples.linked(y)
        linked, changed = set(others), False
        if not self.options.strong:
            others = self.variables.copy()
            others.remove(y)
        for scope in combinations(others, arity):
            network.stats.tick(20)
            if (not arity or not linked.isdisjoint(scope)) and tuples.project(scope, y):
                if network.failed:
                    return True
                changed = True
                for x in scope:
                    self.domain_changed(x)
        return changed

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        queue: Queue
        for queue in self.queues:
            queue.push(tag)

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.domain_changed(x)
        self.domain_changed(y)

    @cython.ccall
    def abandon(self) -> None:
        queue: Queue
        for queue in self.queues:
            queue.clear()

"""Forward checking.

After each assignment, removes the values of the future variables that conflict with it, in
order, and stops at the first wipe-out. A wider constraint filters once one variable is left.
Time O(e d^n). Haralick and Elliott, 1980.
"""

import cython
from cython.cimports.arcwise.compiled import Arc, Int, Var, first_position, supports
from cython.cimports.arcwise_plugins.search.driver import DepthFirst


class ForwardChecking(DepthFirst):
    """Forward checking: filters the future variables after each assignment."""

    def start(self) -> None:
        DepthFirst.start(self)
        for number in range(len(self.network.constraints)):
            if self.network.checker(number).arity == 1 and not self.filter_last(number):
                return

    def advance(self) -> cython.bint:
        return not self.network.failed and DepthFirst.advance(self)

    def consistent(self, x: Var) -> cython.bint:
        network, domain = self.network, self.network.domains + x
        for i in range(domain.degree):
            arc = domain.arcs[i]
            if self.future.has(network.arcs[arc].target) and not self.filter_arc(arc):
                return False
        for number in network.constraint_numbers(x):
            checker = network.checker(number)
            left = self.future_count(checker)
            network.revising = -1
            network.blame(checker.scope, checker.arity)
            if left == 1 and not self.filter_last(number):
                return False
            # A wide domain is not filtered ahead, so its value is checked now.
            if left == 0 and domain.bits == cython.NULL and not checker.holds_in(self.assignment):
                self.filtered(x, ~number, True)
                return False
        return True

    def filtered(self, y: Var, constraint: Int, failed: cython.bint) -> None:
        """An arc, or ~number of a constraint, has ruled out values of y: all, if `failed`."""

    def filter_arc(self, arc: Arc) -> cython.bint:
        """Keep the values of the arc's target that go with its source's: one check each."""
        network, relation = self.network, self.network.arcs + arc
        network.revising, y = arc, relation.target
        size = network.domains[y].size
        network.stats.checks += size
        a = first_position(network.domains + relation.source)
        alive = network.keep_positions(y, supports(relation, a))
        if not alive or network.domains[y].size < size:
            self.filtered(y, arc, not alive)
        return alive

    def filter_last(self, number: Int) -> cython.bint:
        """Keep the values of a constraint's one future variable that satisfy it."""
        network, checker, y = self.network, self.network.checker(number), -1
        for i in range(checker.arity):
            if self.future.has(checker.scope[i]):
                y = checker.scope[i]
        value, size = network.min(y), network.size(y)
        while value <= network.max(y) and not network.is_wide(y):
            self.assignment[y] = value
            if not checker.holds_in(self.assignment) and not network.remove(y, value):
                self.filtered(y, ~number, True)
                return False
            value = network.next_value(y, value)
        if network.size(y) < size:
            self.filtered(y, ~number, False)
        return True

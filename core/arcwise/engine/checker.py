"""Tests tuples against a constraint, by its meaning."""

from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Cells, Words, set_bit
from cython.cimports.arcwise.engine.domains import Domains
from cython.cimports.arcwise.engine.trail import resize
from cython.cimports.libc.stdlib import free

from arcwise.model.constraint import Constraint, Intension, Predicate


class Checker:
    def __init__(self, network: Domains, constraint: Constraint) -> None:
        variables = constraint.scope
        self._network, self.constraint, self.arity = network, constraint, len(variables)
        self.scope = cython.cast(Cells, resize(cython.NULL, 0, 16 * self.arity + 8))
        self.values = self.scope + self.arity
        # A user's function or values go the longer way, which explains any error they raise.
        terms = () if isinstance(constraint, Intension | Predicate) else constraint.terms
        self._direct = len(terms) == self.arity > 0
        for i in range(self.arity):
            self.scope[i] = network.number(variables[i])
            domain = variables[i].domain
            if self._direct and (terms[i] is not variables[i] or domain.labels or domain.coded):
                self._direct = False

    def __dealloc__(self) -> None:
        free(self.scope)

    def holds(self) -> cython.bint:
        """Test `values`, and count one check."""
        self._network.stats.checks += 1
        return self.evaluate()

    def holds_in(self, assignment: Cells) -> cython.bint:
        """Test the values that `assignment` has by variable, and count one check."""
        for i in range(self.arity):
            self.values[i] = assignment[self.scope[i]]
        return self.holds()

    def tabulate(self, rows: Words) -> cython.int:
        """Set the bit of each allowed pair of initial values of a binary constraint."""
        first, second = self._network.domains + self.scope[0], self._network.domains + self.scope[1]
        for a in range(first.capacity):
            for b in range(second.capacity):
                self.values[0], self.values[1] = first.values[a], second.values[b]
                if self.evaluate():
                    set_bit(rows + a * second.words, b)
        return 0

    def evaluate(self) -> cython.bint:
        """`holds`, uncounted: what a faster checker replaces."""
        network = self._network
        if self._direct:
            network.stats.tick(500 + 20 * self.arity)
            return self.constraint.holds([self.values[i] for i in range(self.arity)])
        network.stats.poll()  # there is no telling how long a user's function takes
        assignment = {}
        for i in range(self.arity):
            x = self.scope[i]
            assignment[network._variables[x]] = network.decode(x, self.values[i])
        return self.constraint.satisfied_by(assignment)


def make_checker(network: Domains, constraint: Any) -> Checker:
    """One that a plugin has for this constraint, or else one that goes by its meaning."""
    checker: Any = network.context.default("checker")(network, constraint)
    return Checker(network, constraint) if checker is None else checker

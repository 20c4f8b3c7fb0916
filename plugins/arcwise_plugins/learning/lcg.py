"""Lazy clause generation: search that learns a clause from each conflict, and jumps back by it.

The loop is that of a SAT solver. The propagators take the place of unit propagation, and are
asked for their reasons only when a conflict needs them. Ohrimenko, Stuckey and Codish, 2009.
"""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    ABOVE,
    DIFFERENT,
    EQUAL,
    FALSE,
    OPEN,
    Int,
    Literal,
    Literals,
    Network,
    Vector,
    negation,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.clauses.store import ClauseStore
from cython.cimports.arcwise_plugins.learning.analysis import Analysis
from cython.cimports.arcwise_plugins.learning.branching import Branching
from cython.cimports.arcwise_plugins.learning.database import Database
from cython.cimports.arcwise_plugins.learning.reasons import Reasons
from cython.cimports.arcwise_plugins.search.chooser import tiers_of
from cython.cimports.arcwise_plugins.search.driver import Search
from cython.cimports.arcwise_plugins.search.gallop import Gallop
from cython.cimports.arcwise_plugins.search.objective import ObjectiveBound
from cython.cimports.arcwise_plugins.search.restarts import Restarts

from arcwise import plugin
from arcwise_plugins.learning._options import LcgOptions


@cython.final
@cython.cclass
class Lcg(Search):
    """Learns a clause from each conflict, through any propagators."""

    Options = LcgOptions
    optimises = True

    on_clause = cython.declare(object, visibility="public")  # for tests: gets each learned clause
    store: ClauseStore
    reasons: Reasons
    analysis: Analysis
    database: Database
    branching: Branching
    restarts: Restarts
    bound: ObjectiveBound
    gallop: Gallop
    literals: Vector  # the clause being made
    shown: Any  # the variables that tell solutions apart, if not all do
    assumptions: list[Any]
    assumed: Int  # how many of them hold
    core: Any
    consistent: cython.bint
    at_solution: cython.bint
    is_observed: cython.bint
    conflicts: Int
    learned_literals: Int

    @property
    def tabulator(self) -> Any:
        return self.options.tabulator

    def assuming(self, network: Network, assumptions: Iterable[Any]) -> tuple[Any, Any]:
        """A solution in which the literals hold, and None; or None, and some that none allows."""
        self.assumptions = [plugin.Literal(*literal) for literal in assumptions]
        try:
            for x, op, value in self.assumptions:
                network.size(x)  # refuses what is not a variable
                if not EQUAL <= op <= ABOVE or abs(value) > plugin.MAX_VALUE:
                    raise ValueError(f"{(x, op, value)} is not a literal")
            solutions: Any = self.solutions(network)
            found = next(solutions, None)
            solutions.close()
        finally:
            self.assumptions = []
        return found, self.core if found is None else None

    @cython.cfunc
    def start(self) -> None:
        network, options = self.network, self.options
        network.open_journal()
        self.store, self.reasons = network.shared(ClauseStore), Reasons(network)
        self.database = Database(network, self.store, options.max_clauses)
        self.restarts = Restarts(options.restarts, options.cutoff, options.growth)
        self.bound, self.gallop = ObjectiveBound(network), Gallop(True, True)
        self.literals, self.core, self.assumed = Vector(cython.NULL, 0, 0), [], 0
        self.assumptions, self.at_solution = self.assumptions or [], False
        self.is_observed = bool(network.context.observers)
        network.maintain(options.propagator)
        self.bound.impose()
        self.consistent = network.propagate()
        if self.consistent:
            tiers = tiers_of(network)
            self.shown = tiers[0] if len(tiers) > 1 else None
            self.analysis = Analysis(network, self.reasons)
            self.branching = Branching(network, options)
            self.branching.last_atoms = self.analysis.last_atoms

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.bint:
        try:
            if self.at_solution and not self.leave_solution():
                return False
            self.at_solution = self.search()
            return self.at_solution
        finally:
            self.report()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def search(self) -> cython.bint:
        while True:
            while not self.consistent:
                if not self.learn():
                    return False
            self.database.reduce_if_full()
            if self.restarts.is_due():
                self.restart()
            elif self.assumed < len(self.assumptions):
                if not self.assume():
                    return False
            elif self.gallop.due:
                self.demand_more()
            else:
                decision = self.branching.choose()
                if decision.x < 0:
                    return True
                self.decide(decision)

    @cython.cfunc
    def decide(self, decision: Literal) -> None:
        network = self.network
        network.append(cython.address(self.reasons.decisions), network.journal.length)
        network.decide(decision.x, decision.op, decision.value)
        self.consistent = network.propagate()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def learn(self) -> cython.bint:
        """Turn the failure into a clause, and assert it. False if it needs no decision."""
        analysis = self.analysis
        if not self.reasons.decisions.size:
            return False
        self.branching.failed()
        self.reasons.cite_failure()
        if not analysis.analyse():
            return False
        self.branching.learned(cython.address(analysis.involved))
        self.literals.size = 0
        for i in range(analysis.clause.size):
            self.append(negation(analysis.marks[analysis.clause.items[i]].needed))
        self.conflicts += 1
        self.learned_literals += analysis.clause.size
        self.gallop.failures += 1
        self.restarts.failed()
        if self.on_clause is not None:
            listener: Any = self.on_clause
            listener(self.listed())
        if self.is_observed:
            depth = self.network.journal.root + analysis.backjump_level
            self.network.announce_clause(self.listed(), depth)
        self.backjump(analysis.backjump_level)
        self.assert_clause(analysis.glue)
        return True

    @cython.cfunc
    def backjump(self, level: Int) -> None:
        decisions = cython.address(self.reasons.decisions)
        if decisions.size > level:
            self.branching.leaving(decisions.items[level])
        while decisions.size > level:
            self.network.pop()
            decisions.size -= 1
        self.store.backjumped()
        self.assumed = 0

    @cython.cfunc
    def assert_clause(self, glue: Int) -> None:
        literals = cython.cast(Literals, self.literals.items)
        if self.literals.size == 3:
            self.network.apply(literals[0].x, literals[0].op, literals[0].value)
        else:
            self.database.add(literals, self.literals.size // 3, glue)
        self.consistent = self.network.propagate()

    @cython.cfunc
    def restart(self) -> None:
        self.backjump(0)
        self.restarts.restarted()
        self.branching.restarted()
        self.network.stats.restarts += 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def assume(self) -> cython.bint:
        """Take the next assumption. False, with a core, if the earlier ones rule it out."""
        given = self.assumptions[self.assumed]
        literal, network = to_literal(given), self.network
        truth = network.truth(literal)
        self.assumed += 1
        if truth == OPEN:
            self.decide(literal)
        elif truth == FALSE:
            self.reasons.past.rewind(network.journal.length)
            self.reasons.past.cite(literal.x, literal.op ^ 1, literal.value)
            for level in self.analysis.decisions_behind():
                atom: Literal = network.journal.changes[
                    self.reasons.decisions.items[level - 1]
                ].atom
                self.core.append(plugin.Literal(atom.x, atom.op, atom.value))
            self.core.append(given)
        return truth != FALSE

    @cython.cfunc
    def demand_more(self) -> None:
        domain, self.gallop.due = self.network.domains + self.bound.x, False
        stride = self.gallop.stride(domain.max - domain.min)
        if stride > 0:
            self.decide(self.bound.ahead_by(stride))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def leave_solution(self) -> cython.bint:
        """Demand a better one, or another. False if there can be none."""
        network, decisions = self.network, self.reasons.decisions
        self.at_solution, self.literals.size = False, 0
        if self.bound.x >= 0:
            self.bound.improve_on(network.min(self.bound.x))
            self.gallop.improved()
            self.branching.solved()
            self.backjump(0)
            self.bound.impose()
        elif self.shown is not None:
            clause = [(x, DIFFERENT, network.min(x)) for x in self.shown]
            self.backjump(0)
            self.store.add([clause])
        elif decisions.size:
            for level in range(decisions.size - 1, -1, -1):
                self.append(negation(network.journal.changes[decisions.items[level]].atom))
            self.backjump(decisions.size - 1)
            self.assert_clause(0)
            return True
        else:
            return False
        self.consistent = network.propagate()
        return True

    @cython.cfunc
    def append(self, literal: Literal) -> None:
        self.network.append(cython.address(self.literals), literal.x)
        self.network.append(cython.address(self.literals), literal.op)
        self.network.append(cython.address(self.literals), literal.value)

    @cython.cfunc
    def listed(self) -> list[Any]:
        items = self.literals.items
        return [
            plugin.Literal(items[i], items[i + 1], items[i + 2])
            for i in range(0, self.literals.size, 3)
        ]

    @cython.cfunc
    def report(self) -> None:
        stats, reasons = self.network.stats, self.reasons
        stats.nogoods += self.conflicts
        stats.add("conflicts", self.conflicts)
        stats.add("learned_literals", self.learned_literals)
        stats.add("reasons_by_scope", reasons.by_scope)
        stats.add("reasons_by_decisions", reasons.by_decisions)
        if self.conflicts:
            mean = stats.extra["learned_literals"] / stats.extra["conflicts"]
            self.network.context.report(mean_clause_length=round(mean, 1))
        self.conflicts = self.learned_literals = reasons.by_scope = reasons.by_decisions = 0

"""The network: domains and relations, the propagators posted on them, and the fixpoint loop.

`arcwise.protocols.Network` documents the methods that plugins call.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from types import FunctionType
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.arcwise.engine.bits import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    REMOVED,
    VALUES,
    Cells,
    Int,
    Value,
    Var,
    allows,
    first_position,
    lowest_bit,
)
from cython.cimports.arcwise.engine.bus import PRIORITIES, Slot, SlotPtr, Subscriber
from cython.cimports.arcwise.engine.checker import Checker, make_checker
from cython.cimports.arcwise.engine.relations import Relations

from arcwise.engine.posting import Posted, Poster
from arcwise.engine.tabulation import Tabulator
from arcwise.model.constraint import Constraint
from arcwise.model.expression import Term, Variable
from arcwise.model.problem import Problem

if TYPE_CHECKING:
    from arcwise.context import Context


class Propagator(Subscriber):
    """The compiled base class. A Python subclass may override any of its methods."""

    def subscribe(self, network: Network) -> None:
        """Say what wakes it, and set up its state."""

    def propagate(self, network: Network) -> cython.bint:
        """Remove what cannot be part of a solution. False if there is none."""
        raise NotImplementedError(f"{type(self).__name__} has no propagate method")


class Network(Relations):
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        revising: int
        suspects: Cells
        suspect_count: int
        _confirmed: Cells
        _posting: Any

        def note_revision(self, arc: int) -> int: ...
        def note_path(self, i: int, k: int, j: int) -> int: ...
        def blame(self, variables: Cells, count: int) -> None: ...

    def __init__(self, problem: Problem, context: Context) -> None:
        Relations.__init__(self, problem.variables, context)
        self.problem, self.revising = problem, -1
        self.best: int | None = None
        self.incumbent: Sequence[int] | None = None
        self._posted: list[Posted] = []
        self._poster = Poster(self)
        self.constraints: list[Constraint] = []
        self._checkers: list[Any] = []
        self._constraints_on: list[list[int]] = [[] for _ in range(self.variable_count)]
        for constraint in Tabulator(self).merge(problem.constraints):
            self.add(constraint)

    # Constraints

    def add(self, constraint: Constraint) -> None:
        for variable in constraint.scope:
            self._constraints_on[self.number(variable)].append(len(self.constraints))
        self.constraints.append(constraint)
        self._checkers.append(None)
        self._confirmed = cython.NULL
        if not constraint.scope and not constraint.satisfied_by({}):
            self.trail.write(cython.address(self.failed), True)

    def constraints_on(self, x: Var) -> list[int]:
        return self._constraints_on[x] if x < self.variable_count else []

    def checker(self, number: Int) -> Checker:
        if self._checkers[number] is None:
            self._checkers[number] = make_checker(self, self.constraints[number])
        checker: Checker = self._checkers[number]
        return checker

    def satisfies(self, number: Int, values: Sequence[int]) -> bool:
        checker = self.checker(number)
        if len(values) != checker.arity:
            raise ValueError(f"{checker.constraint} takes {checker.arity} values")
        for i in range(checker.arity):
            checker.values[i] = values[i]
        return checker.holds()

    def solution(self) -> list[int]:
        return [self.domains[x].min for x in range(self.variable_count)]

    def confirm(self) -> None:
        """Only what involves a value that changed since the last call is tested again."""
        count, domains = self.variable_count, self.domains
        first: cython.bint = self._confirmed == cython.NULL
        if first:
            self._confirmed = self._root_arena.allocate(3 * count)
        last, changed, position = (
            self._confirmed,
            self._confirmed + count,
            self._confirmed + 2 * count,
        )
        for x in range(count):
            changed[x] = first or last[x] != domains[x].min or domains[x].size != 1
            last[x], position[x] = domains[x].min, first_position(domains + x)
        for x in range(count):
            if not changed[x]:
                continue
            right: cython.bint = domains[x].size == 1
            for i in range(domains[x].degree):
                arc = self.arcs + domains[x].arcs[i]
                right &= allows(arc, position[x], position[arc.target])
            for number in self._constraints_on[x]:
                checker = self.checker(number)
                earliest = x
                for i in range(checker.arity):
                    y = checker.scope[i]
                    checker.values[i] = last[y]
                    earliest = min(earliest, y) if changed[y] else earliest
                right = right and (earliest < x or checker._evaluate())
            if not right:
                self._confirmed = cython.NULL
                raise RuntimeError(f"a wrong solution was counted: see {self.variable(x)}")
        if self._bus.announcer is not None:
            values = [self.decode(x, last[x]) for x in range(count)]
            self._bus.announcer.solution(dict(zip(self._variables, values, strict=False)))

    # Propagators

    def maintain(self, propagators: Iterable[Any] = ()) -> None:
        self._poster.maintain(propagators)

    def enforce(self, constraint: Any) -> None:
        self._poster.enforce(constraint)

    def operand(self, term: Term) -> int:
        return self._poster.operand(term)

    def auxiliary(self, domain: Iterable[Hashable], decision: bool = False) -> Variable:
        variable = Variable(f"_{self.total_count}", domain)
        self._poster.decisions[self._add_variable(variable, self._arena)] = decision
        return variable

    def is_decision(self, x: Var) -> bool:
        return self._poster.decisions.get(x, True)

    def post(
        self, plugin: Any, constraint: Constraint | None = None, variables: Sequence[int] = ()
    ) -> None:
        propagator: Propagator = _compiled(plugin)
        priority: Int = getattr(plugin, "priority", 8)
        if not 0 <= priority < PRIORITIES:
            raise ValueError(f"a priority lies between 0 and {PRIORITIES - 1}, not {priority}")
        slot = cython.cast(SlotPtr, self.allocate(cython.sizeof(Slot) // 8 + len(variables)))
        slot.subscriber, slot.priority = cython.cast(cython.p_void, propagator), priority
        slot.idempotent = getattr(plugin, "idempotent", False)
        slot.number, slot.arity = len(self._posted), len(variables)
        slot.scope = cython.cast(Cells, slot + 1)
        for i in range(slot.arity):
            slot.scope[i] = variables[i]
            self._domain(slot.scope[i])
        self._posted.append(Posted(plugin, constraint, propagator))
        self.stats.tick(1000)
        outer, self._posting = self._posting, slot
        try:
            propagator.subscribe(self)
        finally:
            self._posting = outer
        self._bus.schedule(slot)

    def watch(self, x: Var, on: cython.int = REMOVED, tag: cython.int = -1) -> None:
        slot = self._subscribing()
        self._domain(x)
        if on & VALUES:
            on |= REMOVED
            self._bus.wants_values = slot.informed = True
        slot.informed |= tag >= 0
        self._bus.watch(self._bus.by_variable + x, slot, on, tag)

    def watch_domains(self, on: cython.int = REMOVED) -> None:
        for x in range(self.variable_count):
            self.watch(x, on, x)

    def watch_relations(self, pairs: cython.bint = False) -> None:
        slot = self._subscribing()
        slot.informed = True
        self._bus.wants_pairs |= pairs
        self._bus.watch(cython.address(self._bus.on_relations), slot, VALUES * pairs, -1)

    def watcher_count(self, x: Var) -> Int:
        self._domain(x)
        count: Int = self._bus.by_variable[x].ends[2]
        return count

    def entail(self) -> None:
        if self._bus.running != cython.NULL:
            self.trail.write(cython.address(self._bus.running.entailed), True)

    def propagate(self) -> cython.bint:
        bus, stats = self._bus, self.stats
        outer = bus.running
        ceiling = bus.ceiling if outer == cython.NULL else min(bus.ceiling, outer.priority)
        while bus.waiting and not self.failed:
            slot = bus.take(ceiling)
            if slot == cython.NULL:
                break
            if slot.entailed:
                continue
            bus.running, self.revising = slot, -1
            self.blame(slot.scope, slot.arity)
            stats.propagations += 1
            stats.tick(10 + slot.arity)
            if not cython.cast(Propagator, slot.subscriber).propagate(self) or self.failed:
                if not self.failed:
                    self.wipe_out(-1)
                if slot.informed:
                    cython.cast(Propagator, slot.subscriber).abandon()
        bus.running = outer
        if self.failed:
            stats.failures += outer == cython.NULL
            if bus.waiting:
                bus.flush(ceiling)
        return not self.failed

    def culprits(self) -> list[int]:
        if self.revising >= 0:
            return [self.arcs[self.revising].source, self.arcs[self.revising].target]
        return [self.suspects[i] for i in range(self.suspect_count)]

    # Search

    @property
    def depth(self) -> int:
        return self.trail.depth

    def scope(self, keep: bool = False) -> Any:
        from arcwise.engine.scope import Scope

        return Scope(self, keep)

    def push(self) -> None:
        bus = self._bus
        ceiling = min(bus.ceiling, lowest_bit(bus.waiting)) if bus.waiting else bus.ceiling
        if bus.running != cython.NULL:
            ceiling = min(ceiling, bus.running.priority)
        elif bus.waiting and not self.failed:
            raise RuntimeError("propagators are waiting: call propagate() before push()")
        self.trail.push()
        if ceiling < bus.ceiling:  # a probe: whoever has work pending must not hear of it
            self.trail.write(cython.address(bus.ceiling), ceiling)
        if bus.announcer is not None:
            bus.announcer.push()

    def pop(self) -> None:
        if self.trail.depth == 0:
            raise RuntimeError("pop() without a push()")
        if self._bus.waiting:
            self._bus.flush(self._bus.ceiling)
        self.trail.pop()
        self.revising, self.suspect_count, self.wiped_out = -1, 0, -1
        if self._bus.announcer is not None:
            self._bus.announcer.pop()

    def decide(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        self.stats.count_node()
        self.push()
        if self._bus.announcer is not None:
            self._bus.announcer.decision(x, op, value, False)
        return self.apply(x, op, value)

    def refute(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        if self._bus.announcer is not None:
            self._bus.announcer.decision(x, op ^ 1, value, True)
        return self.apply(x, op ^ 1, value)

    def apply(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        if op == EQUAL:
            return self.fix(x, value)
        if op == DIFFERENT:
            return self.remove(x, value)
        return self.set_max(x, value) if op == AT_MOST else self.set_min(x, value + 1)

    # Observers

    def observe(self, observers: Sequence[Any]) -> None:
        from arcwise.events import Announcer

        self._bus.announcer = Announcer(self, observers)

    def revise(self, x: Var, y: Var, through: Var = -1) -> None:
        arc = self.arc_between(x, y)
        if through < 0 and arc >= 0:
            self.note_revision(arc)
        else:
            self.note_path(x, through, y)

    def to_problem(self) -> Problem:
        from arcwise.engine.snapshot import to_problem

        return to_problem(self)

    def _running(self) -> Posted | None:
        return None if self._bus.running == cython.NULL else self._posted[self._bus.running.number]

    def _announcer(self) -> Any:
        return self._bus.announcer

    def _announce_revision(self, i: Var, k: Var, j: Var) -> cython.int:
        self._bus.announcer.revision([i, j] if k < 0 else [i, k, j])
        return 0

    def _subscribing(self) -> SlotPtr:
        slot = self._posting if self._posting != cython.NULL else self._bus.running
        if slot == cython.NULL:
            raise RuntimeError("only a propagator can watch, from its subscribe() or propagate()")
        return slot


def _compiled(plugin: Any) -> Any:
    if isinstance(plugin, Propagator) and not isinstance(type(plugin).propagate, FunctionType):
        return plugin
    from arcwise.engine.plain import PlainPropagator

    return PlainPropagator(plugin)

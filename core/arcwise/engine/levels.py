"""The levels of search, and the terms on which Python code has the network.

The engine lends the network for each call into Python. The borrower cannot pop what it did not
push, must close what it opened, and changes domains only if its role is to.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.engine.bits import ABOVE, EQUAL, Int, Value, Var, lowest_bit
from cython.cimports.arcwise.engine.constraints import Constraints

from arcwise.errors import ArcwiseError, PluginError
from arcwise.model.expression import Variable

if not cython.compiled:  # declared in the .pxd
    EXTEND, NARROW, PROBE, READ = range(4)
    Loan: TypeAlias = Any


class Levels(Constraints):
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _floor: int
        _sealed: bool
        _interrupted: int
        _calls: int
        _callback: Any
        _tags: Any
        _poster: Any

        def _lend(self, lock: int) -> Loan: ...
        def _reclaim(self, loan: Loan) -> bool: ...

    def __init__(self, variables: Iterable[Variable], context: Any) -> None:
        Constraints.__init__(self, variables, context)
        self._scopes: list[Any] = []
        self._posted: list[Any] = []

    @property
    def depth(self) -> int:
        return self.trail.depth

    def push(self) -> None:
        bus = self._bus
        if self._lock == READ or self._interrupted:
            self._require_sound()
        ceiling = min(bus.ceiling, lowest_bit(bus.waiting)) if bus.waiting else bus.ceiling
        if bus.running != cython.NULL:
            ceiling = min(ceiling, bus.running.priority)
        elif bus.waiting and not self.failed and ceiling < bus.ceiling:
            raise RuntimeError("propagators are waiting: call propagate() before push()")
        self.trail.push()
        if self._lock:
            self.trail.write(cython.address(self._lock), NARROW)
        if ceiling < bus.ceiling:  # a probe: whoever has work pending must not hear of it
            self.trail.write(cython.address(bus.ceiling), ceiling)
        if bus.announcer is not None:
            bus.announcer.push()

    def pop(self) -> None:
        if self.trail.depth <= self._floor:
            raise RuntimeError("pop() without a push()")
        self._undo_level()

    def decide(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        self._domain(x)
        require_operator(op)
        self.stats.count_node()
        self.push()
        if self._bus.announcer is not None:
            self._bus.announcer.decision(x, op, value, False)
        return self.apply(x, op, value)

    def refute(self, x: Var, op: cython.int, value: Value) -> cython.bint:
        self._writable(x)
        require_operator(op)
        if self._bus.announcer is not None:
            self._bus.announcer.decision(x, op ^ 1, value, True)
        return self.apply(x, op ^ 1, value)

    def _undo_level(self) -> None:
        try:
            if self._bus.waiting:
                self._bus.flush(self._bus.ceiling)
        finally:
            self.trail.pop()
            self._forget_cause()
            if self.journal is not None:
                self.journal._cut()
        if self._bus.announcer is not None:
            self._revision = None
            self._bus.announcer.pop()

    def _unwind(self, scopes: Int, depth: Int) -> cython.bint:
        while len(self._scopes) > scopes:
            self._scopes[-1].__exit__()
        while self.trail.depth > depth:
            self._undo_level()
        return True

    def _require_sound(self) -> None:
        if self._lock == READ:
            self._require_unlocked()
        if self._interrupted:
            raise RuntimeError("an error cut propagation short on this level: pop() it first")


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def require_operator(op: cython.int) -> cython.int:
    if not EQUAL <= op <= ABOVE:
        raise ValueError(f"{op} is none of EQUAL, DIFFERENT, AT_MOST and ABOVE")
    return 0


def call_lending(network: Levels, lock: Int, plugin: Any, method: Any, arguments: Any) -> Any:
    """Call a method of a plugin written in Python."""
    loan, finished = network._lend(lock), False
    network._calls += 1
    try:
        answer = method(*arguments)
        finished = True
    finally:
        try:
            tidy = network._reclaim(loan)
        finally:
            network._calls -= 1
        if lock == READ and not finished:  # the others who watch the change never heard of it
            network.trail.write(cython.address(network._interrupted), True)
    if not tidy:
        raise PluginError(f"{describe(network, plugin)} returned with a level or a scope open")
    return answer


def describe(network: Any, plugin: Any) -> str:
    return str(network.context.registry.describe(type(plugin)))


def notify(network: Levels, observer: Any, listener: Callable[[Any], object], event: Any) -> None:
    try:
        call_lending(network, READ, observer, listener, (event,))
    except ArcwiseError:
        raise
    except Exception as error:
        name = getattr(observer, "__qualname__", None)
        culprit = f"the observer {name!r}" if name else describe(network, observer)
        raise PluginError(f"{culprit} raised {error!r}") from error

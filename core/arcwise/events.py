"""The events that observers get. With no observer, none of this is even imported."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen

from arcwise.engine.levels import notify
from arcwise.engine.snapshot import current_domain
from arcwise.model.constraint import Constraint
from arcwise.model.domain import Domain
from arcwise.model.expression import Variable

_RELATIONS = ("==", "!=", "<=", ">")


@frozen(eq=False)
class Cause:
    """Who made a change. A strategy's own changes have no propagator."""

    name: str
    propagator: Any = None
    constraint: Constraint | None = None
    revision: tuple[Variable, ...] = ()


@frozen(eq=False)
class Event:
    """The base of all that an observer gets."""

    depth: int
    """How many levels of search or probing are open."""


@frozen(eq=False)
class NetworkBuilt(Event):
    """A network has been built. The events that follow are about it."""

    network: Any


@frozen(eq=False)
class Revision(Event):
    """An arc (i, j) or a path (i, k, j) is about to be revised."""

    variables: tuple[Variable, ...]
    cause: Cause


@frozen(eq=False)
class DomainChanged(Event):
    """A variable has lost values."""

    variable: Variable
    removed: Domain
    remaining: Domain
    bounds_moved: bool
    fixed: bool
    cause: Cause


@frozen(eq=False)
class RelationChanged(Event):
    """A binary relation has lost pairs, or its edge has been added."""

    variables: tuple[Variable, Variable]
    removed: tuple[tuple[Any, Any], ...]
    edge_added: bool
    cause: Cause


@frozen(eq=False)
class Decision(Event):
    """`variable relation value` is tried on a new level or, once refuted, holds on this one."""

    variable: Variable
    relation: str
    value: Any
    refutation: bool


@frozen(eq=False)
class Backtrack(Event):
    """Everything done deeper than `depth` is undone."""


@frozen(eq=False)
class ClauseLearned(Event):
    """One of the literals must hold. Search goes back to `backjump_depth`, to assert the first."""

    literals: tuple[tuple[Variable, str, Any], ...]
    """Each is a variable, a relation and a value, as in a `Decision`."""
    backjump_depth: int


@frozen(eq=False)
class WipeOut(Event):
    """A failure: `variable` lost its last value or, if it is None, a propagator gave up."""

    variable: Variable | None
    cause: Cause


@frozen(eq=False)
class SolutionFound(Event):
    """Search has reached a solution."""

    values: dict[Variable, Any]


class Announcer:
    """Turns the engine's notifications into events."""

    def __init__(self, network: Any, observers: Sequence[Any]) -> None:
        self.network = network
        self.listeners = [(one, getattr(one, "notify", one)) for one in observers]
        self.known: dict[Variable, Domain] = {}
        self.undo: list[list[tuple[Variable, Domain]]] = [[]]
        self.pairs: list[tuple[int, int]] = []
        self.emit(NetworkBuilt(0, network))

    def emit(self, event: Event) -> None:
        for observer, listener in self.listeners:
            notify(self.network, observer, listener, event)

    def push(self) -> None:
        self.undo.append([])

    def pop(self) -> None:
        self.known.update(reversed(self.undo.pop()))
        self.emit(Backtrack(self.network.depth))

    def revision(self) -> None:
        cause = self._cause()
        self.emit(Revision(self.network.depth, cause.revision, cause))

    def domain_changed(self, x: int) -> None:
        variable, now = self.network.variable(x), current_domain(self.network, x)
        before = self.known.get(variable, variable.domain)
        self.undo[-1].append((variable, before))
        self.known[variable] = now
        moved, depth = before.bounds != now.bounds, self.network.depth
        gone = _difference(before, now)
        self.emit(DomainChanged(depth, variable, gone, now, moved, now.size == 1, self._cause()))

    def pair_removed(self, v: int, w: int) -> None:
        self.pairs.append((v, w))

    def relation_changed(self, x: int, y: int, added: bool) -> None:
        network, pairs, self.pairs = self.network, self.pairs, []
        removed = tuple((network.decode(x, v), network.decode(y, w)) for v, w in pairs)
        variables = network.variable(x), network.variable(y)
        self.emit(RelationChanged(network.depth, variables, removed, added, self._cause()))

    def decision(self, x: int, op: int, code: int, refutation: bool) -> None:
        network, relation = self.network, _RELATIONS[op]
        if relation in ("<=", ">") and network.variable(x).domain.labels:
            # A split may fall between two values' codes; the lower value makes the same split.
            code = max(network.previous_value(x, code + 1), network.min(x))
        value = network.decode(x, code)
        self.emit(Decision(network.depth, network.variable(x), relation, value, refutation))

    def clause(self, literals: Sequence[tuple[int, int, int]], backjump_depth: int) -> None:
        network, shown = self.network, []
        for x, op, code in literals:
            variable = network.variable(x)
            if op > 1 and variable.domain.labels:  # a bound may fall between two values' codes
                codes = sorted(map(network.encode, variable.domain))
                code = max([codes[0], *(other for other in codes if other <= code)])
            shown.append((variable, _RELATIONS[op], network.decode(x, code)))
        self.emit(ClauseLearned(network.depth, tuple(shown), backjump_depth))

    def wipe_out(self, x: int) -> None:
        variable = self.network.variable(x) if x >= 0 else None
        self.emit(WipeOut(self.network.depth, variable, self._cause()))

    def solution(self, values: dict[Variable, Any]) -> None:
        self.emit(SolutionFound(self.network.depth, values))

    def _cause(self) -> Cause:
        (posted, numbers), context = self.network._cause(), self.network.context
        revision = tuple(map(self.network.variable, numbers))
        if posted is None:
            return Cause(context.stage_name, revision=revision)
        name = context.registry.describe(type(posted.plugin)).name
        return Cause(name, posted.plugin, posted.constraint, revision)


def _difference(before: Domain, after: Domain) -> Domain:
    if before.labels:
        return Domain.of([value for value in before if value not in after])
    # `after` lies within `before`, so the edges of the difference are those not in both.
    edges = [{e for low, high in d.intervals for e in (low, high + 1)} for d in (before, after)]
    changes = sorted(edges[0] ^ edges[1])
    gone = tuple((a, b - 1) for a, b in zip(changes[::2], changes[1::2], strict=True))
    return evolve(before, intervals=gone)

"""An observer that turns events into steps, each with what it changed."""

from typing import Any

from attrs import define, field

from arcwise import ArcwiseError, Domain, Variable
from arcwise.plugin import (
    Backtrack,
    Cause,
    ClauseLearned,
    Decision,
    DomainChanged,
    Event,
    NetworkBuilt,
    RelationChanged,
    Revision,
    SolutionFound,
    WipeOut,
)

MOST_VALUES = 32
"""A larger domain is shown as text, and its relations not as matrices."""
_MOST_QUEUED = 8
_MOST_LITERALS = 12
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤"}
_MOST_VARIABLES = 200


class CapReachedError(ArcwiseError):
    """Ends a run that has filled the trace."""


@define
class Step:
    kind: str
    who: str
    action: str
    depth: int = 0
    focus: list[str] = field(factory=list)
    went: list[str] = field(factory=list)
    queue: str = ""
    failed: bool = False
    node: int = 0
    """Where in the search tree it happens."""
    changes: list[list[Any]] = field(factory=list)
    """For the page to replay: ["network", ...], ["domain", ...], ["pair", ...] or ["edge", ...]."""


class Recorder:
    def __init__(self, most_steps: int) -> None:
        self.most_steps, self.capped = most_steps, False
        self.steps: list[Step] = []
        self.tree: list[dict[str, Any]] = [{"parent": None, "label": "", "step": 0}]
        self._network: Any = None
        self._cause: Cause | None = None
        self._jump = 0
        self._path: list[tuple[int, int]] = [(0, 0)]
        self._domains: dict[Variable, Domain] = {}
        self._undo: list[tuple[int, list[Any], Variable | None, Domain | None]] = []

    def notify(self, event: Event) -> None:
        if self.capped:
            return
        match event:
            case NetworkBuilt():
                self._start(event.network)
            case Revision():
                names = list(map(str, event.variables))
                self._add(event, "revise", f"revise ({', '.join(names)})", event.cause, names)
            case DomainChanged():
                self._domain_changed(event)
            case RelationChanged():
                self._relation_changed(event)
            case Decision():
                self._decide(event)
            case ClauseLearned():
                self._learn(event)
            case Backtrack():
                self._backtrack(event)
            case WipeOut():
                step = self._step_of(event, event.cause)
                step.went.append("failure" if event.variable is None else f"{event.variable} empty")
                step.failed = True
            case SolutionFound():
                values = ", ".join(f"{x} = {value}" for x, value in event.values.items())
                self._add(event, "solution", f"solution: {values[:300]}")

    def _add(
        self,
        event: Event,
        kind: str,
        action: str,
        cause: Cause | None = None,
        focus: list[str] | None = None,
    ) -> Step:
        # A backtrack may be the run cleaning up after itself, which must not be cut short.
        if len(self.steps) >= self.most_steps and kind != "backtrack":
            self.capped = True
            raise CapReachedError
        who = cause.name if cause else self._network.context.stage_name
        step = Step(kind, who, action, event.depth, focus or [], node=self._path[-1][1])
        if cause and hasattr(cause.propagator, "pending"):
            step.queue = self._queue_text(list(cause.propagator.pending()))
        self._cause = cause
        self.steps.append(step)
        return step

    def _step_of(self, event: Event, cause: Cause) -> Step:
        """The step under way if this has the same cause; else a new one."""
        last, step = self._cause, self.steps[-1]
        if last is None and cause.propagator is None and step.kind in ("decide", "refute"):
            return step
        same = last and last.propagator is cause.propagator and last.constraint is cause.constraint
        if same and step.depth == event.depth:
            return step
        if cause.constraint is None:
            return self._add(event, "filter", "filter", cause)
        scope = list(map(str, cause.constraint.scope))
        return self._add(
            event, "filter", cause.constraint.label or str(cause.constraint)[:80], cause, scope
        )

    def _start(self, network: Any) -> None:
        self._network, self._domains, self._undo = network, {}, []
        self._path = [(0, 0)]
        step = self._add(Event(0), "network", f"{network.variable_count} variables")
        step.changes.append(["network", _describe(network)])

    def _domain_changed(self, event: DomainChanged) -> None:
        step, x = self._step_of(event, event.cause), event.variable
        before = self._domains.get(x, x.domain)
        self._undo.append((event.depth, ["domain", str(x), _shown(x, before)], x, before))
        self._domains[x] = event.remaining
        step.changes.append(["domain", str(x), _shown(x, event.remaining)])
        if step.kind not in ("decide", "refute") or step.focus != [str(x)]:
            step.went.append(f"{x} - {event.removed}")

    def _relation_changed(self, event: RelationChanged) -> None:
        step, (x, y) = self._step_of(event, event.cause), map(str, event.variables)
        changes = [["pair", x, y, str(v), str(w)] for v, w in event.removed]
        if event.edge_added:
            changes.append(["edge", x, y])
            step.went.append(f"edge ({x}, {y}) added")
        else:
            step.went.append(f"({x}, {y}) - " + " ".join(f"({v}, {w})" for v, w in event.removed))
        step.changes += [[*change, event.edge_added] for change in changes]
        self._undo += [(event.depth, [*c, not event.edge_added], None, None) for c in changes]

    def _decide(self, event: Decision) -> None:
        label, focus = _literal(event.variable, event.relation, event.value), [str(event.variable)]
        last = self.steps[-1]
        if last.kind == "refute" and last.focus == focus and not last.went:
            self.tree.pop()  # it only made way for the next value, which is its sibling
            self._path.pop()
            last.node = self._path[-1][1]
        kind = "refute" if event.refutation else "decide"
        step = self._add(event, kind, f"{'so' if event.refutation else 'try'} {label}", focus=focus)
        self.tree.append({"parent": step.node, "label": label, "step": len(self.steps) - 1})
        step.node = len(self.tree) - 1
        self._path.append((event.depth, step.node))

    def _learn(self, event: ClauseLearned) -> None:
        shown = [_literal(*literal) for literal in event.literals[:_MOST_LITERALS]]
        if len(event.literals) > _MOST_LITERALS:
            shown.append(f"{len(event.literals) - _MOST_LITERALS} more")
        focus = [str(literal[0]) for literal in event.literals]
        self._add(event, "learn", f"learn {' or '.join(shown)}", focus=focus)
        self._jump = event.depth - event.backjump_depth

    def _backtrack(self, event: Backtrack) -> None:
        changes = []
        while self._undo and self._undo[-1][0] > event.depth:
            _, change, x, domain = self._undo.pop()
            changes.append(change)
            if x is not None and domain is not None:
                self._domains[x] = domain
        while self._path[-1][0] > event.depth:
            self._path.pop()
        if self.steps[-1].kind != "backtrack":
            if not changes and self.steps[-1].node == self._path[-1][1]:
                return
            jump = self._jump if self.steps[-1].kind == "learn" else 1
            self._add(event, "backtrack", f"backjump {jump} levels" if jump > 1 else "backtrack")
        self.steps[-1].changes += changes
        self.steps[-1].node, self.steps[-1].depth = self._path[-1][1], event.depth

    def _queue_text(self, pending: list[Any]) -> str:
        items = [
            ", ".join(str(self._network.variable(x)) for x in item)
            for item in pending[:_MOST_QUEUED]
        ]
        more = [f"+{len(pending) - _MOST_QUEUED} more"] if len(pending) > _MOST_QUEUED else []
        return " ".join([*(f"({item})" for item in items), *more])


def _literal(variable: Variable, relation: str, value: Any) -> str:
    return f"{variable} {_SIGNS.get(relation, relation)} {value}"


def _shown(x: Variable, domain: Domain) -> list[str] | str:
    return list(map(str, domain)) if x.domain.size <= MOST_VALUES else str(domain)[:60]


def _describe(network: Any) -> dict[str, Any]:
    """The first variables of a network, their relations, and the scopes of other constraints."""
    variables = [network.variable(x) for x in range(min(network.variable_count, _MOST_VARIABLES))]
    edges = []
    for x, first in enumerate(variables):
        for y in network.neighbours(x):
            if x < y < len(variables):
                small = max(first.domain.size, variables[y].domain.size) <= MOST_VALUES
                pairs = network.pairs(x, y) if small else []
                allowed = [[str(network.decode(x, v)), str(network.decode(y, w))] for v, w in pairs]
                edges.append([str(first), str(variables[y]), allowed])
    return {
        "variables": [[str(x), _shown(x, x.domain)] for x in variables],
        "left_out": network.variable_count - len(variables),
        "edges": edges,
        "scopes": [list(map(str, c.scope)) for c in network.constraints[:500] if len(c.scope) > 1],
    }

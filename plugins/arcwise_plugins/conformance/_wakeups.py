"""Finds missed wake-ups: what a propagator reaches step by step, it must reach from scratch."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

from arcwise_plugins.conformance._state import State
from arcwise_plugins.conformance._trial import Inapplicable, Step, Subject, Trial, Violation
from arcwise_plugins.conformance._walk import Fixpoint, Walk

Change = tuple[Any, ...]
_DEPTH = 3
"""How many fixpoints of a sample are probed, each a little narrower than the last."""


class Probe(Walk):
    """From a fixpoint, makes each kind of change alone, so that no other can wake the plugin."""

    def _opening(self) -> list[Step]:
        return []

    def _improvise(self) -> Iterator[Step]:
        assert self.trial.steps is not None
        for step in self._probes():
            self.trial.steps.append(step)
            yield step

    def _probes(self) -> Iterator[Step]:
        for _ in range(_DEPTH):
            if self.network.failed or not self._open():
                return
            state = State.of(self.network)
            changes = list(self._domain_changes(state))
            for change in [*changes, *(() if self.subject.serves else self._pairs(state))]:
                yield "try", change
                yield ("back",)
            yield "try", self.random.choice(changes)

    def _domain_changes(self, state: State) -> Iterator[Change]:
        for variable, values in zip(state.variables, state.domains, strict=True):
            if len(values) > 2:  # of two values, any removal also fixes
                for value in (self.random.choice(values[1:-1]), values[0], values[-1]):
                    yield variable.name, "!=", value
            if len(values) > 1:
                yield variable.name, "==", self.random.choice(values)

    def _pairs(self, state: State) -> Iterator[Change]:
        """On each two variables, neighbours or not, a pair that is hard to do without."""
        for x, y in combinations(range(len(state.domains)), 2):
            every = product(state.domains[x], state.domains[y])
            pairs = [(a, b) for a, b in every if state.allows(x, a, y, b)]
            self.random.shuffle(pairs)
            if pairs:
                side = self.random.randrange(2)
                ends = [pair[side] for pair in pairs]
                a, b = pairs[ends.index(min(ends, key=ends.count))]
                yield state.variables[x].name, a, state.variables[y].name, b


def wakes_on_each_change(subject: Subject, trial: Trial) -> None:
    if subject.has_own_order:
        raise Inapplicable("its order changes with the domains")
    walk, seen = Probe(subject, trial), list[State | None]()
    for point in walk:
        if point.after not in seen:
            wakes_up(walk, point)
        if point.path and point.after != point.before:
            _agrees_with_scratch(walk, point)
        seen.append(point.after)
    if len(seen) < 2:
        raise Inapplicable("no sample left anything to change")


def wakes_up(walk: Walk, point: Fixpoint) -> None:
    """Where it stops, a new instance finds nothing more to do."""
    state = point.after
    if walk.subject.has_own_order:
        raise Inapplicable
    if state is None or not state.whole:
        return
    fresh = _from_scratch(walk, state)
    missed = f"it misses a wake-up: {_after(point)}it stops at {state}"
    if fresh is None:
        raise Violation(f"{missed}, but run from scratch there it fails")
    if _has_one_fixpoint(walk) and (removed := next(state.missing_from(fresh), None)):
        raise Violation(f"{missed}, but run from scratch there it removes {state.show(removed)}")


def _agrees_with_scratch(walk: Walk, point: Fixpoint) -> None:
    if not (point.before.whole and _has_one_fixpoint(walk)):
        return
    fresh = _from_scratch(walk, point.before)
    if not State.same(fresh, point.after):
        raise Violation(
            f"its fixpoint depends on the past: {_after(point)}it gives "
            f"{point.after or 'a failure'}, but run from scratch on {point.before} it gives "
            f"{fresh or 'a failure'}"
        )


def _has_one_fixpoint(walk: Walk) -> bool:
    """What adaptive consistency records depends on the edges that it finds."""
    return getattr(walk.instance, "enforces", None) != "adaptive"


def _from_scratch(walk: Walk, state: State) -> State | None:
    names = [variable.name for variable in state.variables]
    changes: list[Change] = []
    for item in walk.initial.missing_from(state):
        (x, a), (y, b) = item[0], item[-1]
        changes.append((names[x], "!=", a) if x == y else (names[x], a, names[y], b))
    return walk.rerun([("given", *changes)])


def _after(point: Fixpoint) -> str:
    """The last step, which is the one that should have woken it."""
    verb, *changes = point.path[-1] if point.path else ("given",)
    if verb == "given" or not changes:
        return ""
    forms = {3: "{} {} {!r}", 4: "forbidding ({} = {!r}, {} = {!r})"}
    return f"after {', '.join(forms[len(change)].format(*change) for change in changes)} "

"""An agent of asynchronous backtracking.

It takes a value that agrees with its view of the agents of higher priority, which here have lower
numbers, and tells those of lower priority. When every value is ruled out, it resolves their
nogoods into one and sends that to the lowest agent in it. Silence means a solution, and the empty
nogood that there is none. Yokoo, Durfee, Ishida and Kuwabara, 1992; with one nogood for each value,
and so polynomial space, as in Bessiere, Maestre, Brito and Meseguer, 2005.
"""

from collections.abc import Iterable
from typing import ClassVar

from attrs import frozen

from ._local import OBSERVER, LocalProblem, Rule, Sending, Values


@frozen
class Ok:
    kind: ClassVar[str] = "ok"
    value: int


@frozen
class Nogood:
    kind: ClassVar[str] = "nogood"
    values: Values


@frozen
class AddLink:
    kind: ClassVar[str] = "add_link"


@frozen
class Impose:
    """From the observer: one more constraint, such as a bound on the objective."""

    rule: Rule


@frozen
class Exclude:
    """From the observer to the last agent: a solution that is not to be found again."""

    solution: tuple[int, ...]


class AbtAgent:
    def __init__(self, local: LocalProblem) -> None:
        self.local, self.me = local, local.variable
        self.higher = {x for x in local.neighbours() if x < self.me}
        self.lower = [x for x in local.neighbours() if x > self.me]
        # The lowest agent of a constraint tests it. In this order the first nogood found
        # is the one that jumps back furthest.
        self.rules = [rule for rule in local.rules if max(rule.scope) == self.me]
        self.rules.sort(key=lambda rule: sorted(rule.scope, reverse=True))
        self.value: int | None = None
        self.view: Values = {}
        self.nogoods: dict[int, Values] = {}
        """For each value that is ruled out, the part of the view that rules it out."""
        self.excluded: set[tuple[int, ...]] = set()

    def receive(self, sender: int, message: object) -> Sending:
        match message:
            case Ok(value):
                self.update_view(sender, value)
            case Nogood(values):
                yield from self.resolve_conflict(sender, values)
                return
            case AddLink():
                self.lower.append(sender)
                if self.value is not None:
                    yield sender, Ok(self.value)
                    return
            case Impose(rule):
                self.rules.append(rule)
                yield from self.add_links(rule.scope)
            case Exclude(solution):
                self.excluded.add(solution)
                yield from self.add_links(range(self.me))
        yield from self.check_agent_view()

    def update_view(self, x: int, value: int | None) -> None:
        if value is None:
            del self.view[x]
        else:
            self.view[x] = value
        self.nogoods = {v: why for v, why in self.nogoods.items() if why.get(x, value) == value}

    def resolve_conflict(self, sender: int, nogood: Values) -> Sending:
        if self.value is None or nogood[self.me] != self.value:
            return  # the sender will hear of the new value
        why = {x: value for x, value in nogood.items() if x != self.me}
        if any(self.view.get(x, value) != value for x, value in why.items()):
            yield sender, Ok(self.value)  # obsolete, but the sender has forgotten this value
            return
        yield from self.add_links(why)
        self.view |= why
        self.nogoods[self.value], self.value = why, None
        yield from self.check_agent_view()

    def add_links(self, variables: Iterable[int]) -> Sending:
        for x in variables:
            if x != self.me and x not in self.higher:
                self.higher.add(x)
                yield x, AddLink()

    def check_agent_view(self) -> Sending:
        if self.value is not None and self.is_consistent(self.value):
            return
        self.value = None
        while True:
            for value in self.local.domain:
                if value not in self.nogoods and self.is_consistent(value):
                    self.value = value
                    for x in (*self.lower, OBSERVER):
                        yield x, Ok(value)
                    return
                yield None
            nogood = {x: value for why in self.nogoods.values() for x, value in why.items()}
            if not nogood:
                yield OBSERVER, Nogood({})
                return
            culprit = max(nogood)  # backtrack
            yield culprit, Nogood(nogood)
            self.update_view(culprit, None)

    def is_consistent(self, value: int) -> bool:
        """If it is not, the nogood is stored."""
        values = {**self.view, self.me: value}
        decided = (rule for rule in self.rules if all(x in values for x in rule.scope))
        if broken := self.local.first_broken(decided, values):
            self.nogoods[value] = {x: values[x] for x in broken.scope if x != self.me}
        elif self.excluded and tuple(map(values.get, range(self.me + 1))) in self.excluded:
            self.nogoods[value] = dict(self.view)
        return value not in self.nogoods

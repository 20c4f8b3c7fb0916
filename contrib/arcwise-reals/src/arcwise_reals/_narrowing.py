# cython: annotation_typing=False
"""The loop that `hc4` and `box-consistency` share: AC-3, with constraints in place of arcs."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from attrs import frozen

from arcwise import Network
from arcwise.plugin import BOUNDS, Reversible, options
from arcwise_reals._boxes import Boxes, has_shrunk, whole
from arcwise_reals._functions import real
from arcwise_reals._interval import Interval
from arcwise_reals._model import RealConstraint
from arcwise_reals._program import Box, Program
from arcwise_reals._relations import Comparison


class Narrowing:
    serves = "real"
    batch = True
    idempotent = True
    enforces = "check"

    @frozen
    class Options:
        gain: float = options.number(
            0.1, "the share of its width that a domain must lose to be passed on", 1e-9, 0.45
        )

    def __init__(
        self, members: Sequence[tuple[RealConstraint, list[int]]], options: Options
    ) -> None:
        self.members, self.options = members, options
        self.comparisons = [
            Comparison(constraint.difference.program.on(variables), constraint.relation)
            for constraint, variables in members
        ]
        self.users: dict[int, list[int]] = {}
        for number, (_, variables) in enumerate(members):
            for x in variables:
                self.users.setdefault(x, []).append(number)

    @staticmethod
    def sample(draw: Any) -> Any:
        """On integers, since the kit goes through every assignment."""
        x, y, z = map(real, draw.terms(3))
        left = [x * y, x**2 - x * y, abs(x) + y / 4, x**3 / 2][draw.integer(0, 3)]
        return [left == z, left <= z, left > z, left != z][int(draw.integer(0, 3))]

    def revise(self, program: Program, target: Interval, box: Box) -> bool:
        """Narrow the box to where the program's value may lie in the target. False if nowhere."""
        raise NotImplementedError

    def subscribe(self, network: Network) -> None:
        self.stats, self.boxes = network.stats, Boxes(network, self.users)
        self.passed_on = Reversible(network, None)
        """Each domain, as it was when its constraints were last queued."""
        self.on_integers = [
            member for member in self.members if self.boxes.integers.issuperset(member[1])
        ]
        for x in self.users:
            network.watch(x, BOUNDS)

    def propagate(self, network: Network) -> bool:
        while True:
            box = self.boxes.read()
            if not (self._narrow(box) and self.boxes.write(box, self.users)):
                return False
            # A hole in a domain of integers may have moved its end further than was asked.
            if all(Interval(network.min(x), network.max(x)) == box[x] for x in self.boxes.integers):
                return self._decides_fixed(network)

    def _narrow(self, box: Box) -> bool:
        is_first = self.passed_on.value is None
        seen = list(box if is_first else self.passed_on.value)
        queue: deque[int] = deque(range(len(self.comparisons)) if is_first else ())
        queued = set(queue)
        changed: Sequence[int] = self.boxes.variables
        while True:
            for x in changed:
                if self._is_news(x, seen, box):
                    queue.extend([number for number in self.users[x] if number not in queued])
                    queued.update(self.users[x])
                elif box[x].is_empty:
                    return False
            if not queue:
                self.passed_on.value = seen
                return True
            queued.remove(number := queue.popleft())
            program, target = self.comparisons[number].program, self.comparisons[number].target
            self.stats.revisions += 1
            self.stats.spend(50 * len(program.steps))
            if not self.revise(program, target, box):
                return False
            changed = program.variables

    def _is_news(self, x: int, seen: Box, box: Box) -> bool:
        """Small gains are not passed on, since they could follow each other without end."""
        if x in self.boxes.integers:
            box[x] = whole(box[x])
        gain = 0 if x in self.boxes.integers else self.options.gain
        if box[x].is_empty or not has_shrunk(seen[x], box[x], gain):
            return False
        seen[x] = box[x]
        return True

    def _decides_fixed(self, network: Network) -> bool:
        """Any search may count on a constraint that has only integers, once they are fixed."""
        return all(
            constraint.holds([network.min(x) for x in variables])
            for constraint, variables in self.on_integers
            if all(network.size(x) == 1 for x in variables)
        )

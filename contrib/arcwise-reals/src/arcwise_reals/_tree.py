"""The search tree: its nodes, and how one is pruned and split."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from arcwise import Network
from arcwise.plugin import AT_MOST
from arcwise_reals import _grid as grid
from arcwise_reals._boxes import Boxes, has_shrunk
from arcwise_reals._newton import newton_step
from arcwise_reals._program import Box
from arcwise_reals._relations import Comparison
from arcwise_reals._system import System, equations_of

Node = list[tuple[int, int]]
"""The least and greatest code of each variable. The two halves of a node share no number."""

_GAIN_WORTH_ANOTHER_STEP = 0.3
_FEWEST_CODES_TO_SPLIT = 16
"""Rounding blurs a domain by about as many."""


class Tree:
    def __init__(self, network: Network, system: System, precision: float, newton: bool) -> None:
        self.network, self.system, self.precision, self.newton = network, system, precision, newton
        self.boxes = Boxes(network, range(network.total_count))
        self.integers = sorted(self.boxes.integers)

    def node(self) -> Node:
        return [(self.network.min(x), self.network.max(x)) for x in self.boxes.variables]

    @contextmanager
    def visiting(self, node: Node) -> Iterator[None]:
        """Each node is reached from the root, so that they can be taken in any order."""
        network = self.network
        network.decide(0, AT_MOST, node[0][1])
        for x, (low, high) in enumerate(node):
            network.set_min(x, low)
            network.set_max(x, high)
        yield
        network.pop()

    def has_open_integers(self) -> bool:
        return any(self.network.size(x) > 1 for x in self.integers)

    def prune(self) -> tuple[Box, list[Comparison]] | None:
        """What is left of the node, with its undecided constraints. None if nothing is."""
        while self.network.propagate():
            box = self.boxes.read()
            if (undecided := self.system.undecided(box)) is None:
                return None
            equations, unknowns = equations_of(undecided), self.system.unknowns(box)
            if (
                not (self.newton and 0 < len(equations) == len(unknowns))
                or self.has_open_integers()
            ):
                return box, undecided
            self.network.stats.add("newton_steps")
            narrowed = newton_step(equations, unknowns, box).box
            if narrowed is None or not self.boxes.write(narrowed, unknowns):
                return None
            left = self.boxes.read()
            if not any(has_shrunk(box[x], left[x], _GAIN_WORTH_ANOTHER_STEP) for x in unknowns):
                return left, undecided
        return None

    def halves(self, box: Box) -> list[Node]:
        """On the integer with the fewest values, or else the widest real. None, if it is small."""
        node, size = self.node(), self.network.size
        if integers := [x for x in self.integers if size(x) > 1]:
            x = min(integers, key=size)
            cut = sum(node[x]) // 2
        elif reals := [
            x
            for x in self.boxes.reals
            if box[x].width > self.precision and size(x) >= _FEWEST_CODES_TO_SPLIT
        ]:
            x = max(reals, key=lambda x: (box[x].width, size(x)))
            cut = min(max(grid.code_of(grid.cut(box[x])), node[x][0]), node[x][1] - 1)
        else:
            return []
        low, high = node[x]
        return [[*node[:x], half, *node[x + 1 :]] for half in ((low, cut), (cut + 1, high))]

    def holds(self, box: Box) -> bool:
        """Whether all of the box lies in the node, and so in no other."""
        spans = [(x, *grid.codes(box[x])) for x in self.boxes.reals]
        return all(self.network.min(x) <= a and b <= self.network.max(x) for x, a, b in spans)

    def values(self, box: Box) -> list[Any]:
        """Of the problem's variables: an interval for each real one, and else its code."""
        network, integers = self.network, self.boxes.integers
        return [network.min(x) if x in integers else box[x] for x in range(network.variable_count)]

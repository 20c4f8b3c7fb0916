"""Depth-first search that covers every solution with boxes, and says what each holds."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from arcwise_reals._newton import isolate
from arcwise_reals._program import Box, Program
from arcwise_reals._relations import Comparison
from arcwise_reals._system import equations_of
from arcwise_reals._tree import Node, Tree

Holds = Literal["one", "some", "all", "unknown"]


class Leaf(NamedTuple):
    holds: Holds
    values: list[Any]


class _Root(NamedTuple):
    """Any solution in the region is one that has been dealt with, and lies in the tight box."""

    tight: Box
    region: Box


class Enumeration:
    def __init__(self, tree: Tree) -> None:
        self.tree, self.system = tree, tree.system
        self.waiting: list[Node] = [tree.node()]
        self.roots: dict[tuple[int, ...], list[_Root]] = {}
        """By the values of the integers. A root on the border of two nodes is found from both."""

    def leaves(self) -> Iterator[Leaf]:
        tree = self.tree
        while self.waiting:
            with tree.visiting(self.waiting[-1]):
                leaf, halves = self._examine()
            self.waiting[-1:] = reversed(halves)  # only now: a limit must leave the node waiting
            if leaf is not None:
                yield leaf

    def _examine(self) -> tuple[Leaf | None, list[Node]]:
        tree = self.tree
        if (pruned := tree.prune()) is None:
            return None, []
        box, undecided = pruned
        is_inner = not undecided and self.system.is_within_bounds(box)
        if is_inner and self.system.unknowns(box) and not tree.has_open_integers():
            return Leaf("all", tree.values(box)), []
        if halves := tree.halves(box):
            return None, halves
        return self._settle(box, undecided), []

    def _settle(self, box: Box, undecided: list[Comparison]) -> Leaf | None:
        """For a box that is too small to split."""
        tree, system = self.tree, self.system
        roots = self.roots.setdefault(tuple(map(tree.network.min, tree.integers)), [])
        if any(_within(box, root.region) for root in roots):
            return None
        equations, unknowns = equations_of(undecided), system.unknowns(box)
        is_square = tree.newton and 0 < len(equations) == len(unknowns)
        if is_square and (found := isolate(equations, unknowns, box)):
            return self._leaf_of(_Root(*found), equations, box, roots)
        witness = system.exact_solution(box)
        if witness is None and tree.newton and not is_square:
            witness = system.solution_near(box, equations)
        if (
            witness is None
            or not tree.holds(witness)
            or any(_meet(witness, r.tight) for r in roots)
        ):
            return Leaf("unknown", tree.values(box))  # no solution is to be counted twice
        if len(equations) >= len(unknowns):
            roots.append(_Root(witness, witness))
        return Leaf("some" if unknowns else "one", tree.values(box))

    def _leaf_of(
        self, root: _Root, equations: list[Program], box: Box, roots: list[_Root]
    ) -> Leaf | None:
        """The box holds no solution, unless this root of its equations is one."""
        for known in roots:
            if _within(root.tight, known.region) or _within(known.tight, root.region):
                return None
        if not _meet(root.tight, box) or self.system.undecided(root.tight) is None:
            return None
        tight = root.tight
        if not self.system.accepts(tight, equations):  # as at a bound, where a root may be exact
            tight = self.system.exact_solution(tight) or []
        if not tight or any(_meet(tight, known.tight) for known in roots):
            return Leaf("unknown", self.tree.values(root.tight))
        roots.append(_Root(tight, root.region))
        return Leaf("one", self.tree.values(tight))


def _within(inner: Box, outer: Box) -> bool:
    return all(a in b for a, b in zip(inner, outer, strict=True))


def _meet(first: Box, second: Box) -> bool:
    return not any((a & b).is_empty for a, b in zip(first, second, strict=True))

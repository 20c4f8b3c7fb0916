"""Turns an expression tree into a program. Neither way recurses, since long sums are deep."""

from typing import Any, NamedTuple

from arcwise_reals._interval import Interval
from arcwise_reals._operators import Operator, Unary
from arcwise_reals._program import Program


class Node:
    """Each operand is a node, an interval for a constant, or else a leaf."""

    __slots__ = ("operands", "operator")

    def __init__(self, operator: Operator, operands: tuple[Any, ...]) -> None:
        self.operator, self.operands = operator, operands


class Flat(NamedTuple):
    program: Program
    leaves: tuple[Any, ...]
    """What the program's variables stand for."""

    def tree(self) -> Any:
        made: list[Any] = [*self.leaves, *self.program.constants]
        for operator, x, y in self.program.steps:
            operands = (made[x],) if isinstance(operator, Unary) else (made[x], made[y])
            made.append(Node(operator, operands))
        return made[self.program.result]

    def text(self, outermost: str | None = None) -> str:
        """`outermost` is another spelling for the last step. A long text is cut short."""
        texts = [*map(repr, self.leaves), *(f"{c.middle:.12g}" for c in self.program.constants)]
        for number, (operator, x, y) in enumerate(self.program.steps, 1):
            is_last = outermost is not None and number == len(self.program.steps)
            text = (outermost if outermost and is_last else operator.spelling).format(
                texts[x], texts[y]
            )
            texts.append(text if len(text) < 400 else f"{text[:150]} … {text[-150:]}")
        return texts[self.program.result]

    def __str__(self) -> str:
        return self.text()


def flatten(root: Any) -> Flat:
    """A part that occurs twice gets one register."""
    parts: dict[int, Any] = {}  # by identity, each after its operands
    waiting = [root]
    while waiting:
        operands = waiting[-1].operands if isinstance(waiting[-1], Node) else ()
        if new := [each for each in operands if id(each) not in parts]:
            waiting += reversed(new)
        else:
            parts.setdefault(id(waiting[-1]), waiting.pop())
    leaves = [part for part in parts.values() if not isinstance(part, Node | Interval)]
    constants = [part for part in parts.values() if isinstance(part, Interval)]
    nodes = [part for part in parts.values() if isinstance(part, Node)]
    register = {id(part): i for i, part in enumerate([*leaves, *constants, *nodes])}
    steps = [(n.operator, register[id(n.operands[0])], register[id(n.operands[-1])]) for n in nodes]
    return Flat(Program(range(len(leaves)), constants, steps, register[id(root)]), tuple(leaves))

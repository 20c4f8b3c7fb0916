"""An expression's shape as a straight-line program, apart from its variables and constants."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from attrs import frozen

from arcwise.model.operators import OPERATORS

T = TypeVar("T")


@frozen(cache_hash=True)
class Formula:
    """Registers 0 to arity - 1 hold the arguments; each step fills the next register.

    The last register is the result. Constraints that differ only in their arguments
    share one formula, and nothing that walks it recurses, however deep it is.
    """

    arity: int
    steps: tuple[tuple[str, tuple[int, ...]], ...]
    """Each an operator's name and the registers of its operands."""

    def evaluate(self, arguments: Sequence[Any]) -> Any:
        """The exact result, or None where it is undefined."""
        registers = list(arguments)
        for name, operands in self.steps:
            registers.append(OPERATORS[name].apply(*map(registers.__getitem__, operands)))
        return registers[-1]

    def fold(self, arguments: Sequence[T], combine: Callable[[str, list[T]], T]) -> T:
        """Run the steps with `combine(operator name, operands)` in place of arithmetic."""
        registers = list(arguments)
        for name, operands in self.steps:
            registers.append(combine(name, [registers[i] for i in operands]))
        return registers[-1]

    def text(self, arguments: Sequence[str]) -> str:
        def write(name: str, operands: list[str]) -> str:
            symbol = OPERATORS[name].symbol
            if symbol and len(operands) > 1:
                return "(" + f" {symbol} ".join(operands) + ")"
            return f"{name}({', '.join(map(_unwrapped, operands))})"

        return _unwrapped(self.fold(arguments, write)) if self.steps else arguments[0]


def _unwrapped(text: str) -> str:
    return text[1:-1] if text.startswith("(") and text.endswith(")") and " " in text else text

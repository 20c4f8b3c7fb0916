# cython: binding=True, annotation_typing=False
"""An expression's shape as a straight-line program, apart from its variables and constants."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from attrs import frozen

from arcwise.model.operators import OPERATORS

T = TypeVar("T")
_NONE = type("NoneValue", (), {"__bool__": lambda _: False})()
"""Stands for None as a user's value, since to the operators None means undefined."""


@frozen(cache_hash=True, slots=False)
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
        for i in range(len(registers)):
            if registers[i] is None:
                registers[i] = _NONE
        for name, used in self.steps:
            registers.append(OPERATORS[name].apply(*[registers[i] for i in used]))
        return None if registers[-1] is _NONE else registers[-1]

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.arity, self.steps)

    def fold(self, arguments: Sequence[T], combine: Callable[[str, list[T]], T]) -> T:
        """Run the steps with `combine(operator name, operands)` in place of arithmetic."""
        registers = list(arguments)
        for name, operands in self.steps:
            registers.append(combine(name, [registers[i] for i in operands]))
        return registers[-1]

    def text(self, arguments: Sequence[str]) -> str:
        def write(name: str, operands: list[tuple[str, bool]]) -> tuple[str, bool]:
            """Each part is its text, and whether it needs parentheses beside an infix operator."""
            symbol = OPERATORS[name].symbol
            if symbol and len(operands) > 1:
                wrapped = (f"({text})" if infix else text for text, infix in operands)
                return f" {symbol} ".join(wrapped), True
            return f"{name}({', '.join(text for text, _ in operands)})", False

        return self.fold([(argument, False) for argument in arguments], write)[0]

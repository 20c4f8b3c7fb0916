"""Expressions in functional form, `eq(add(x,1),y)`, parsed once per shape and without recursion."""

import re
from itertools import combinations, pairwise

from arcwise import InputError, Limits
from arcwise.plugin import OPERATORS, Formula, suggest
from arcwise_plugins.formats.xcsp import _vocabulary
from arcwise_plugins.formats.xcsp._tree import shorten

_PYTHON_ONLY = {"floordiv", "floormod"}
_NAMES = (OPERATORS.keys() - _PYTHON_ONLY) | {"sqr", "notin", "set"}
_LEAF = re.compile(r"(?<![^\s(),.])([^\s(),.]++)(?!\s*\()")
_TOKEN = re.compile(r"[^\s(),.\0]+\s*\(|\.\.|\S")


class _Set(list[int]):
    """The registers of `set(a,b,c)`."""


class _Range(list[int]):
    """The two registers of `a..b`."""


_Operand = int | _Set | _Range


class Formulas:
    """Equal shapes get the same `Formula` object."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._by_shape: dict[str, Formula] = {}

    def parse(self, text: str) -> tuple[Formula, list[str]]:
        """The formula, and the text of each of its arguments."""
        pieces = _LEAF.split(text.strip())
        shape, leaves = "\0".join(pieces[::2]), pieces[1::2]
        if shape not in self._by_shape:
            try:
                self._by_shape[shape] = _Parser(len(leaves), self._limits).parse(shape)
            except InputError as error:
                raise type(error)(f"in the expression {shorten(text)}: {error.cause}") from None
        return self._by_shape[shape], leaves


class _Parser:
    def __init__(self, arity: int, limits: Limits) -> None:
        self.arity, self.limits = arity, limits
        self.steps: list[tuple[str, tuple[int, ...]]] = []

    def parse(self, shape: str) -> Formula:
        """`shape` is the text with a zero character in place of each argument."""
        registers = iter(range(self.arity))
        calls: list[tuple[str, list[_Operand]]] = [("", [])]
        previous = "("
        for token in _TOKEN.findall(shape.replace("\0..\0", "\1")):
            expects_operand = previous[-1] in "(,"
            if token == "\0" and expects_operand:
                calls[-1][1].append(next(registers))
            elif token == "\1" and expects_operand:
                calls[-1][1].append(_Range([next(registers), next(registers)]))
            elif len(token) > 1 and token[-1] == "(" and expects_operand:
                self.limits.require("nesting", len(calls), "its depth")
                calls.append((token[:-1].strip(), []))
            elif token == ")" and previous != "," and len(calls) > 1:
                name, operands = calls.pop()
                calls[-1][1].append(self.call(name, operands))
            elif token != "," or expects_operand or len(calls) == 1:
                raise InputError(
                    "a comma is missing" if token in "\0\1" else f"misplaced {token!r}"
                )
            previous = token
        if len(calls) > 1:
            raise InputError(f"'{calls[-1][0]}(' is never closed")
        if not _numbers(calls[0][1]):
            raise InputError("it is empty")
        return Formula(self.arity, tuple(self.steps))

    def call(self, name: str, operands: list[_Operand]) -> _Operand:
        if name not in _NAMES:
            cause = f"the operator {name!r} is not supported{suggest(name, _NAMES)}"
            raise _vocabulary.error_for(name, _vocabulary.OPERATORS)(cause)
        if name in ("in", "notin"):
            member = self.membership(name, operands)
            return member if name == "in" else self.step("not", member)
        numbers = _numbers(operands)
        if name == "set":
            return _Set(numbers)
        if name == "sqr":
            _require_count(name, len(numbers), 1, 1)
            return self.step("mul", *numbers, *numbers)
        if name in ("lt", "le", "gt", "ge", "ne") and len(numbers) > 2:
            if name == "ne":
                self.limits.require("expansion", 10 * len(numbers) ** 2, "so long a ne()")
            pairs = combinations(numbers, 2) if name == "ne" else pairwise(numbers)
            return self.step("and", *[self.step(name, *pair) for pair in pairs])
        _require_count(name, len(numbers), OPERATORS[name].fewest, OPERATORS[name].most)
        return self.step(name, *numbers)

    def membership(self, name: str, operands: list[_Operand]) -> int:
        match operands:
            case [int(item), _Set() as members]:
                return self.step("in", item, *members)
            case [int(item), _Range([low, high])]:
                return self.step("and", self.step("le", low, item), self.step("le", item, high))
        raise InputError(f"{name} takes a value and a set, as in {name}(x,set(1,2))")

    def step(self, name: str, *operands: int) -> int:
        self.steps.append((name, operands))
        return self.arity + len(self.steps) - 1


def _numbers(operands: list[_Operand]) -> list[int]:
    numbers = [operand for operand in operands if isinstance(operand, int)]
    if len(numbers) < len(operands):
        raise InputError("a set can only be the second operand of in or notin")
    return numbers


def _require_count(name: str, count: int, fewest: int, most: int | None) -> None:
    if not fewest <= count <= (most or count):
        raise InputError(f"{name} takes {most or f'at least {fewest}'} operands, not {count}")

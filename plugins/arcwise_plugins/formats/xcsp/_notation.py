"""Expressions written in XCSP3's functional form, which has no floor division and strict truth."""

from collections.abc import Sequence
from typing import NamedTuple

from arcwise import InputError
from arcwise.plugin import OPERATORS, Formula

_LONGEST = 10**6
_ASSOCIATIVE = frozenset(("add", "mul", "min", "max", "and", "or"))
_LOGICAL = frozenset(("not", "and", "or", "xor", "iff", "imp"))
_KEEPING_SIGN = frozenset(("add", "mul", "div", "mod", "min", "max", "pow", "if"))


class Phrase(NamedTuple):
    """A word, or an operator with its operands. Text is made only at the end, in one pass."""

    head: str
    operands: tuple["Phrase", ...] | None = None
    natural: bool = False
    """Whether it is never negative."""
    boolean: bool = False
    words: int = 1


def functional(formula: Formula, arguments: Sequence[Phrase], truth: bool = False) -> str:
    root = formula.fold(arguments, _translate)
    if truth and (root.operands is None or not root.boolean):
        root = _call("ne", root, _ZERO)
    if root.words > _LONGEST + 10 * (len(arguments) + len(formula.steps)):
        raise InputError("its shared parts make it too long to write out")
    pieces: list[str] = []
    pending: list[tuple[Phrase | str, str]] = [(root, "")]
    while pending:
        phrase, parent = pending.pop()
        if isinstance(phrase, str):
            pieces.append(phrase)
        elif phrase.operands is None:
            pieces.append(phrase.head)
        else:
            if phrase.head != parent or parent not in _ASSOCIATIVE:
                pieces.append(f"{phrase.head}(")
                pending.append((")", ""))
            for position, operand in enumerate(reversed(phrase.operands)):
                if position:
                    pending.append((",", ""))
                pending.append((operand, phrase.head))
    return "".join(pieces)


_ZERO = Phrase("0", natural=True, boolean=True)


def _translate(name: str, operands: list[Phrase]) -> Phrase:
    if name in _LOGICAL:
        operands = [_truth(operand) for operand in operands]
    elif name == "if":
        operands[0] = _truth(operands[0])
    if len(operands) == 1 and (name in _ASSOCIATIVE or name == "xor"):
        return operands[0]
    if name == "in":
        return _call("in", operands[0], _call("set", *operands[1:]))
    if name in ("floordiv", "floormod"):
        return _floored(name, *operands)
    return _call(name, *operands)


def _floored(name: str, dividend: Phrase, divisor: Phrase) -> Phrase:
    if dividend.natural and divisor.natural:
        return _call(name.removeprefix("floor"), dividend, divisor)
    remainder = _call("mod", _call("add", _call("mod", dividend, divisor), divisor), divisor)
    if name == "floormod":
        return remainder._replace(natural=divisor.natural)
    return _call("div", _call("sub", dividend, remainder), divisor)


def _truth(phrase: Phrase) -> Phrase:
    return phrase if phrase.boolean else _call("ne", phrase, _ZERO)


def _call(name: str, *operands: Phrase) -> Phrase:
    boolean = name in OPERATORS and OPERATORS[name].boolean
    natural = name in _KEEPING_SIGN and all(operand.natural for operand in operands)
    words = 1 + sum(operand.words for operand in operands)
    return Phrase(name, operands, boolean or natural or name in ("abs", "dist"), boolean, words)

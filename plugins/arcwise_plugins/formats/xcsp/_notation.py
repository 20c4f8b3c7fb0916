"""Expressions written in XCSP3's functional form, which has no floor division and strict truth."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from arcwise import InputError
from arcwise.plugin import OPERATORS, Formula
from arcwise_plugins.formats.xcsp._conditions import RELATIONS
from arcwise_plugins.formats.xcsp._totals import LOGICAL

_LONGEST = 10**6
_ASSOCIATIVE = frozenset(("add", "mul", "min", "max", "and", "or"))
_NEUTRAL = {"add": 0, "sub": 0, "mul": 1, "div": 1}
_KEEPING_SIGN = frozenset(("add", "mul", "div", "mod", "min", "max", "pow", "if"))


class Phrase(NamedTuple):
    """A word, or an operator with its operands. Text is made only at the end, in one pass."""

    head: str
    operands: tuple["Phrase", ...] | None = None
    natural: bool = False
    """Whether it is never negative."""
    boolean: bool = False
    words: int = 1
    value: int | None = None
    """Set if it is an integer."""


def number(value: int) -> Phrase:
    return Phrase(str(value), None, value >= 0, value in (0, 1), 1, value)


def functional(formula: Formula, arguments: Sequence[Phrase], truth: bool = False) -> str:
    root = formula.fold(arguments, _translate)
    if truth and (root.operands is None or not root.boolean):
        root = _call("ne", root, _ZERO)
    root = root if truth else _without_not(root)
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


_ZERO = number(0)


def _translate(name: str, operands: list[Phrase]) -> Phrase:
    if name in LOGICAL:
        operands = [_truth(operand) for operand in operands]
    elif name == "if":
        operands[0] = _truth(operands[0])
    if len(operands) == 1 and (name in _ASSOCIATIVE or name == "xor"):
        return operands[0]
    # The format's parser simplifies what it reads, and gets these wrong under a negation.
    if name in ("eq", "iff") and len(operands) > 2:
        return _call("and", *(_call(name, *pair) for pair in pairwise(operands)))
    if name not in LOGICAL:
        operands = [_without_not(operand) for operand in operands]
    if name == "if" and operands[1].value == 0:
        return _call("mul", _call("eq", operands[0], _ZERO), operands[2])
    if name == "in" and any(member.value is None for member in operands[1:]):
        return _translate("or", [_translate("eq", [operands[0], one]) for one in operands[1:]])
    if name == "in" and (len(operands) == 1 or operands[0].value is not None):
        return number(int(any(member.value == operands[0].value for member in operands[1:])))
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


def _without_not(phrase: Phrase) -> Phrase:
    if phrase.head == "not" and phrase.operands:
        return _call("eq", _without_not(phrase.operands[0]), _ZERO)
    return phrase


def _truth(phrase: Phrase) -> Phrase:
    return phrase if phrase.boolean else _call("ne", phrase, _ZERO)


def _simplified(name: str, operands: Sequence[Phrase]) -> Phrase | None:
    """The format's parser simplifies these too, and then fails if no variable is left."""
    values = [operand.value for operand in operands]
    if name in OPERATORS and None not in values:
        return number(int(OPERATORS[name].apply(*values)))
    if (name == "mul" and 0 in values) or (name == "mod" and values[1] == 1):
        return _ZERO
    if len(operands) != 2:
        return None
    left, right = operands
    if name in _NEUTRAL and right.value == _NEUTRAL[name]:
        return left
    if name in ("add", "mul") and left.value == _NEUTRAL[name]:
        return right
    if name in RELATIONS and left.words == right.words < 50 and left == right:
        return number(OPERATORS[name].apply(0, 0))
    if name == "eq":
        for product, total in (operands, operands[::-1]):
            factors = product.operands or () if product.head == "mul" else ()
            if any((total.value or 0) % (factor.value or 1) for factor in factors):
                return _ZERO
    return None


def _call(name: str, *operands: Phrase) -> Phrase:
    if simpler := _simplified(name, operands):
        return simpler
    boolean = name in OPERATORS and OPERATORS[name].boolean
    natural = name in _KEEPING_SIGN and all(operand.natural for operand in operands)
    words = 1 + sum(operand.words for operand in operands)
    return Phrase(name, operands, boolean or natural or name in ("abs", "dist"), boolean, words)

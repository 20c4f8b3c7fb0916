"""Short, printable text for any name, value, domain or term, however large it is."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any
from unicodedata import combining, east_asian_width

import attrs

from arcwise import Constraint, Domain, Predicate, Rows
from arcwise.plugin import OPERATORS, Definition, Formula, Function, Intension, Operation, split

NAME, LINE = 32, 100
"""The most characters of a name or a value, and of a phrase."""
_DEEPEST = 6
_ASSOCIATIVE = frozenset(["add", "mul", "and", "or"])
# What XML or UTF-8 forbids, what steers a terminal, and what reverses the text that follows.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def clipped(text: str, most: int) -> str:
    text = _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text[: most + 1])
    return text if len(text) <= most else text[: most - 1] + "…"


def brief(value: Any, most: int = NAME) -> str:
    """Much as `str`, but the work is bounded too."""
    return clipped(value if isinstance(value, str) else _spelt(value, most, _DEEPEST), most)


def quoted(value: Any) -> str:
    """As `brief`, but a string keeps its quotes."""
    return clipped(_spelt(value, NAME, _DEEPEST), NAME)


def width(text: str) -> int:
    """In the cells of a monospaced font."""
    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in text)


def number(amount: int) -> str:
    return f"{amount:,}" if abs(amount) < 10**24 else f"about {Decimal(amount):.3e}"


def counted(amount: int, noun: str) -> str:
    return f"{number(amount)} {noun}{'s' * (amount != 1)}"


def listed(texts: Iterable[str], total: int, most: int = LINE) -> str:
    """As many of the texts as fit, and how many more there are."""
    shown = list(_fitting(texts, most))
    return ", ".join([*shown, f"… {total - len(shown):,} more"] if total > len(shown) else shown)


def domain_text(domain: Domain) -> str:
    if domain.coded:
        return str(domain)
    if domain.labels:
        parts = (quoted(label) for label in domain.labels)
    else:
        parts = (str(low) if low == high else f"{low}..{high}" for low, high in domain.intervals)
    shown = list(_fitting(parts, NAME))
    if len(shown) < len(domain.labels or domain.intervals):
        return f"{{{', '.join(shown)}, …}} ({domain.size:,} values)"
    return f"{{{', '.join(shown)}}}"


def _fitting(texts: Iterable[str], most: int) -> Iterator[str]:
    """Up to and with the one that passes `most` characters."""
    for text in texts:
        yield text
        if (most := most - len(text) - 2) < -2:
            return


def _spelt(value: Any, most: int, depth: int) -> str:
    """Right in its first `most` characters, and longer than that if anything is missing."""

    def inner(items: Iterable[Any]) -> str:
        return ", ".join(_fitting((_spelt(item, most, depth - 1) for item in items), most))

    if (
        isinstance(value, Operation | Intension | Function | Constraint | tuple | list)
        and not depth
    ):
        return "…"
    match value:
        case Operation():
            return _formula(*split(value), most, depth)
        case Intension():
            return _formula(value.formula, value.arguments, most, depth)
        case Definition():
            return f"{inner([value.function])} == {inner([value.result])}"
        case Predicate():
            return f"{getattr(value.function, '__name__', 'predicate')}({inner(value.terms)})"
        case Function() | Constraint():
            fields = (f.name for f in attrs.fields(type(value)) if not f.kw_only)
            return f"{type(value).__name__}({inner(getattr(value, name) for name in fields)})"
        case Domain():
            return domain_text(value)
        case Rows():
            return "…"
        case tuple():
            return f"({inner(value)}{',' * (len(value) == 1)})"
        case list():
            return f"[{inner(value)}]"
        case str():
            return repr(value[: most + 1])
        case int() if abs(value) >= 10**24:
            return number(value)
    return str(value)


def _formula(formula: Formula, arguments: Iterable[Any], most: int, depth: int) -> str:
    """Cut at every step, since a part that is shared is written out each time it is used."""

    def write(name: str, operands: list[tuple[str, str]]) -> tuple[str, str]:
        """Each part is its text, and its outermost operator if that is an infix one."""
        if name == "add" and len(operands) > 1 and operands[0][0] == "0":  # as `sum` starts
            operands = operands[1:]
        if name == "add" and len(operands) == 1:
            return operands[0]
        if name == "pow" and operands[0][0].startswith("-"):
            operands[0] = operands[0][0], "neg"
        symbol, shown = OPERATORS[name].symbol, operands[:most]
        if not symbol or len(shown) == 1:
            return f"{name}({', '.join(text for text, _ in shown)})"[: most + 1], ""
        bare = {"", *[name] * (name in _ASSOCIATIVE), *["mul"] * (name in ("add", "sub"))}
        first = bare | {"add", "sub"} if name in ("add", "sub") else bare
        parts = (
            text if outer in (bare if i else first) else f"({text})"
            for i, (text, outer) in enumerate(shown)
        )
        return f" {symbol} ".join(parts)[: most + 1], name

    return formula.fold([(_spelt(each, most, depth - 1), "") for each in arguments], write)[0]

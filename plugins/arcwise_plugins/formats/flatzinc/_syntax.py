# cython: binding=True, annotation_typing=False
"""FlatZinc's values and annotations. Each distinct word is parsed once."""

import re
from typing import Any, NamedTuple

from arcwise import Domain, InputError, Limits, Variable
from arcwise.plugin import suggest
from arcwise_plugins.formats.flatzinc._scan import excerpt, is_flat, listed

_COMMENT_OR_STRING = re.compile(r'%.*|"(?:[^"\\\n]++|\\.)*+"?')
_INTEGER = re.compile(r"[+-]?(?:0x[0-9a-fA-F]{1,99}|0o[0-7]{1,99}|[0-9]{1,99})")
_FLOAT = re.compile(r"[+-]?\d++(?:\.\d|[eE][+-]?\d)")
_ACCESS = re.compile(r"(\w+)\[(\d{1,18})\]")
_ANNOTATION_TOKEN = re.compile(
    r'::|\{[^{}]*+\}|""|\w++\[\d++\]|[\w.+-]++(?:\s*+\.\.\s*+[\w-]++)?|\S'
)


class Terms(tuple[Any, ...]):
    """An array of variables and integers. Booleans are 0 and 1."""

    __slots__ = ()


class Integers(Terms):
    __slots__ = ()


class Sets(tuple[Domain, ...]):
    __slots__ = ()


class Empty(Integers, Sets):
    __slots__ = ()


class Annotation(NamedTuple):
    name: str
    arguments: list[Any]
    """Annotations, lists, and the text of anything else."""


def without_comments(text: str) -> str:
    """And with its strings left empty."""
    if "%" not in text and '"' not in text:
        return text
    return _COMMENT_OR_STRING.sub(lambda found: "" if found[0][0] == "%" else '""', text)


def integer(text: str) -> int:
    text = text.strip()
    if _INTEGER.fullmatch(text):
        return int(text, 0 if "x" in text or "o" in text else 10)
    if _FLOAT.match(text):
        raise InputError(f"floats are not supported, and {excerpt(text)} is one")
    raise InputError(f"expected an integer, not {excerpt(text)}")


def interval(text: str) -> tuple[int, int]:
    low, _, high = text.partition("..")
    return integer(low), integer(high)


def array_of(members: list[Any]) -> Terms | Sets:
    integers = variables = sets = 0
    for member in members:
        integers += type(member) is int
        variables += type(member) is Variable
        sets += type(member) is Domain
    if integers == len(members):
        return Integers(members) if members else Empty()
    if integers + variables == len(members):
        return Terms(members)
    if sets == len(members):
        return Sets(members)
    raise InputError("an array holds either integers and variables, or sets")


class Symbols(dict[str, Any]):
    """What each piece of text stands for: a declared name, or a literal parsed on first use."""

    def __init__(self) -> None:
        super().__init__(false=0, true=1)

    def __missing__(self, text: str) -> Any:
        word = text.strip()
        if word[:1] == "[" and word[-1] == "]" and not word[1:].lstrip().startswith("["):
            return array_of([self[member] for member in listed(word[1:-1])])
        if word in self:
            return self[word]
        value = self[text] = self._parse(word)
        return value

    def _parse(self, word: str) -> Any:
        if word[:1] == "{" and word[-1] == "}":
            return Domain.of([integer(member) for member in listed(word[1:-1])])
        if ".." in word:
            return Domain.from_intervals([interval(word)])
        if word.isidentifier():
            names = [name for name in self if name.isidentifier()][:5000]
            raise InputError(f"{word[:60]!r} is not declared{suggest(word[:60], names)}")
        if access := _ACCESS.fullmatch(word):
            array, index = self[access[1]], int(access[2])
            if not isinstance(array, tuple) or not 1 <= index <= len(array):
                raise InputError(f"{access[1]} has no element {index}")
            return array[index - 1]
        return integer(word)


def check_annotations(text: str, limits: Limits) -> None:
    """Annotations may be skipped, but a lost ';' must not pass an item off as one."""
    if not is_flat(text) or ("[" in text and text.count("[") >= limits.nesting):
        annotations(text, limits)


def annotations(text: str, limits: Limits) -> list[Annotation]:
    """Parse `:: a :: b(c, [d])`, without recursion."""
    found: list[Any] = []
    stack: list[tuple[list[Any], str]] = []
    members, closer, expects_value = found, "", False
    for token in _ANNOTATION_TOKEN.findall(text):
        if token == ("," if stack else "::") and not expects_value:
            expects_value = True
        elif token == closer:
            (members, closer), expects_value = stack.pop(), False
        elif token == "(" and not expects_value and members and isinstance(members[-1], str):
            members[-1] = call = Annotation(members[-1], [])
            stack.append((members, closer))
            members, closer, expects_value = call.arguments, ")", True
        elif token == "[" and expects_value and stack:
            members.append([])
            stack.append((members, closer))
            members, closer = members[-1], "]"
        elif expects_value and token != "::" and (len(token) > 1 or token.isalnum()):
            members.append(token)
            expects_value = False
        else:
            wanted = f"',' or {closer!r}" if stack else "'::' or ';'"
            raise InputError(f"expected {wanted}, not {excerpt(token)}")
        if len(stack) > limits.nesting:
            limits.require("nesting", len(stack), "the annotation's depth")
    if stack or expects_value:
        raise InputError(f"the annotation {excerpt(text)} is not finished")
    return [Annotation(one, []) if isinstance(one, str) else one for one in found]

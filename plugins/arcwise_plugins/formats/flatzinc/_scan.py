"""The loops over FlatZinc's characters: they cut text apart, and leave its meaning to others."""

from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int
from cython.cimports.cpython.exc import PyErr_CheckSignals

from arcwise import InputError


def excerpt(text: str) -> str:
    return repr(" ".join(text[:200].split())[:60])


def items(text: str) -> Iterator[tuple[int, str]]:
    """Each item with its line. The text has no comments, and its strings are empty."""
    line: Int = 1
    start: Int = 0
    end: Int
    while True:
        PyErr_CheckSignals()
        while start < len(text) and text[start].isspace():
            line += 1 if text[start] == "\n" else 0
            start += 1
        if (end := text.find(";", start)) < 0:
            break
        yield line, text[start:end]
        line += text.count("\n", start, end) if text.find("\n", start, end) >= 0 else 0
        start = end + 1
    if start < len(text):
        raise InputError(f"expected ';' after {excerpt(text[start:])}", line=line)


def call_parts(item: str) -> Any:
    """The name, arguments and annotations of `constraint name(arguments)`, or None."""
    if not item.startswith("constraint"):
        return None
    first = after_spaces(item, 10)
    last = after_word(item, first)
    opening = after_spaces(item, last)
    if first == 10 or last == first or opening == len(item) or item[opening] != "(":
        return None
    closing: Int = item.find(")", opening)
    arguments = item[opening + 1 : closing]
    if closing < 0 or "(" in arguments:
        return None
    return item[first:last], arguments, item[closing + 1 :]


def declaration_parts(item: str) -> Any:
    """Of `array [indexes] of var type: name annotations = value`; None if it is malformed."""
    indexes, start = None, 0
    if item.startswith("array"):
        opening: Int = after_spaces(item, 5)
        closing: Int = item.find("]", opening)
        word = after_spaces(item, closing + 1)
        if closing > 0 and item[opening] == "[" and item[word : after_word(item, word)] == "of":
            indexes, start = item[opening + 1 : closing], after_spaces(item, word + 2)
    varies: cython.bint = item.startswith("var", start) and after_word(item, start) == start + 3
    colon: Int = item.find(":", start)
    first = after_spaces(item, colon + 1)
    last = after_word(item, first)
    if colon < 0 or last == first or item[first] <= "9" or item[first] > "z":
        return None
    equals: Int = item.find("=", last)
    kind = item[start + 3 if varies else start : colon]
    if equals < 0:
        return indexes, varies, kind, item[first:last], item[last:], None
    return indexes, varies, kind, item[first:last], item[last:equals], item[equals + 1 :]


def listed(text: str) -> list[str]:
    """The parts between the commas that are outside brackets."""
    parts: list[str] = []
    start: Int = 0
    depth: Int = 0
    for i in range(len(text)):
        letter: cython.Py_UCS4 = text[i]
        if letter == "," and not depth:
            parts.append(text[start:i])
            start = i + 1
        elif letter in "[{":
            depth += 1
        elif letter in "]}":
            depth -= 1
    parts.append(text[start:])
    if not parts[-1] or parts[-1].isspace():
        parts.pop()
    return parts


def is_flat(text: str) -> bool:
    """Whether it is only annotations such as `:: a :: b(c, d)`, with no call inside another."""
    i = after_spaces(text, 0)
    while i + 1 < len(text) and text[i] == ":" and text[i + 1] == ":":
        first = after_spaces(text, i + 2)
        if (i := after_word(text, first)) == first:
            return False
        if i < len(text) and text[i] == "(":
            closing: Int = text.find(")", i)
            if closing < 0 or text.find("(", i + 1, closing) >= 0:
                return False
            i = closing + 1
        i = after_spaces(text, i)
    return i == len(text)


@cython.cfunc
def after_spaces(text: str, i: Int) -> Int:
    while i < len(text) and text[i].isspace():
        i += 1
    return i


@cython.cfunc
def after_word(text: str, i: Int) -> Int:
    while i < len(text):
        letter: cython.Py_UCS4 = text[i]
        if not ("a" <= letter <= "z" or "A" <= letter <= "Z" or letter == "_" or letter.isalnum()):
            break
        i += 1
    return i

"""The four global constraints that XCSP 2.1 defines."""

import re
from collections.abc import Sequence
from typing import Any

from arcwise import AllDifferent, Cumulative, Element, Expression, InputError, UnsupportedError
from arcwise.plugin import Term, suggest
from arcwise_plugins.formats.xcsp._conditions import RELATIONS, Condition, post_sum
from arcwise_plugins.formats.xcsp._context import Context

_USAGE = {
    "allDifferent": "[x y z]",
    "weightedSum": "[{2 x} {3 y}] <le/> 10",
    "element": "index [x y z] value",
    "cumulative": "[{origin duration end height} ...] limit",
}
_CLOSING = {"[": "]", "{": "}"}


def post_global(context: Context, name: str, scope: Sequence[Term], text: str) -> None:
    known = {known.lower(): known for known in _USAGE}.get(name.lower())
    if known is None:
        hint = suggest(name, _USAGE)  # XCSP 2 admits any name of the global constraint catalogue
        raise UnsupportedError(f"the global constraint {name!r} is not supported{hint}")
    match known, _parameters(context, text):
        case "allDifferent", []:
            context.post(AllDifferent(scope))
        case "allDifferent", [list(items)] if _are_terms(items):
            context.post(AllDifferent(items))
        case "element", [index, list(items), value] if _are_terms([index, *items, value]):
            context.post(Element(items, index - 1) == value)
        case "weightedSum", [list(items), str(name), k] if name in RELATIONS and _are_terms([k]):
            pairs = [_record(item, ("coef", "var")) for item in items]
            if not all(map(_are_terms, pairs)):
                raise InputError("each item of a weightedSum is {coefficient variable}")
            post_sum(context, [p[1] for p in pairs], [p[0] for p in pairs], Condition(name, k))
        case "cumulative", [list(items), limit] if _are_terms([limit]):
            tasks = [_task(context, item) for item in items]
            starts, lengths, heights = ([task[i] for task in tasks] for i in range(3))
            context.post(Cumulative(starts, lengths, heights, limit))
        case _:
            raise InputError(f"the parameters of {known} should read: {_USAGE[known]}")


def _parameters(context: Context, text: str) -> list[Any]:
    """Lists and dictionaries become lists; `/key` and the name in `<le/>` stay strings."""
    stack: list[tuple[str, list[Any]]] = [("", [])]
    for token in re.findall(r"[][{}]|[^][{}\s]+", text):
        if token in _CLOSING:
            context.limits.require("nesting", len(stack), "the list of parameters")
            stack.append((_CLOSING[token], []))
        elif token == stack[-1][0]:
            finished = stack.pop()[1]
            stack[-1][1].append(finished)
        elif token in _CLOSING.values():
            raise InputError(f"misplaced {token!r} in the parameters")
        elif token.startswith(("/", "<")):
            stack[-1][1].append(token.removeprefix("<").removesuffix("/>"))
        else:
            stack[-1][1].append(context.known(token))
    if len(stack) > 1:
        raise InputError(f"the parameters lack a closing {stack[-1][0]!r}")
    return stack[0][1]


def _are_terms(items: Sequence[Any]) -> bool:
    return all(isinstance(item, int | Expression) for item in items)


def _record(item: Any, keys: Sequence[str]) -> list[Any]:
    """The values of `{1 x}` or of `{/var x /coef 1}` in the order of `keys`, None where nil."""
    expected = InputError(f"expected a dictionary of the form {{{' '.join(keys)}}}")
    if not isinstance(item, list):
        raise expected
    names = [name[1:] for name in item[::2] if isinstance(name, str) and name.startswith("/")]
    if names and 2 * len(set(keys).intersection(names)) == len(item) == 2 * len(names):
        item = [dict(zip(names, item[1::2], strict=True)).get(key, "nil") for key in keys]
    values = [None if isinstance(value, str) and value == "nil" else value for value in item]
    if len(values) != len(keys) or not _are_terms([v for v in values if v is not None]):
        raise expected
    return values


def _task(context: Context, item: Any) -> tuple[Term, Term, Term]:
    origin, duration, end, height = _record(item, ("origin", "duration", "end", "height"))
    missing = sum(part is None for part in (origin, duration, end))
    if missing > 1 or height is None:
        raise InputError("a task needs its height, and two of its origin, duration and end")
    if not missing:
        post_sum(context, [origin, duration, end], [1, 1, -1], Condition("eq", 0))
    elif origin is None:
        origin = end - duration
    elif duration is None:
        duration = end - origin
    if isinstance(duration, Expression) or duration < 0:
        context.post(duration >= 0)
    return origin, duration, height

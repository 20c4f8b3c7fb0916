"""Where users' numbers and containers become Python's own, once, as they enter a model.

NumPy and pandas are known by their methods, so neither is imported.
"""

import operator
import sys
import warnings
from collections.abc import Iterable, Mapping
from contextvars import ContextVar
from typing import Any

from arcwise.errors import ArcwiseWarning, InputError

_NATIVE = frozenset([int, bool, str, type(None)])
_MOST_DIGITS = 12

reading_a_file = ContextVar("reading_a_file", default=False)
"""A file means what its format says, so advice on writing Python would only mislead."""


def warn(message: str) -> None:
    """Warn of a likely slip, at the line of the user's code that made it."""
    if reading_a_file.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("arcwise.", "arcwise_")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ArcwiseWarning, stacklevel=level)


def native(value: Any) -> Any:
    """A library's scalar, whose arithmetic may wrap, as the Python object that it equals."""
    if type(value) in _NATIVE or isinstance(value, int):
        return value
    if isinstance(value, tuple):
        items = [native(item) for item in value]
        if all(map(operator.is_, items, value)):
            return value
        return getattr(value, "_make", tuple)(items)
    if hasattr(value, "item") and getattr(value, "shape", None) == ():
        is_time = getattr(value.dtype, "kind", "") in ("m", "M")  # `item` would drop the unit
        value = value if is_time else value.item()
    elif hasattr(value, "__index__") and not is_array(value) and as_integer(value) is not None:
        value = operator.index(value)
    if type(value).__name__ in ("NAType", "NaTType") or (_is_number(value) and value != value):
        raise InputError(f"the data has a missing value ({value!r}): fill it in or leave it out")
    return value


def _is_number(value: Any) -> bool:
    return hasattr(value, "as_integer_ratio")


def is_fraction(value: Any) -> bool:
    """Whether it is a number that no integer equals, such as 2.5 or infinity."""
    return _is_number(value) and as_integer(value) is None


def as_ratio(value: Any) -> tuple[int, int] | None:
    """A number in lowest terms. A float counts as the decimal that it prints as, if it is short."""
    if isinstance(value, float):
        from decimal import Decimal

        value = Decimal(repr(float(value)))
        if len(value.as_tuple().digits) > _MOST_DIGITS:  # it was rounded, as 1 / 3 is
            return None
    try:
        ratio: tuple[int, int] = value.as_integer_ratio()
    except (AttributeError, OverflowError, ValueError):
        return None
    return ratio


def as_integer(value: Any) -> int | None:
    """The integer that `value` equals (as True, 2.0 and NumPy's integers do), if any."""
    if type(value) is int:
        return value
    try:
        return int(value) if not isinstance(value, str) and int(value) == value else None
    except (TypeError, ValueError, OverflowError):
        return None


def to_integer(value: Any) -> int:
    """The value as a Python integer. Raises `InputError` if it is not a whole number."""
    if (number := as_integer(value)) is None:
        raise InputError(f"expected an integer, not {native(value)!r}")
    return number


def is_array(value: Any) -> bool:
    """Whether it is a list, or a library's array, series or frame."""
    return isinstance(value, list) or (bool(getattr(value, "shape", ())) and _has_rows(value))


def _has_rows(value: Any) -> bool:
    return hasattr(value, "tolist") or hasattr(value, "itertuples")


def as_list(items: Iterable[Any], *, ordered: bool = True) -> Iterable[Any]:
    """The members of any container that stands for a list; a frame's are its rows."""
    if isinstance(items, (list, tuple, range)):
        return items
    if is_array(items):
        data: Any = items
        if hasattr(data, "itertuples"):  # which keeps the type of each column
            return list(map(list, data.itertuples(index=False, name=None)))
        return list(data if getattr(data.dtype, "kind", "") in ("m", "M") else data.tolist())
    # With no values at all, as from `dict.fromkeys`, it is a set that keeps its order.
    if isinstance(items, Mapping) and any(value is not None for value in items.values()):
        raise InputError(
            f"a {type(items).__name__} is not a list: write d.values() for its values, "
            "or list(d) for its keys"
        )
    if isinstance(items, (set, frozenset)):  # results must not depend on hash order
        if ordered and len(items) > 1:
            warn("a set has no order, and here the order matters: write a list")
        whole = all(isinstance(native(item), int) for item in items)
        return sorted(items, key=None if whole else lambda item: repr(native(item)))
    return items


def as_members(items: Iterable[Any]) -> Iterable[Any]:
    """`as_list` where the order does not matter."""
    if isinstance(items, str) and len(items) > 1:
        warn(f"{items!r} is read letter by letter: write [{items!r}], or list({items!r})")
    return as_list(items, ordered=False)


def to_flag(flag: bool) -> bool:
    """Refuses what is merely truthy, such as a list that was meant for another argument."""
    if type(flag) is not bool and as_integer(flag) not in (0, 1):
        raise InputError(f"expected True or False, not {flag!r}")
    return bool(flag)

"""The plain keys of an experiment file, and how a fault in it is reported."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from math import isfinite
from typing import Any

import attrs

from arcwise import InputError, Limits
from arcwise.plugin import Source, options, suggest

FORMAT_VERSION = 1
GOALS = ("solve", "count", "propagate")
MOST_RUNS = 10**6
_UNITS = {"k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def normal(key: str) -> str:
    return key.strip().lower().replace("_", "-")


def is_sweep(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, dict) and "use" not in value)


def sweep(value: Any) -> list[Any]:
    """A list as it is, `{from, to, step}` with both ends, or one value."""
    if not is_sweep(value):
        return [value]
    if isinstance(value, list):
        if not value:
            raise InputError("a list of values cannot be empty")
        return value
    ends = {"step": 1, **value}
    numbers = all(type(end) in (int, float) and isfinite(end) for end in ends.values())
    if ends.keys() != {"from", "to", "step"} or not numbers:
        raise InputError(f"expected a range such as {{from = 1, to = 9, step = 2}}, not {value}")
    first, last, step = (Decimal(str(ends[key])) for key in ("from", "to", "step"))
    if step <= 0 or not 0 <= (last - first) / step < MOST_RUNS:
        raise InputError(f"a range goes up, in fewer than {MOST_RUNS:,} steps; {value} does not")
    kind = int if all(type(end) is int for end in ends.values()) else float
    return [kind(first + i * step) for i in range(int((last - first) / step) + 1)]


def _seeds(given: Any) -> list[int]:
    seeds = sweep(given)
    if any(type(seed) is not int for seed in seeds) or len(set(seeds)) < len(seeds):
        raise ValueError(f"expected distinct integers, not {given!r}")
    return seeds


def _size(given: Any) -> int:
    found = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) *([kmgt]?)i?b?", str(given).lower())
    if not found or not (size := int(float(found[1]) * _UNITS.get(found[2], 1))):
        raise ValueError(f'expected a size such as "2G", not {given!r}')
    return size


def _memory(given: Any) -> int:
    if (size := _size(given)) < 2**20:
        raise ValueError(f'{given!r} is less than a megabyte; give a unit, as in "2G"')
    return size


def _limits(given: Any) -> dict[str, int]:
    if not isinstance(given, dict):
        raise ValueError(f"expected a table, not {given!r}")
    known = [normal(item.name) for item in attrs.fields(Limits)]
    for name in given:
        if normal(name) not in known:
            raise ValueError(f"no limit is named {name!r}{suggest(name, known)}")
    return {normal(name).replace("-", "_"): _size(size) for name, size in given.items()}


def _names(given: Any) -> list[str]:
    names = given if isinstance(given, list) else [given]
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"expected a list of names, not {given!r}")
    return list(dict.fromkeys(names))


@attrs.frozen
class Settings:
    title: str | None = options.custom(None, "the report's heading", "text", str)
    goal: str = options.choice("solve", GOALS, "what each run does")
    seeds: list[int] = options.custom([0], "a run for each", "integers", _seeds)
    repeats: int = options.integer(1, "runs with each seed", minimum=1)
    time_limit: float = options.number(60, "seconds a run", minimum=0.001, maximum=10**8)
    node_limit: int | None = options.integer(None, "nodes a run")
    memory_limit: int = options.custom("4G", "memory a run", "a size", _memory)
    limits: dict[str, int] = options.custom({}, "size limits", "a table", _limits)
    timing: str = options.choice("solver", ("solver", "process"), "what the clock covers")
    baseline: str | None = options.custom(None, "what ratios are against", "a name", str)
    rivals: list[str] | None = options.custom(None, "whose best to compare with", "names", _names)
    effort: list[str] = options.custom(["seconds", "nodes"], "what to compare", "names", _names)

    @property
    def size_limits(self) -> Limits:
        return Limits(**{"memory": self.memory_limit, **self.limits})

    @property
    def patience(self) -> float:
        """Seconds after which a run is taken for hung."""
        return self.time_limit + min(max(1, self.time_limit / 10), 10)


@contextmanager
def at(source: Source, *words: object) -> Iterator[None]:
    """Give an error inside the file's name, and the line that holds each of `words` in turn."""
    try:
        yield
    except (ValueError, TypeError) as error:
        if isinstance(error, InputError) and error.file:
            raise
        cause = error.cause if isinstance(error, InputError) else str(error)
        lines, found = source.text.lower().replace("_", "-").split("\n"), None
        for word in [*words, *re.findall(r"(?:option |')([^' ]+)", cause)[:1]]:
            pattern = re.compile(rf"^[^#]*(?<![\w-]){re.escape(normal(str(word)))}(?![\w-])")
            rest = range(found or 1, len(lines) + 1)
            found = next((number for number in rest if pattern.search(lines[number - 1])), found)
        raise InputError(cause, source.name, found) from None

"""The pipelines that may be tried: alternatives, each a plugin with choices for its options."""

from collections.abc import Iterator
from math import isfinite
from typing import Any, NamedTuple

from arcwise import InputError, Spec
from arcwise_plugins.lab._settings import normal, sweep

_AROUND = ("before", "after")


class Range(NamedTuple):
    """Integers if both ends are, and the step too."""

    low: Any
    high: Any
    step: Any = None
    log: bool = False


Dimension = list[Any] | Range


class Alternative:
    def __init__(self, table: Any) -> None:
        if not isinstance(table, dict) or not isinstance(table.get("use"), str):
            raise InputError('each [[space]] names one plugin, as in use = "mac"')
        self.dimensions = {normal(key): _dimension(value) for key, value in table.items()}

    def text(self, chosen: dict[str, Any]) -> str:
        before, after = (str(chosen.get(key, "")).strip() for key in _AROUND)
        stage = Spec.of({key: value for key, value in chosen.items() if key not in _AROUND})
        return ", ".join(filter(None, [before, str(stage), after]))

    def samples(self) -> Iterator[str]:
        """Each listed value and each end of a range, with the first values of the rest."""
        ends = {key: d[:2] if isinstance(d, Range) else d for key, d in self.dimensions.items()}
        first = {key: values[0] for key, values in ends.items()}
        for key, values in ends.items():
            yield from (self.text(first | {key: value}) for value in values)

    def suggest(self, trial: Any, prefix: str) -> str:
        chosen = {key: _suggest(trial, f"{prefix}.{key}", d) for key, d in self.dimensions.items()}
        return self.text(chosen)


def suggest(alternatives: list[Alternative], trial: Any) -> str:
    """A pipeline for one of Optuna's trials."""
    number: int = _suggest(trial, "alternative", list(range(len(alternatives))))
    return alternatives[number].suggest(trial, str(number))


def _suggest(trial: Any, name: str, dimension: Dimension) -> Any:
    if not isinstance(dimension, Range):  # by position, since a value may be a list or a table
        positions = list(range(len(dimension)))
        return dimension[trial.suggest_categorical(name, positions) if positions[1:] else 0]
    low, high, step, log = dimension
    if all(type(end) is int for end in (low, high, step or 1)):
        return trial.suggest_int(name, low, high, step=step or 1, log=log)
    value = trial.suggest_float(name, low, high, step=step, log=log)
    return min(max(float(f"{value:.{10 if step else 3}g}"), low), high)


def _dimension(value: Any) -> Dimension:
    if not isinstance(value, dict) or "use" in value:
        return sweep(value)
    fields = {"low": value.get("from"), "high": value.get("to"), "step": value.get("step")}
    found = Range(**fields, log=value.get("log", False))
    numbers = [found.low, found.high, *([] if found.step is None else [found.step])]
    is_valid = (
        value.keys() <= {"from", "to", "step", "log"}
        and all(type(number) in (int, float) and isfinite(number) for number in numbers)
        and found.low <= found.high
        and (found.step is None or found.step > 0)
        and type(found.log) is bool
    )
    if not is_valid:
        raise InputError(f"expected a range such as {{from = 1, to = 9}}, not {value}")
    if found.log and (found.step is not None or found.low <= 0):
        raise InputError("a range with log = true starts above 0, and has no step")
    return found

"""Finds runs whose answers cannot all be true. A run that was stopped claims only what it saw."""

from collections.abc import Iterator, Sequence
from typing import Any

from arcwise_plugins.lab._row import Row, digits


def disagreement(rows: Sequence[Row]) -> str | None:
    """What is contradictory among the runs of one instance, if anything."""
    return next(_contradictions(rows), None)


def _contradictions(rows: Sequence[Row]) -> Iterator[str]:
    found = [row for row in rows if row.status in ("satisfiable", "optimal")]
    refuted = [row for row in rows if row.status == "unsatisfiable"]
    if found and refuted:
        yield _describe("status", [(row, row.status) for row in found + refuted])
    counted = [(row, row.count) for row in found if row.goal == "count" and row.count is not None]
    exact = [count for row, count in counted if row.complete]
    if exact and max(count for _, count in counted) > min(exact):
        yield _describe("count", _claims(counted, "at least "))
    valued = [(row, row.objective) for row in found if row.objective is not None]
    sign = -1 if any(row.sense == "maximize" for row in rows) else 1
    optima = [sign * value for row, value in valued if row.status == "optimal"]
    if optima and min(sign * value for _, value in valued) < max(optima):
        yield _describe("optimum", _claims(valued, "a solution of "))


def _claims(numbers: list[tuple[Row, int]], partial: str) -> list[tuple[Row, str]]:
    return [(row, ("" if row.complete else partial) + digits(number)) for row, number in numbers]


def _describe(what: str, claims: list[tuple[Row, str]]) -> str:
    sides: dict[str, dict[str, Any]] = {}
    for row, claim in claims:
        sides.setdefault(claim, {})[row.pipeline] = None
    return f"the {what} is " + "; ".join(f"{c} by {', '.join(by)}" for c, by in sides.items())

"""Solutions and verdicts as MiniZinc reads them."""

from collections.abc import Hashable
from typing import NamedTuple

from arcwise import Problem, Result, Solution


class Shown(NamedTuple):
    """A variable or an array that is marked for output."""

    name: str
    ranges: tuple[tuple[int, int], ...] | None
    """An array's index ranges."""
    members: tuple[Hashable, ...]
    """The names of its variables."""
    boolean: bool = False


class FlatZincOutput:
    """FlatZinc's lines: the output variables, `----------`, and a verdict."""

    def __init__(self, problem: Problem) -> None:
        self.shown: list[Shown] = problem.notes.get("output", [])
        if "output" not in problem.notes:
            visible = (v.name for v in problem.variables if v not in problem.auxiliaries)
            self.shown = [Shown(str(name), None, (name,)) for name in visible]

    def solution(self, solution: Solution) -> None:
        lines = []
        for name, ranges, members, boolean in self.shown:
            values = map(solution.__getitem__, members)
            text = ", ".join(map(("false", "true").__getitem__ if boolean else str, values))
            if ranges is not None:
                indexes = "".join(f"{low}..{high}, " for low, high in ranges)
                text = f"array{len(ranges)}d({indexes}[{text}])"
            lines.append(f"{name} = {text};\n")
        print("".join(lines) + "-" * 10, flush=True)

    def result(self, result: Result) -> None:
        if not result.count:
            print(f"====={result.status.upper()}=====", flush=True)
        elif result.complete:
            print("=" * 10, flush=True)

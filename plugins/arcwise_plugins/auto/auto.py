"""The default pipeline, picked from the shape of the problem."""

from arcwise import Problem
from arcwise.plugin import Context


class Auto:
    """Picks a pipeline from the problem's shape, and says what it picked."""

    complete = True

    def plan(self, problem: Problem, context: Context) -> str:
        if context.goal != "solve":
            return "mac"
        saving = ", save-solution=true" if problem.objective else ""
        return f"mac(restarts=geometric, cutoff=30, last-conflict=2{saving})"

"""The search that a FlatZinc file's annotations ask for."""

from arcwise import Problem, Spec
from arcwise.plugin import Context
from arcwise_plugins.search.chooser import halves


def splits(problem: Problem) -> bool:
    """Whether some phase halves domains. A search has one way of branching, so then all do."""
    return any(halves(branch) for _, _, branch in problem.notes.get("search", ()))


class AnnotatedSearch:
    """Runs `mac` as the model's search annotations say, or `auto` if it has none."""

    complete = True

    def plan(self, problem: Problem, context: Context) -> Spec:
        notes = problem.notes
        if "search" not in notes and "warm_start" not in notes:
            return Spec("auto")
        orders = {"variable": "annotated", "value": "annotated"}
        branching = "split" if splits(problem) else "binary"
        return Spec("mac", {**orders, "branching": branching, **notes.get("restarts", {})})

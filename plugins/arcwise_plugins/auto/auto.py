"""The default pipeline, picked from the structure of the problem and never from a name."""

from arcwise import Problem
from arcwise.plugin import Context
from arcwise_plugins.auto.shape import Shape, shape_of

_MOST_LANE_BYTES = 2**25
_LEAST_CLIQUE = 4
_PROBING_NODES = 2000


class Auto:
    """Picks a pipeline from the problem's shape, and says what it picked."""

    complete = True

    def plan(self, problem: Problem, context: Context) -> str:
        shape = shape_of(problem)
        search = _search(problem, shape, context)
        if not shape.unstructured:
            search = ", ".join([*_reformulations(problem, shape, context), search])
        if context.goal != "count":
            return search
        from arcwise_plugins.auto.counting import counting_pipeline

        return counting_pipeline(problem, context, search)


def _reformulations(problem: Problem, shape: Shape, context: Context) -> list[str]:
    stages = []
    if context.create("reformulation", "value-symmetry").applies(problem, context):
        stages.append("value-symmetry")
    if 2 * shape.binary >= _LEAST_CLIQUE * (_LEAST_CLIQUE - 1):
        stages.append(f"cliques(min-size={_LEAST_CLIQUE})")
    return stages


def _search(problem: Problem, shape: Shape, context: Context) -> str:
    fits = shape.lane_bytes <= min(_MOST_LANE_BYTES, context.limits.memory // 4)
    propagator = "propagator=" + ("ac-lanes" if shape.binary and fits else "ac3bit")
    restarting = f"{propagator}, variable=dom-wdeg, restarts=geometric, cutoff=30, last-conflict=2"
    if problem.objective:
        return f"mac({restarting}, save-solution=true)"
    if shape.unstructured:
        # Restarts find a hidden hard core at once, and where there is none they only cost.
        return f"mac({restarting}, node-limit={_PROBING_NODES}), mac({propagator})"
    return f"mac({restarting})"

"""The default pipeline, picked from the structure of the problem and never from a name."""

from arcwise import Problem
from arcwise.plugin import Context
from arcwise_plugins.auto.decomposing import counting_pipeline, is_narrow
from arcwise_plugins.auto.shape import Shape, shape_of

_MOST_LANE_BYTES = 2**25
_LEAST_CLIQUE = 4
_PROBING_NODES = 2000
_WORTH_DECOMPOSING = range(30, 2000)
"""In variables: fewer are soon searched, and on more the estimate itself takes long."""


class Auto:
    """Picks a pipeline from the problem's shape, and says what it picked."""

    complete = True

    def plan(self, problem: Problem, context: Context) -> str:
        shape, size = shape_of(problem), len(problem.variables)
        fits = shape.lane_bytes <= min(_MOST_LANE_BYTES, context.limits.memory // 4)
        plain = "propagator=" + ("ac-lanes" if shape.binary and fits else "ac3bit")
        order = "dom-cacd-rate" if problem.objective else "dom-cacd"
        tuned = f"{plain}, variable={order}, restarts=geometric, cutoff=30"
        if shape.schedules:  # refuting one start time says next to nothing
            tuned += ", branching=split"
        decides = context.goal == "solve" and not problem.objective
        if decides:
            tuned += ", last-conflict=2"
        if decides and shape.wider:  # it helps to a solution, but makes their proofs longer
            tuned += ", last-conflict-runs=25"
        if decides and shape.sparse and size in _WORTH_DECOMPOSING and is_narrow(problem, context):
            # Search is quicker to an easy solution, but may refute one subtree over and over.
            return f"mac({tuned}, node-limit={_PROBING_NODES + size}), tree-clustering"
        if shape.unstructured and not problem.objective:
            # Restarts find a hidden hard core at once, and where there is none they only cost.
            search = f"mac({tuned}, node-limit={_PROBING_NODES}), mac({plain})"
        else:
            saving = "save-solution" if problem.objective else "save-progress"
            stages = [*_reformulations(problem, shape, context), f"mac({tuned}, {saving}=true)"]
            search = ", ".join(stages)
        return counting_pipeline(problem, context, search) if context.goal == "count" else search


def _reformulations(problem: Problem, shape: Shape, context: Context) -> list[str]:
    stages = []
    if context.create("reformulation", "value-symmetry").applies(problem, context):
        stages.append("value-symmetry")
    if 2 * shape.binary >= _LEAST_CLIQUE * (_LEAST_CLIQUE - 1):
        stages.append(f"cliques(min-size={_LEAST_CLIQUE})")
    return stages

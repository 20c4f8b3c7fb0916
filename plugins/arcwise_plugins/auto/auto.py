"""The default pipeline, picked from the structure of the problem and never from a name."""

from typing import Any

from attrs import frozen

from arcwise import Problem, Spec
from arcwise.plugin import Context
from arcwise_plugins.auto._parts import without_option
from arcwise_plugins.auto.decomposing import counting_pipeline, is_narrow
from arcwise_plugins.auto.shape import Shape, shape_of

_MOST_LANE_BYTES = 2**25
"""`ac-lanes` keeps a second copy of every relation."""
_LEAST_CLIQUE = 4
_PROBING_NODES = 2000
"""For a first search that may settle an easy problem."""
_FEW = 50
"""Variables or constraints, of which fewer are not worth a learner or presolve."""
_PATIENCE = 5 * 10**7, 10**8
"""The steps that `mac` gets alone: to optimise, and to satisfy. About half a second, and one."""
_TOO_MANY_TO_SCAN = 5000
"""Variables. `mac` looks at them all for each decision, and `lcg` keeps them in a heap."""
_WORTH_DECOMPOSING = range(30, 2000)
"""In variables: fewer are soon searched, and on more the estimate itself takes long."""
_MOST_FULLY_PRESOLVED, _MOST_PRESOLVED = 2000, 20_000
"""Constraints. Presolve is plain Python, and on more it would take too much of a run."""
_CHEAP_STEPS = "arcwise.aliases", "arcwise.common-subexpressions", "arcwise.at-most-one"


class Auto:
    """Picks a pipeline from the problem's shape, and says what it picked."""

    complete = True

    @frozen
    class Options:
        without: tuple[str, ...] = without_option()

    def __init__(self, options: Options | None = None) -> None:
        self.without = options.without if options else ()

    def plan(self, problem: Problem, context: Context) -> list[Spec]:
        if problem.coding is not None:
            return [Spec(problem.coding.strategy)]
        size, solving = len(problem.variables), context.goal == "solve"
        if solving and size >= _TOO_MANY_TO_SCAN:
            return [*self._presolve(problem, is_wide=False), self._learner()]
        shape = shape_of(problem)
        fits = shape.lane_bytes <= min(_MOST_LANE_BYTES, context.limits.memory // 4)
        plain = {"propagator": "ac-lanes" if shape.binary and fits else "ac3bit"}
        wants_one = solving and not problem.objective
        tuned = plain | _restarting(problem, shape, wants_one)
        if (
            wants_one
            and shape.sparse
            and size in _WORTH_DECOMPOSING
            and is_narrow(problem, context)
        ):
            # Search finds an easy solution sooner, but may refute one subtree over and over.
            probe = Spec("mac", tuned | {"node-limit": _PROBING_NODES + size})
            return [probe, Spec("tree-clustering")]
        if solving and shape.logical and size >= _FEW:
            return [*self._presolve(problem, shape.wide), self._learner()]
        saving = "save-solution" if problem.objective else "save-progress"
        mac = Spec("mac", tuned | {saving: True})
        if solving and (shape.wider or shape.wide or problem.objective or context.workers > 1):
            stages = [
                *_reformulations(problem, shape, context),
                *self._presolve(problem, shape.wide, 0),
            ]
            # From a hint, it pays to search the neighbourhoods at once.
            is_hinted = "hint" in problem.notes and problem.objective is not None
            if context.workers == 1 and "rival" not in self.without and not is_hinted:
                stages.append(Spec("mac", {**mac.options, "patience": _PATIENCE[wants_one]}))
            rival = Spec("mac", {**mac.options, "cutoff": 50})  # so as not to repeat that search
            return [*stages, self._learner(rival=rival)]
        if shape.unstructured and not problem.objective:
            # Restarts soon find a small hard subproblem. If there is none, they only waste work.
            search = [Spec("mac", tuned | {"node-limit": _PROBING_NODES}), Spec("mac", plain)]
        else:
            presolve = self._presolve(problem, shape.wide, 0)
            search = [*_reformulations(problem, shape, context), *presolve, mac]
        return counting_pipeline(problem, context, search) if context.goal == "count" else search

    def _learner(self, **options: Any) -> Spec:
        return Spec(
            "arcwise.auto-learn", options | ({"without": self.without} if self.without else {})
        )

    def _presolve(self, problem: Problem, is_wide: bool, most: int = _MOST_PRESOLVED) -> list[Spec]:
        """All of it pays where search might go through a wide domain value by value."""
        if "presolve" in self.without:
            return []
        if is_wide and len(problem.constraints) <= _MOST_FULLY_PRESOLVED:
            return [Spec("arcwise.presolve")]
        cheap = Spec("arcwise.presolve", {"steps": list(_CHEAP_STEPS), "rounds": 1})
        return [cheap] if _FEW <= len(problem.constraints) <= most else []


def _restarting(problem: Problem, shape: Shape, wants_one: bool) -> dict[str, Any]:
    """The options of a `mac` that restarts, with an order that learns from failures."""
    order = "dom-cacd-rate" if problem.objective else "dom-cacd"
    options: dict[str, Any] = {"variable": order, "restarts": "geometric", "cutoff": 30}
    if shape.schedules:  # removing one start time from a task hardly narrows it
        options["branching"] = "split"
    if wants_one:
        options["last-conflict"] = 2
    if wants_one and shape.wider:  # with global constraints, last conflict lengthens refutations
        options["last-conflict-runs"] = 25
    return options


def _reformulations(problem: Problem, shape: Shape, context: Context) -> list[Spec]:
    stages = []
    symmetry = context.create("reformulation", "value-symmetry")
    if "hint" not in problem.notes and symmetry.applies(problem, context):  # which may rule it out
        stages.append(Spec("value-symmetry"))
    if 2 * shape.binary >= _LEAST_CLIQUE * (_LEAST_CLIQUE - 1):
        stages.append(Spec("cliques", {"min-size": _LEAST_CLIQUE}))
    return stages

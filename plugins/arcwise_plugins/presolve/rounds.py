"""Runs the steps in rounds on one draft, since what one finds gives the others more to do.

The later stages then get a problem without the fixed variables and aliases that nothing refers to,
and each of their solutions is completed on its way out.
"""

from collections.abc import Iterator
from typing import Any

from attrs import frozen

from arcwise import InputError, Problem, Spec, Variable
from arcwise.plugin import Context, Stages, collector_paused, options
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._elimination import Elimination
from arcwise_plugins.presolve._step import Step

_STEPS = """
    aliases common-subexpressions divisibility linear-feasibility probing objective-bounds
    at-most-one
"""
_WORTH_A_ROUND = 20
"""Another round follows only if the last settled one in this many variables."""


class Presolve(Step):
    """Runs the steps of presolve in rounds, and takes out the variables that they settle."""

    keeps_objective = True

    @frozen
    class Options:
        steps: tuple[Spec, ...] | None = options.plugins(
            None,  # type: ignore[arg-type]
            "reformulation",
            "the steps of a round, in order; by default all the built-in ones",
        )
        rounds: int = options.integer(2, "the most rounds", minimum=1)
        max_constraints: int = options.integer(100_000, "a problem with more is left as it is")

    def __init__(self, options: Options) -> None:
        self.options = options
        built_in = [Spec(f"arcwise.{name}") for name in _STEPS.split()]
        self.steps = built_in if options.steps is None else options.steps

    def apply(self, draft: Draft) -> None:
        steps = [_step(spec, draft.context) for spec in self.steps]
        for _ in range(self.options.rounds):
            before = draft.store.settled()
            for step in steps:
                step.apply(draft)
                draft.simplify()
            draft.tally["rounds"] += 1
            if (draft.store.settled() - before) * _WORTH_A_ROUND < len(draft.store.variables):
                break
            steps = [step for step in steps if step.repeats]

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        return problem if self._skips(problem, context) else super().reformulate(problem, context)

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[dict[Variable, Any]]:
        if self._skips(problem, rest.context):
            yield from rest.solutions(problem)
        elif (elimination := self._eliminated(problem, rest.context)) is not None:
            yield from map(elimination.completed, rest.solutions(elimination.problem))

    def counts(self, problem: Problem, rest: Stages) -> Iterator[int]:
        if self._skips(problem, rest.context):
            yield from rest.counts(problem)
        elif (elimination := self._eliminated(problem, rest.context)) is not None:
            yield from rest.counts(elimination.problem)

    def _skips(self, problem: Problem, context: Context) -> bool:
        if too_large := len(problem.constraints) > self.options.max_constraints:
            context.report(skipped=True)
        return too_large

    def _eliminated(self, problem: Problem, context: Context) -> Elimination | None:
        with collector_paused():
            draft = self.drafted(problem, context)
            if draft is None:
                return None
            elimination = Elimination(draft)
        left = elimination.problem
        context.report(variables_left=len(left.variables), constraints_left=len(left.constraints))
        return elimination


def _step(spec: Spec, context: Context) -> Step:
    plugin = context.create("reformulation", spec)
    if isinstance(plugin, Step):
        return plugin
    if not (hasattr(plugin, "reformulate") and getattr(plugin, "keeps_count", False)):
        raise InputError(
            f"a step of presolve has reformulate and keeps_count, unlike {spec.name}: "
            "make it a stage of its own"
        )
    return _Foreign(plugin)


class _Foreign(Step):
    """Any other reformulation, for which the draft is written out and read again."""

    repeats = False

    def __init__(self, plugin: Any) -> None:
        self.plugin = plugin

    def apply(self, draft: Draft) -> None:
        draft.read(self.plugin.reformulate(draft.problem(), draft.context))

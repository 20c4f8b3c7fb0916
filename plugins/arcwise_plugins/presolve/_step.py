"""What makes a step on a draft into a reformulation."""

from arcwise import Problem
from arcwise.plugin import Context, as_constraint, collector_paused
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._store import InfeasibleError


class Step:
    keeps_count = True
    repeats = True
    """Whether it is worth running in every round."""

    def apply(self, draft: Draft) -> None:
        """Edit the draft, or raise `InfeasibleError`."""
        raise NotImplementedError

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        with collector_paused():
            draft = self.drafted(problem, context)
            changed = problem.copy([as_constraint(False)]) if draft is None else draft.problem()
        context.report(constraints_left=len(changed.constraints))
        return changed

    def drafted(self, problem: Problem, context: Context) -> Draft | None:
        """None if there is no solution."""
        try:
            draft = Draft(problem, context)
            self.apply(draft)
            draft.simplify()
        except InfeasibleError:
            context.report(refuted=True)
            return None
        aliases = len(draft.store.parents)
        context.report(aliases=aliases, fixed=draft.store.settled() - aliases, **+draft.tally)
        return draft

"""When `auto` goes through a tree decomposition or components."""

from math import log2

from arcwise import Problem, Spec
from arcwise.plugin import Context

_MOST_WIDTH = 16
_ROWS = 300_000
_ROWS_PER_CLUSTER = 2_000
"""The tables may have `_ROWS` and this many for each cluster, so their cost stays linear."""
_GAIN = 5
"""In bits, how much smaller than the search space the tables must be."""
_MOST_PLANS = 64
"""Components that each get a plan of their own. More share one, as planning takes time."""


def is_narrow(problem: Problem, context: Context) -> bool:
    """Whether a decomposition's tables are small, and far smaller than the search space."""
    shape = context.create("strategy", "tree-clustering").estimate(problem, context, _MOST_WIDTH)
    if not shape or shape.rows > _ROWS + _ROWS_PER_CLUSTER * shape.clusters:
        return False
    space = sum(log2(x.domain.size or 1) for x in problem.variables)
    return log2(shape.rows + 1) + _GAIN <= space


def counting_pipeline(problem: Problem, context: Context, inner: list[Spec]) -> list[Spec]:
    """The pipeline that counts the problem's solutions, given the one that would search them."""
    if not all(problem.auxiliaries.values()):  # solutions must be listed, to drop the repeats
        return inner
    if is_narrow(problem, context):
        return [Spec("tree-clustering")]
    parts = context.create("reformulation", "components").estimate(problem, context)
    if parts <= 1:
        return inner
    return [Spec("components"), *([Spec("auto")] if parts <= _MOST_PLANS else inner)]

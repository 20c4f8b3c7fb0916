"""Refutes linear constraints that not even fractions satisfy, however wide their domains.

Filtering on bounds sees nothing wrong in a + b < c + d < a + b, and search would try each value.
The simplex method does not depend on the widths. It takes the cases of a disequation, a maximum or
a disjunction in turn, as the arithmetic of an SMT solver does (Dutertre and de Moura, 2006).
"""

from math import inf

from attrs import frozen

from arcwise.plugin import options
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._relaxation import relax
from arcwise_plugins.presolve._simplex import Minimiser
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import InfeasibleError


class LinearFeasibility(Step):
    """Refutes a small problem whose linear relaxation has no solution."""

    @frozen
    class Options:
        min_width: int = options.integer(200, "runs only if a domain is this wide", minimum=0)
        budget: int = options.integer(20_000, "entries of the tableau looked at", minimum=0)

    def __init__(self, options: Options) -> None:
        self.min_width, self.budget = options.min_width, options.budget

    def apply(self, draft: Draft) -> None:
        ends = zip(draft.store.lows, draft.store.highs, strict=True)
        relaxation = (
            relax(draft) if any(high - low >= self.min_width for low, high in ends) else None
        )
        if relaxation is not None and Minimiser(relaxation, {}, self.budget).bound() == inf:
            raise InfeasibleError

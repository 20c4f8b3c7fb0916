"""Reasons on linear constraints as constraints on integers.

The equations of a small problem are solved together by Euclid's algorithm on their columns (as in
Knuth, volume 2, and Pugh's Omega test), which refutes x == 2y, x == 2z + 1 and otherwise gives each
variable's congruence. In an inequality, a coefficient larger than the most by which the sum can be
too great is cut down to that (Crowder, Johnson and Padberg, 1983).
"""

from math import gcd

from attrs import frozen

from arcwise.plugin import options
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._relaxation import ONE, Form, combined, relax
from arcwise_plugins.presolve._rows import ALWAYS, Row
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import InfeasibleError


class Divisibility(Step):
    """Draws congruences from linear equations, and tightens the coefficients of inequalities."""

    @frozen
    class Options:
        budget: int = options.integer(20_000, "coefficients looked at in equations", minimum=0)

    def __init__(self, options: Options) -> None:
        self.budget = options.budget

    def apply(self, draft: Draft) -> None:
        for position, row in draft.rows():
            if row.relation == "<=" and row.condition == ALWAYS:
                _tighten(draft, position, row)
        if (relaxation := relax(draft)) is None:
            return
        equations = [fact.form for fact in relaxation.facts if fact.is_equation]
        for x, form in _solved(equations, self.budget).items():
            (low, high), residue, modulus = relaxation.bounds[x], form.get(ONE, 0), _divisor(form)
            if modulus:
                low, high = low + (residue - low) % modulus, high - (high - residue) % modulus
            else:
                low, high = max(low, residue), min(high, residue)
            if low > high:
                raise InfeasibleError
            if x >= 0:
                draft.store.restrict(x, [(low, high)])


def _tighten(draft: Draft, position: int, row: Row) -> None:
    store, terms = draft.store, row.terms
    largest = max(map(abs, terms.values()))
    if largest == 1 or not 0 < (excess := row.span(store)[1] - row.constant) < largest:
        return
    cut = {x: max(-excess, min(a, excess)) for x, a in terms.items()}
    most = sum(a * (store.highs[x] if a > 0 else store.lows[x]) for x, a in cut.items())
    draft.put(position, Row(cut, "<=", most - excess))
    draft.tally["tightened"] += 1


def _divisor(form: Form) -> int:
    return gcd(*[a for x, a in form.items() if x != ONE])


def _solved(equations: list[Form], budget: int) -> dict[int, Form]:
    """Each variable as a form in integer parameters, which have taken the variables' numbers."""
    values = {x: {x: 1} for equation in equations for x in equation if x != ONE}
    pending = sorted(equations, key=len, reverse=True)
    while pending and budget > 0:
        equation, divisor = pending[-1], _divisor(pending[-1])
        if equation.get(ONE, 0) % divisor if divisor else equation:
            raise InfeasibleError
        if not divisor:
            pending.pop()
            continue
        size, x = min((abs(a), x) for x, a in equation.items() if x != ONE)
        # Either x is solved for, or it is shifted so as to leave only remainders beside it.
        shift = {y: -(a // equation[x]) for y, a in equation.items() if y != x or size == divisor}
        for group in values, pending:
            for key, form in group.items() if isinstance(group, dict) else enumerate(group):
                budget -= 1
                if x in form:
                    budget -= len(form) + len(shift)
                    group[key] = combined(1, form, form[x], shift)
    return values

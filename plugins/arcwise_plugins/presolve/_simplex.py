"""A lower bound on a linear form over a relaxation, in exact arithmetic and bounded work.

Lemke's dual simplex method, on variables that all have bounds: each tableau on its way gives a
valid bound, so it can stop at any time. It branches where its optimum is fractional, or meets
no option of a choice.
"""

from fractions import Fraction
from math import floor, gcd, inf

from arcwise_plugins.presolve._relaxation import ONE, Choice, Fact, Form, Relaxation, combined

_Point = dict[int, int | Fraction]


class Minimiser:
    def __init__(self, relaxation: Relaxation, cost: Form, budget: int) -> None:
        self.relaxation, self.cost, self.budget = relaxation, cost, budget
        self.points: dict[float, dict[int, int]] = {}
        """Integer solutions of the relaxation, by their cost."""

    def bound(self, assumed: tuple[Fact, ...] = ()) -> float:
        """An integer, or infinity if the relaxation has no solution."""
        tableau = _Tableau(self.relaxation, [*self.relaxation.facts, *assumed], self.cost)
        while self.budget > 0:
            self.budget -= 10 + sum(map(len, tableau.rows.values()))
            if (violated := tableau.violation()) is None:
                return self._branch(assumed, tableau.point(), tableau.bound())
            if not tableau.repair(*violated):
                return inf
        return tableau.bound()

    def _branch(self, assumed: tuple[Fact, ...], point: _Point, bound: int) -> float:
        choice = self._unmet(point)
        if choice is None:
            self.points.setdefault(bound, {x: int(value) for x, value in point.items()})
            return bound
        least = inf
        for option in choice:
            least = min(least, self.bound((*assumed, *option)) if self.budget > 0 else bound)
            if least <= bound:
                return bound
        return least

    def _unmet(self, point: _Point) -> Choice | None:
        for choice in self.relaxation.choices:
            self.budget -= 5 * len(choice)
            if not any(all(_holds(fact, point) for fact in option) for option in choice):
                return choice
        for x in self.relaxation.bounds:
            if point[x].denominator > 1:
                below = floor(point[x])
                return [[Fact({x: 1, ONE: -below})], [Fact({x: -1, ONE: below + 1})]]
        return None


def _holds(fact: Fact, point: _Point) -> bool:
    total = sum(a * point[x] for x, a in fact.form.items())
    return total == 0 if fact.is_equation else total <= 0


def _rounded(form: Form) -> Form:
    """The same inequality on integers, with no common factor in its variables' coefficients."""
    divisor = gcd(*[a for x, a in form.items() if x != ONE]) or 1
    return {x: -(-a // divisor) for x, a in form.items() if -a // divisor}


class _Tableau:
    """Each row is a form that equals 0, in which its basic variable's coefficient is negative."""

    def __init__(self, relaxation: Relaxation, facts: list[Fact], cost: Form) -> None:
        self.bounds = bounds = dict(relaxation.bounds)
        self.values = {x: ends[cost.get(x, 0) < 0] for x, ends in bounds.items()}
        """Of the variables that are not basic: each is at the bound that its cost prefers."""
        self.total = max(bounds) + 1
        self.cost = {**cost, self.total: -1}
        self.rows: dict[int, Form] = {}
        for slack, (form, is_equation) in enumerate(facts, self.total + 1):
            form = form if is_equation else _rounded(form)
            bounds[slack] = 0 if is_equation else min(relaxation.span(form)[0], 0), 0
            self.rows[slack] = {**form, slack: -1}

    def bound(self) -> int:
        terms = [(a, self.bounds[x]) for x, a in self.cost.items() if x != self.total]
        return -(sum(a * ends[a < 0] for a, ends in terms) // self.cost[self.total])

    def point(self) -> _Point:
        basic = {x: Fraction(self._activity(x), -row[x]) for x, row in self.rows.items()}
        return {**self.values, **basic}

    def violation(self) -> tuple[int, int] | None:
        """The first basic variable beyond its bounds, as Bland has it, and the way it must go."""
        for x in sorted(self.rows):
            activity, scale, (low, high) = self._activity(x), -self.rows[x][x], self.bounds[x]
            if not scale * low <= activity <= scale * high:
                return x, 1 if activity < scale * low else -1
        return None

    def repair(self, leaving: int, direction: int) -> bool:
        """Pivot on its row. False if no variable can move it that way."""
        row, values = self.rows[leaving], self.values
        ratios = [
            (Fraction(abs(self.cost.get(x, 0)), abs(a)), x)
            for x, a in row.items()
            if x != leaving and values[x] != self.bounds[x][a * direction > 0]
        ]
        if not ratios:
            return False
        _, entering = min(ratios)
        del self.rows[leaving], values[entering]
        values[leaving] = self.bounds[leaving][direction < 0]
        row = row if row[entering] < 0 else combined(-1, row, 0, {})
        self.rows = {x: _eliminated(other, entering, row) for x, other in self.rows.items()}
        self.rows[entering], self.cost = row, _eliminated(self.cost, entering, row)
        return True

    def _activity(self, basic: int) -> int:
        return sum(a * self.values[x] for x, a in self.rows[basic].items() if x != basic)


def _eliminated(form: Form, x: int, pivot: Form) -> Form:
    if x not in form:
        return form
    form = combined(-pivot[x], form, form[x], pivot)
    divisor = gcd(*form.values())
    return {y: a // divisor for y, a in form.items()}

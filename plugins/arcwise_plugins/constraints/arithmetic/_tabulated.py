"""Turns small functions and formulas into tables, each distinct one once, within a budget.

A table gives domain consistency where a decomposition reasons on bounds alone.
"""

from array import array
from collections.abc import Callable, Hashable, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from arcwise import Constraint, Domain, Rows
from arcwise.plugin import MAX_VALUE
from arcwise_plugins.constraints.arithmetic._addition import Addition
from arcwise_plugins.constraints.arithmetic._plan import Plan
from arcwise_plugins.constraints.arithmetic._steps import Comparison, Step
from arcwise_plugins.constraints.tables.encoding import Encoding, tabulate
from arcwise_plugins.constraints.tables.packed import PackedTable

_BUDGET = 10**7  # in tests of a tuple by compiled code
_PYTHON_COST = 40
_ALWAYS_AFFORDABLE = 1000
_MOST_SUM_ROWS = 256
_MOST_INDEX_ROWS = 4096


class FunctionTable(NamedTuple):
    encoding: Encoding
    image: Domain

    def step(self, variables: Sequence[int]) -> Step:
        return Step(PackedTable, variables, (self.encoding,))


class Tabulations:
    def __init__(self, enabled: bool) -> None:
        self.enabled, self.budget = enabled, _BUDGET
        self._functions: dict[Hashable, FunctionTable | None] = {}

    def function(
        self,
        plan: Plan,
        variables: Sequence[int],
        meaning: Hashable,
        compute: Callable[..., int],
        most_rows: int,
    ) -> FunctionTable | None:
        """The values of the variables followed by the result, if that makes few enough rows."""
        if not self.enabled or len(variables) > 3:
            return None
        rows = prod(map(plan.size, variables))
        if rows > most_rows or any(max(map(abs, plan.bounds[x])) > MAX_VALUE for x in variables):
            return None
        key = meaning, *(plan.intervals[x] for x in variables)
        if key not in self._functions:
            self._functions[key] = None
            if self._afford(rows * _PYTHON_COST):
                listed = [(*row, compute(*row)) for row in product(*map(plan.values, variables))]
                results = {row[-1] for row in listed}
                if max(map(abs, results)) <= MAX_VALUE:
                    cells = array("q", [value for row in listed for value in row])
                    encoding = Encoding(Rows(len(variables) + 1, cells, starred=False))
                    self._functions[key] = FunctionTable(encoding, Domain.of(results))
        return self._functions[key]

    def equation(self, plan: Plan, comparison: Comparison) -> Step | None:
        """For an equation of three variables that is tiny, or that indexes a matrix."""
        terms, relation, constant = comparison
        if relation != "==" or len(terms) != 3:
            return None
        x, y, z = sorted(terms, key=lambda x: (abs(terms[x]) == 1, plan.size(x)))
        a, b, sign = terms[x], terms[y], terms[z]
        indexes = plan.size(z) >= plan.size(x) * plan.size(y)
        if abs(sign) != 1 or plan.size(z) > _MOST_INDEX_ROWS:
            return None
        in_words = all(len(plan.intervals[v]) == 1 and plan.size(v) <= 64 for v in terms)
        if self.enabled and in_words and plan.size(x) * plan.size(y) <= _MOST_SUM_ROWS:
            step = comparison.step()
            if step.make is Addition:
                return Step(Addition, step.variables, (*step.parameters, True))
        table = self.function(
            plan,
            (x, y),
            (a, b, sign, constant),
            lambda v, w: sign * (constant - a * v - b * w),
            _MOST_INDEX_ROWS if indexes else _MOST_SUM_ROWS,
        )
        return table.step((x, y, z)) if table else None

    def formula(self, network: Any, constraint: Constraint, tuples: int, most: int) -> Plan | None:
        """The plan that is one table of all the solutions, if there are at most `most`."""
        return table_plan(network, constraint, most) if self._afford(tuples) else None

    def _afford(self, cost: int) -> bool:
        if cost > max(self.budget, _ALWAYS_AFFORDABLE):
            return False
        self.budget -= cost
        return True


def table_plan(network: Any, constraint: Constraint, most_rows: int) -> Plan | None:
    rows = tabulate(constraint, network.context, most_rows)
    if rows is None:
        return None
    plan = Plan([variable.domain for variable in constraint.scope])
    plan.steps.append(Step(PackedTable, range(rows.arity), (Encoding(rows),)))
    return plan

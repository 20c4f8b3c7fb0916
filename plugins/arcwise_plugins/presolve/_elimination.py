# cython: binding=True, annotation_typing=False
"""A draft's problem without the variables that can be worked out afterwards."""

from collections.abc import Mapping
from typing import Any

from arcwise import Problem, Variable
from arcwise_plugins.presolve._draft import Draft


class Elimination:
    """The solutions of `problem` correspond one to one to those of the draft."""

    def __init__(self, draft: Draft) -> None:
        store, given, staying = draft.store, draft.given, draft.in_use()
        self.fixed: dict[Variable, int] = {}
        self.aliases: list[tuple[Variable, int, Variable, int]] = []
        hidden = dict(given.auxiliaries)
        for x in sorted((store.narrowed | store.parents.keys()) - staying):
            variable, (a, root, b) = store.variables[x], store.resolve(x)
            if not a:
                self.fixed[variable] = b
            elif root != x:
                self.aliases.append((variable, a, store.variables[root], b))
                _stand_in(hidden, store.variables[root], variable)
        gone = {*self.fixed, *[alias[0] for alias in self.aliases]}
        left = [x for x, variable in enumerate(store.variables) if variable not in gone]
        self.problem = problem = Problem(given.name)
        for variable in given.variables:
            if variable not in gone:
                problem.adopt(variable)
                if variable in hidden:
                    problem.hide(variable, determined=hidden[variable])
        problem.constraints = draft.constraints(left)
        problem.objective, problem.restriction = given.objective, given.restriction
        problem.notes = given.notes
        problem.arrays = {name: a for name, a in given.arrays.items() if gone.isdisjoint(a.flat)}

    def completed(self, solution: Mapping[Variable, Any]) -> dict[Variable, Any]:
        values = {**solution, **self.fixed}
        for variable, a, root, b in self.aliases:
            values[variable] = a * values[root] + b
        return values


def _stand_in(hidden: dict[Variable, bool], root: Variable, alias: Variable) -> None:
    """The root now tells solutions apart if its alias did, and is a free choice if that was."""
    if alias not in hidden:
        hidden.pop(root, None)
    elif root in hidden and not hidden[alias]:
        hidden[root] = False

"""The constraints that are not binary relations, and the check of a whole solution."""

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

import cython
from cython.cimports.arcwise.engine.bits import Cells, Int, Var, allows, first_position
from cython.cimports.arcwise.engine.checker import Checker, make_checker
from cython.cimports.arcwise.engine.relations import Relations

from arcwise.model.constraint import Constraint
from arcwise.model.expression import Variable

append, pop = vars(list)["append"], vars(list)["pop"]


class _ReadOnlyList(list[Any]):
    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("this list belongs to the network: change a copy of it")

    append = extend = insert = pop = remove = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)


class Constraints(Relations):
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _confirmed: Cells

        def constraint_numbers(self, x: int) -> list[int]: ...

    def __init__(self, variables: Iterable[Variable], context: Any) -> None:
        Relations.__init__(self, variables, context)
        self.constraints: list[Constraint] = _ReadOnlyList()
        self._checkers: list[Any] = []
        self._constraints_on: list[list[int]] = [[] for _ in range(self.variable_count)]

    def add(self, constraint: Constraint) -> None:
        self._require_unlocked()
        scope = tuple(constraint.scope)
        number: Any = len(self._checkers)  # one object for all the lists
        for variable in scope:
            if self.number(variable) >= self.variable_count:
                raise ValueError(f"{constraint} is on an auxiliary, so it can only be enforced")
        for variable in scope:
            self.constraint_numbers(self.number(variable)).append(number)
        append(self.constraints, constraint)
        self._checkers.append(None)
        self._confirmed = cython.NULL
        if not scope and not constraint.satisfied_by({}):
            self.trail.write(cython.address(self.failed), True)

    def constraints_on(self, x: Var) -> list[int]:
        self._domain(x)
        return self.constraint_numbers(x)[:]

    def checker(self, number: Int) -> Checker:
        if not 0 <= number < len(self._checkers):
            raise IndexError(f"the network has no constraint number {number}")
        if self._checkers[number] is None:
            self._checkers[number] = make_checker(self, self.constraints[number])
        checker: Checker = self._checkers[number]
        return checker

    def satisfies(self, number: Int, values: Sequence[int]) -> bool:
        checker = self.checker(number)
        if len(values) != checker.arity:
            raise ValueError(f"{checker.constraint} takes {checker.arity} values")
        for i in range(checker.arity):
            checker.values[i] = values[i]
            domain = self._variables[checker.scope[i]].domain
            if not domain.labels and not domain.bounds[0] <= values[i] <= domain.bounds[1]:
                # Beyond the declared bounds, machine integers might not do.
                given = dict(zip(checker.constraint.scope, values, strict=True))
                return bool(checker.constraint.satisfied_by(given))
        return checker.holds()

    def solution(self) -> list[int]:
        return [self.domains[x].min for x in range(self.variable_count)]

    def confirm(self) -> None:
        """Only what involves a value that changed since the last call is tested again."""
        if self.failed:
            raise RuntimeError("a network that has failed is at no solution")
        count, domains = self.variable_count, self.domains
        first: cython.bint = self._confirmed == cython.NULL
        if first:
            self._confirmed = self._root_arena.allocate(3 * count)
        last, changed, position = (
            self._confirmed,
            self._confirmed + count,
            self._confirmed + 2 * count,
        )
        for x in range(count):
            changed[x] = first or last[x] != domains[x].min or domains[x].size != 1
            last[x], position[x] = domains[x].min, first_position(domains + x)
        for x in range(count):
            if not changed[x]:
                continue
            right: cython.bint = domains[x].size == 1
            for i in range(domains[x].degree):
                arc = self.arcs + domains[x].arcs[i]
                right &= allows(arc, position[x], position[arc.target])
            for number in self._constraints_on[x]:
                checker = self.checker(number)
                earliest = x
                for i in range(checker.arity):
                    y = checker.scope[i]
                    checker.values[i] = last[y]
                    earliest = min(earliest, y) if changed[y] else earliest
                right = right and (earliest < x or checker.evaluate())
            if not right:
                self._confirmed = cython.NULL
                raise RuntimeError(f"a wrong solution was counted: see {self.variable(x)}")
        if self._bus.announcer is not None:
            values = [self.decode(x, last[x]) for x in range(count)]
            self._bus.announcer.solution(dict(zip(self._variables, values, strict=False)))

    def _drop_constraints(self, count: Int) -> None:
        """Keep the first `count`."""
        while len(self.constraints) > count:
            self._checkers.pop()
            for variable in pop(self.constraints).scope:
                self._constraints_on[self.number(variable)].pop()

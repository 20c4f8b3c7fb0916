"""Finds values that can be permuted in any solution, from the form of the constraints.

Variables that are compared for equality form a group. If no other use is made of their
values, then those that no constant and no domain of the group tells apart are interchangeable.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from arcwise import (
    AllDifferent,
    AllEqual,
    Constraint,
    Domain,
    Expression,
    Problem,
    Variable,
    Within,
)
from arcwise.plugin import (
    Context,
    Definition,
    Formula,
    Function,
    Intension,
    Term,
    split,
    variables_of,
)
from arcwise_plugins.reformulations._differences import Differences

_MOST_VALUES = 2**12
_ORDERS = {"lt": (0, 1), "le": (0, 1), "gt": (1, 0), "ge": (1, 0)}


class Symmetry(NamedTuple):
    variables: list[Variable]
    """Those that have the values. Each has all of them."""
    values: list[Hashable]
    """In increasing order if they are plain integers."""
    distinct: list[Sequence[Variable]]
    """Sets of variables that take different values in every solution."""


def find_symmetries(problem: Problem, context: Context) -> list[Symmetry]:
    uses, count = _Uses(problem), len(problem.variables)
    for position, constraint in enumerate(problem.constraints):
        if not uses.pinned.issuperset(constraint.scope):
            uses.note(constraint)
        if len(uses.pinned) >= count - 1:
            return []
        if not position % 1024:
            context.stats.poll()
    if problem.objective:
        uses.note_objective(*problem.objective)
    return uses.symmetries()


class _Uses:
    """What the constraints do with the values of each variable."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.differences = problem, Differences(problem)
        self.groups = {x: [x] for x in problem.variables}
        self.pinned: set[Variable] = set()
        """Variables whose very values matter."""
        self.named: list[tuple[Variable, Domain]] = []
        """Values that a constraint on the variable tells from the others."""
        self.distinct: list[Sequence[Variable]] = []
        self.ceilings: dict[Any, set[Variable]] = {}
        """Variables under one upper bound. Renaming values downwards keeps them under it."""
        self.definitions: list[Definition] = []

    def note(self, constraint: Constraint) -> None:
        if pair := self.differences.pair(constraint):
            self.distinct.append(pair)
            self.link(*pair)
        elif type(constraint) is Intension:
            if not self.note_ceiling(constraint.formula, constraint.arguments):
                self.note_formula(constraint.formula, constraint.arguments)
        elif type(constraint) is AllDifferent:
            self.compare([*constraint.terms, *constraint.excepting])
            if not constraint.excepting:
                self.distinct.append([t for t in constraint.terms if type(t) is Variable])
        elif type(constraint) is AllEqual:
            self.compare(constraint.terms)
        elif type(constraint) is Within and type(constraint.term) is Variable:
            self.named.append((constraint.term, constraint.domain))
        elif type(constraint) is Definition and self.defines_objective(constraint):
            self.definitions.append(constraint)
        elif type(constraint) is Definition:
            self.use(constraint.function)
            self.use(constraint.result)
        else:
            self.pinned.update(constraint.scope)

    def note_formula(self, formula: Formula, arguments: Sequence[Term]) -> None:
        if not formula.steps:
            self.use(arguments[0])
        for name, operands in formula.steps:
            given = [arguments[i] for i in operands if i < formula.arity]
            if name in ("eq", "ne", "in") and len(given) == len(operands):
                self.compare(given)
            else:
                for term in given:
                    self.use(term)

    def note_ceiling(self, formula: Formula, arguments: Sequence[Term]) -> bool:
        """When optimising, one solution may stand for the worse ones that are its renamings."""
        if not self.problem.objective or len(formula.steps) != 1:
            return False
        name, operands = formula.steps[0]
        if name not in _ORDERS:
            return False
        low, high = (arguments[operands[side]] for side in _ORDERS[name])
        if (under := _maximised(low)) is None or type(high) not in (Variable, int):
            return False
        self.use(high)
        bound = high if type(high) is int else (id(high),)
        self.ceilings.setdefault((name[1], bound), set()).update(under)
        return True

    def defines_objective(self, definition: Definition) -> bool:
        objective = self.problem.objective
        return bool(objective and objective.minimize and definition.result is objective.term)

    def note_objective(self, term: Term, minimize: bool) -> None:
        if len(self.definitions) == 1 and self.only_names(self.definitions[0]):
            self.use(term)
            term = self.definitions[0].function
        else:
            for definition in self.definitions:
                self.use(definition.function)
        formula, arguments = split(term)
        varying = [argument for argument in arguments if isinstance(argument, Expression)]
        names = [name for name, _ in formula.steps]
        under: Sequence[Variable] | None
        if names == ["max"] and all(type(argument) is Variable for argument in arguments):
            under = arguments
        else:
            under = _maximised(varying[0]) if len(varying) == 1 and names in ([], ["add"]) else None
        if minimize and under is not None:
            self.ceilings["objective"] = set(under)
        else:
            self.note_formula(formula, arguments)

    def only_names(self, definition: Definition) -> bool:
        """Whether the result is a variable that is free to follow a maximum downwards."""
        result, under = definition.result, _maximised(definition.function)
        if type(result) is not Variable or under is None or len(result.domain.intervals) != 1:
            return False
        if result.domain.bounds[0] > max(x.domain.bounds[0] for x in under):
            return False
        uses = sum(x is result for c in self.problem.constraints for x in c.scope)
        return uses == 1 and result not in set(under)

    def use(self, term: Term) -> None:
        """The term's value matters as it is."""
        if isinstance(term, Function) and term.kind in ("n-values", "count"):
            self.compare([*term.terms, *getattr(term, "excepting", ())])
        else:
            self.pinned.update(variables_of([term]))

    def compare(self, terms: Iterable[Term]) -> None:
        """The terms are tested for equality with each other."""
        variables, constants, computed = [], [], False
        for term in terms:
            if type(term) is Variable:
                variables.append(term)
            elif isinstance(term, Expression):
                self.use(term)
                computed = True
            else:
                constants.append(term)
        if computed:
            self.pinned.update(variables)
        for x in variables[1:]:
            self.link(variables[0], x)
        if variables:
            self.named += [(variables[0], Domain((), (constant,))) for constant in constants]

    def link(self, x: Variable, y: Variable) -> None:
        larger, smaller = self.groups[x], self.groups[y]
        if larger is not smaller:
            if len(larger) < len(smaller):
                larger, smaller = smaller, larger
            larger += smaller
            self.groups.update(dict.fromkeys(smaller, larger))

    def symmetries(self) -> list[Symmetry]:
        groups: dict[int, list[Variable]] = {}
        for x, group in self.groups.items():
            if len(group) > 1:
                groups.setdefault(id(group), []).append(x)
        spoiled = {id(self.groups[x]) for x in self.pinned}
        for under in self.ceilings.values():
            touched = {id(self.groups[x]): self.groups[x] for x in under}
            spoiled.update(key for key, group in touched.items() if not under.issuperset(group))
            spoiled.update(id(self.groups[x]) for x in under if x.domain.labels)
        named: dict[int, list[Domain]] = {}
        for x, values in self.named:
            named.setdefault(id(self.groups[x]), []).append(values)
        distinct: dict[int, list[Sequence[Variable]]] = {}
        for variables in filter(None, self.distinct):
            distinct.setdefault(id(self.groups[variables[0]]), []).append(variables)
        return [
            Symmetry([x for x in group if values[0] in x.domain], values, distinct.get(key, []))
            for key, group in groups.items()
            if key not in spoiled
            for values in _classes([x.domain for x in group], named.get(key, []))
        ]


def _maximised(term: Term) -> Sequence[Variable] | None:
    """The variables that the term is the greatest of."""
    terms = term.terms if isinstance(term, Function) and term.kind == "maximum" else [term]
    return terms if all(type(item) is Variable for item in terms) else None


def _classes(domains: list[Domain], named: list[Domain]) -> list[list[Hashable]]:
    """The sets of two values or more that lie in just the same domains and named sets."""
    domains = list(dict.fromkeys(domains))
    if any(domain.size > _MOST_VALUES for domain in domains):
        return []
    places: dict[Hashable, list[int]] = {value: [] for domain in domains for value in domain}
    for place, domain in enumerate([*domains, *dict.fromkeys(named)]):
        listed = domain if domain.size <= _MOST_VALUES else [v for v in places if v in domain]
        for value in listed:
            if value in places:
                places[value].append(place)
    classes: dict[tuple[int, ...], list[Hashable]] = {}
    for value, where in places.items():
        classes.setdefault(tuple(where), []).append(value)
    return [values for values in classes.values() if len(values) > 1]

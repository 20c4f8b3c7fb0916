"""Arcwise's expressions as CP-SAT's.

Every variable that is added is a function of the problem's own, so that counts are kept.
Whatever may be undefined, such as a division, raises `Untranslatable` and is tabulated.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from arcwise import Balance, Count, Element, Expression, Maximum, Minimum, Network, NValues
from arcwise import Variable as ArcwiseVariable
from arcwise.plugin import OPERATORS, Operation, Term, bounds_of, domain_of, is_numeric

_SPANS = {
    "lt": [[cp_model.INT_MIN, -1]],
    "le": [[cp_model.INT_MIN, 0]],
    "gt": [[1, cp_model.INT_MAX]],
    "ge": [[0, cp_model.INT_MAX]],
    "eq": [[0, 0]],
    "ne": [[cp_model.INT_MIN, -1], [1, cp_model.INT_MAX]],
}
_FIRST_SYMBOL = 2**30
_MOST_VALUES = 10**4


class Untranslatable(Exception):  # noqa: N818
    pass


class Test(NamedTuple):
    """A linear expression lies in a domain."""

    expression: Any
    domain: Any


class Model:
    def __init__(self, network: Network) -> None:
        self.network, self.cp = network, cp_model.CpModel()
        self.symbols: dict[int, int] = {}
        self.made: dict[int, tuple[Term, Any]] = {}
        self.truths: dict[Any, Any] = {}
        self.variables = []
        for x in range(network.variable_count):
            if network.variable(x).domain.numeric:
                domain = cp_model.Domain.from_intervals(list(map(list, network.intervals(x))))
            else:
                labels = [network.decode(x, code) for code in network.values(x)]
                domain = cp_model.Domain.from_values(list(map(self.code, labels)))
            self.variables.append(self.cp.new_int_var_from_domain(domain, ""))

    def code(self, value: Any) -> int:
        """An integer for any value. The network's own codes for symbols are too large here."""
        code = self.network.encode(value)
        if is_numeric(value):
            return code
        return self.symbols.setdefault(code, _FIRST_SYMBOL + len(self.symbols))

    def decode(self, solution: list[int]) -> list[int]:
        codes = solution[: len(self.variables)]
        if not self.symbols:
            return codes
        back = {ours: theirs for theirs, ours in self.symbols.items()}
        variables = self.network.problem.variables
        return [
            code if variable.domain.numeric else back.get(code, code)
            for variable, code in zip(variables, codes, strict=True)
        ]

    def value(self, term: Term) -> Any:
        """A linear expression that equals the term."""
        if not isinstance(term, Expression):
            return self.code(term)
        if isinstance(term, ArcwiseVariable):
            return self.variables[self.network.number(term)]
        if id(term) not in self.made:
            made = self.operation(term) if isinstance(term, Operation) else self.function(term)
            self.made[id(term)] = term, made
        return self.made[id(term)][1]

    def values(self, terms: Iterable[Term]) -> list[Any]:
        return list(map(self.value, terms))

    def single(self, term: Term) -> Any:
        """The term as one variable, for the constraints that take nothing else."""
        value = self.value(term)
        if isinstance(value, cp_model.IntVar):
            return value
        if isinstance(value, int):
            return self.cp.new_constant(value)
        variable = self.fresh(term)
        self.cp.add(variable == value)
        return variable

    def truth(self, term: Term) -> Any:
        """A literal that is true when the term is not zero."""
        if isinstance(term, Operation) and OPERATORS[term.operator].boolean:
            return self.value(term)
        return ~self.equals(term, 0)

    def equals(self, term: Term, value: Term) -> Any:
        key = (
            (id(term), value) if isinstance(term, ArcwiseVariable) and type(value) is int else None
        )
        if key is None or key not in self.truths:
            difference = self.value(term) - self.value(value)
            self.truths[key] = self.reify(Test(difference, cp_model.Domain(0, 0)))
        return self.truths[key]

    def reify(self, test: Test) -> Any:
        literal = self.cp.new_bool_var("")
        for domain, when in ((test.domain, literal), (test.domain.complement(), ~literal)):
            self.cp.add_linear_expression_in_domain(test.expression, domain).only_enforce_if(when)
        return literal

    def any_of(self, literals: Sequence[Any]) -> Any:
        literal = self.cp.new_bool_var("")
        self.cp.add_bool_or([*literals, ~literal])
        self.cp.add_bool_and([~one for one in literals]).only_enforce_if(~literal)
        return literal

    def test(self, term: Operation) -> Test | None:
        """The term as one comparison, if it is one."""
        name, operands = term.operator, term.operands
        if name in _SPANS and len(operands) == 2:
            if name not in ("eq", "ne") and not is_numeric(term):
                raise Untranslatable
            left, right = self.values(operands)
            return Test(left - right, cp_model.Domain.from_intervals(_SPANS[name]))
        if name == "in" and not any(isinstance(member, Expression) for member in operands[1:]):
            first, *members = self.values(operands)
            return Test(first, cp_model.Domain.from_values(members))
        return None

    def occurrences(self, terms: Sequence[Term], values: Iterable[Any] = ()) -> dict[Any, Any]:
        """For each value, by default every possible one, a literal per term that may take it."""
        domains = list(map(domain_of, terms))
        if not values and max((domain.size for domain in domains), default=0) > _MOST_VALUES:
            raise Untranslatable
        return {
            value: [
                self.equals(t, value) for t, d in zip(terms, domains, strict=True) if value in d
            ]
            for value in values or dict.fromkeys(value for domain in domains for value in domain)
        }

    def fresh(self, term: Term) -> Any:
        if not domain_of(term).numeric:
            codes = list(map(self.code, domain_of(term)))
            return self.cp.new_int_var_from_domain(cp_model.Domain.from_values(codes), "")
        low, high = domain_of(term).bounds
        if max(-low, high) >= 2**62:
            raise Untranslatable
        return self.cp.new_int_var(low, high, "")

    def operation(self, term: Operation) -> Any:
        name, operands = term.operator, term.operands
        if OPERATORS[name].boolean:
            test = self.test(term)
            return self.reify(test) if test else self.logic(name, operands)
        if name == "if":
            condition, branches = self.truth(operands[0]), self.values(operands[1:])
            result = self.fresh(term)
            for when, branch in zip((condition, ~condition), branches, strict=True):
                self.cp.add(result == branch).only_enforce_if(when)
            return result
        if not is_numeric(term):
            raise Untranslatable
        values = self.values(operands)
        if name in ("add", "sub", "neg"):
            return sum(values) if name == "add" else sum(values[:-1]) - values[-1]
        if name == "mul" and sum(not isinstance(value, int) for value in values) <= 1:
            return prod(values)
        return self.nonlinear(term, values)

    def nonlinear(self, term: Operation, values: list[Any]) -> Any:
        name, operands, cp = term.operator, term.operands, self.cp
        if name in ("abs", "dist"):
            return self.define(term, cp.add_abs_equality, values[0] - sum(values[1:]))
        if name in ("min", "max"):
            add = cp.add_min_equality if name == "min" else cp.add_max_equality
            return self.define(term, add, values)
        if name == "pow" and type(operands[1]) is int and 2 <= operands[1] <= 8:
            name, operands = "mul", operands[:1] * operands[1]
        if name == "mul":
            return self.define(term, cp.add_multiplication_equality, [*map(self.single, operands)])
        if name == "pow" or bounds_of(operands[1])[0] <= 0:
            raise Untranslatable
        if name.startswith("floor") and bounds_of(operands[0])[0] < 0:
            raise Untranslatable  # CP-SAT rounds towards zero
        divide = cp.add_division_equality if name.endswith("div") else cp.add_modulo_equality
        return self.define(term, divide, *map(self.single, operands))

    def define(self, term: Term, add: Any, *arguments: Any) -> Any:
        """The variable is made last: one left behind by a refusal would multiply the count."""
        result = self.fresh(term)
        add(result, *arguments)
        return result

    def logic(self, name: str, operands: Sequence[Term]) -> Any:
        if name == "in":
            return self.any_of([self.equals(operands[0], member) for member in operands[1:]])
        if name == "eq":
            return ~self.any_of([~self.equals(a, b) for a, b in pairwise(operands)])
        literals = list(map(self.truth, operands))
        if name == "not":
            return ~literals[0]
        if name == "and":
            return ~self.any_of([~literal for literal in literals])
        if name in ("or", "imp"):
            return self.any_of(literals if name == "or" else [~literals[0], literals[1]])
        count = len(literals)
        totals = [0, count] if name == "iff" else list(range(1, count + 1, 2))
        return self.reify(Test(sum(literals), cp_model.Domain.from_values(totals)))

    def function(self, term: Any) -> Any:
        if isinstance(term, Count):
            hits = ([self.equals(item, value) for value in term.values] for item in term.items)
            return sum(one[0] if len(one) == 1 else self.any_of(one) for one in hits)
        if isinstance(term, NValues):
            taken = self.occurrences(term.terms)
            return sum(self.any_of(taken[v]) for v in taken if v not in term.excepting)
        if isinstance(term, Minimum | Maximum):
            name = "min" if isinstance(term, Minimum) else "max"
            return self.value(Operation(name, term.terms))
        if isinstance(term, Element):
            index, array = self.single(term.index), list(map(self.single, term.array))
            return self.define(term, lambda result: self.cp.add_element(index, array, result))
        if isinstance(term, Balance) and term.values:
            counts = [sum(hits) for hits in self.occurrences(term.terms, term.values).values()]
            most = self.define(term, self.cp.add_max_equality, counts)
            return most - self.define(term, self.cp.add_min_equality, counts)
        raise Untranslatable

"""Posts the expressions that are one clause or one linear comparison, perhaps with a condition.

Most constraints of a large model are such, each with constants of its own, so that no plan could
be shared. They come down to the same primitives as through a plan, without the cost of one.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import ABOVE, AT_MOST, DIFFERENT, EQUAL, Int, Network

from arcwise import Expression, TooLargeError
from arcwise.plugin import MAX_BITSET, MAX_VALUE, Literal
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison

_RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_CONNECTIVES = frozenset(["not", "and", "or", "imp", "xor", "iff", "in"])


class _NotDirectError(Exception):
    """The expression needs a plan."""


@cython.final
@cython.cclass
class DirectPoster:
    network: Network
    clauses: list[Any]
    constraint: Any
    arguments: tuple[Any, ...]
    steps: tuple[Any, ...]
    arity: Int
    numbers: dict[Any, Any]  # of the arguments that vary
    mentions: Int  # of variables, in the parts read so far
    patience: Int  # a part that is used many times over could be read without end

    def __init__(self, network: Any, clauses: list[Any]) -> None:
        """Clauses are added to `clauses`, to be posted together."""
        self.network, self.clauses = network, clauses

    def post(self, constraint: Any, variables: Sequence[int]) -> bool:
        """False, with nothing posted, if it has no such shape."""
        self.constraint, self.arguments = constraint, tuple(constraint.arguments)
        self.steps, self.arity = tuple(constraint.formula.steps), len(self.arguments)
        self.numbers, self.mentions, self.patience = {}, 0, 8 * (self.arity + len(self.steps))
        for given in self.arguments:
            if type(given) is not int and given not in self.numbers:
                if not isinstance(given, Expression):
                    return False
                self.numbers[given] = variables[len(self.numbers)]
        root = self.arity + len(self.steps) - 1
        try:
            if self.is_equivalence(root):
                return self.post_equivalence(root)
            return self.post_disjunction(root)
        except (_NotDirectError, TooLargeError):
            return False

    @cython.cfunc
    def post_disjunction(self, root: Int) -> cython.bint:
        literals: list[Any] = []
        comparisons: list[Any] = []
        pending = [(root, True)]
        register: Int
        while pending:
            register, sign = pending.pop()
            name, operands = self.step(register)
            if name == "not":
                pending.append((operands[0], not sign))
            elif name == ("or" if sign else "and"):
                pending += [(operand, sign) for operand in reversed(operands)]
            elif name == "imp" and sign:
                pending += (operands[1], True), (operands[0], False)
            else:
                part = self.truth(register, sign)
                (comparisons if type(part) is Comparison else literals).append(part)
        if self.mentions != len(self.numbers):  # a plan merges the tests on one variable
            return False
        if not comparisons:
            self.clauses.append(literals)
        elif len(comparisons) > 1 or len(literals) > 1:
            return False
        elif literals:
            self.post_comparison(comparisons[0], ~Literal(*literals[0]), False)
        elif self.may_be_tabulated(comparisons[0]):
            return False
        else:
            self.post_comparison(comparisons[0], ALWAYS, False)
        return True

    @cython.cfunc
    def post_equivalence(self, root: Int) -> cython.bint:
        name, (left, right) = self.step(root)
        first, second = self.truth(left, name != "ne"), self.truth(right, True)
        if type(first) is Comparison:
            first, second = second, first
        if type(first) is Comparison or self.mentions != len(self.numbers):
            return False
        if type(second) is Comparison:
            self.post_comparison(second, Literal(*first), True)
        else:
            self.clauses += [negated(first), second], [first, negated(second)]
        return True

    @cython.cfunc
    def post_comparison(self, comparison: Any, condition: Any, converse: cython.bint) -> None:
        step, scope = comparison.step(condition, converse), sorted(self.numbers.values())
        for plugin in step.propagators(step.variables, step.condition):
            self.network.post(plugin, self.constraint, scope)

    @cython.cfunc
    def may_be_tabulated(self, comparison: Any) -> cython.bint:
        if comparison.relation != "==" or len(comparison.terms) != 3:
            return False
        size: Int = max([self.network.size(x) for x in comparison.terms])
        return size <= MAX_BITSET

    @cython.cfunc
    def is_equivalence(self, register: Int) -> cython.bint:
        """Of two truths, at least one of which is more than a variable."""
        name, operands = self.step(register)
        if name not in ("eq", "ne", "iff") or len(operands) != 2 or max(operands) < self.arity:
            return False
        return self.is_truth(operands[0]) and self.is_truth(operands[1])

    @cython.cfunc
    def is_truth(self, register: Int) -> cython.bint:
        if register >= self.arity:
            name = self.step(register)[0]
            return name in _RELATIONS or name in _CONNECTIVES
        if type(self.arguments[register]) is int:
            return False
        domain = self.network.domains + cython.cast(Int, self.numbers[self.arguments[register]])
        return domain.min >= 0 and domain.max <= 1

    @cython.cfunc
    def truth(self, register: Int, sign: cython.bint) -> Any:
        """The register's truth or its negation, as a literal or a `Comparison`."""
        name, operands = self.step(register)
        if not name and type(self.arguments[register]) is not int:
            x = self.numbers[self.arguments[register]]
            op: Int = ABOVE if self.network.min(x) >= 0 else DIFFERENT
            self.mentions += 1
            return x, op if sign else op ^ 1, 0
        if name not in _RELATIONS or len(operands) != 2:
            raise _NotDirectError
        terms: dict[Any, Any] = {}
        constant = -self.collect([(operands[1], -1), (operands[0], 1)], terms)
        relation = _RELATIONS[name] if sign else _OPPOSITES[_RELATIONS[name]]
        comparison = Comparison.of(terms, relation, constant)
        if not terms or len(comparison.terms) != len(terms):
            raise _NotDirectError
        self.mentions += len(terms)
        return comparison if len(terms) > 1 else as_literal(comparison)

    @cython.cfunc
    def collect(self, pending: list[Any], terms: dict[Any, Any]) -> Any:
        """Add each pending register, times its factor, to the terms. Returns the constant part."""
        constant: Any = 0
        register: Int
        while pending:
            register, factor = pending.pop()
            name, operands = self.step(register)
            if not name:
                given = self.arguments[register]
                if type(given) is int:
                    constant += factor * given
                else:
                    x = self.numbers[given]
                    terms[x] = terms.get(x, 0) + factor
            elif name == "add":
                for operand in reversed(operands):
                    pending.append((operand, factor))
            elif name == "sub":
                pending += (operands[1], -factor), (operands[0], factor)
            elif name == "neg":
                pending.append((operands[0], -factor))
            elif name == "mul" and len(operands) == 2 and self.is_constant(operands[0]):
                pending.append((operands[1], factor * self.arguments[operands[0]]))
            elif name == "mul" and len(operands) == 2 and self.is_constant(operands[1]):
                pending.append((operands[0], factor * self.arguments[operands[1]]))
            else:
                raise _NotDirectError
        return constant

    @cython.cfunc
    def is_constant(self, register: Int) -> cython.bint:
        return register < self.arity and type(self.arguments[register]) is int

    @cython.cfunc
    def step(self, register: Int) -> tuple[Any, ...]:
        """An operator's name and its operands; no name for an argument."""
        self.patience -= 1
        self.network.stats.tick(20)
        if self.patience < 0:
            raise _NotDirectError
        return ("", ()) if register < self.arity else tuple(self.steps[register - self.arity])


@cython.cfunc
def as_literal(comparison: Any) -> tuple[Any, ...]:
    """Of one variable, in lowest terms."""
    terms, relation, constant = comparison
    ((x, sign),) = terms.items()
    if abs(constant) > MAX_VALUE:
        raise _NotDirectError
    if relation == "<=":
        return (x, AT_MOST, constant) if sign > 0 else (x, ABOVE, -constant - 1)
    return x, EQUAL if relation == "==" else DIFFERENT, sign * constant


@cython.cfunc
def negated(literal: tuple[Any, ...]) -> tuple[Any, ...]:
    return literal[0], literal[1] ^ 1, literal[2]

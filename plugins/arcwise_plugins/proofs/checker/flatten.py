# cython: binding=True, annotation_typing=False, infer_types=False
"""Restates a problem as a `Flat` one, the same way for the solver and for the checker.

A kind of constraint is kept whole if a rule checks its reasoning, or if it is a stranger's. The
others are spelt out here, since a propagator's own decomposition would be unknown to the checker.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any

from arcwise.meaning import (
    Constraint,
    Definition,
    Domain,
    Expression,
    Function,
    InputError,
    Intension,
    Problem,
    TooLargeError,
    Variable,
    domain_of,
    is_numeric,
    split,
)
from arcwise_plugins.proofs.checker.flat import Flat, Global, Opaque
from arcwise_plugins.proofs.checker.formulas import Formulas, Number, compared, junction, total
from arcwise_plugins.proofs.checker.spellings import SPELLINGS

_BY_MEANING = frozenset(["holds", "balance", "no-overlap-setups"])
_MOST_ORDERED = 150


def flatten(problem: Problem, poll: Callable[[], None] = lambda: None) -> Flat:
    """`poll` is called before each constraint, so that a run's limit can end the work."""
    flattener = _Flattener(problem)
    flat = flattener.flat
    for number, constraint in enumerate(problem.constraints):
        poll()
        flat.origin = number
        try:
            flattener.state(constraint)
        except (TooLargeError, RecursionError):  # whatever was stated on the way holds too
            flat.state(
                Opaque([flat.numbers[variable] for variable in constraint.scope], constraint)
            )
    flat.origin = None
    if problem.objective is not None:
        try:
            flat.objective = flattener.variable(flattener.operand(problem.objective.term))
        except TooLargeError as error:
            raise InputError(f"a proof cannot name this objective: {error}") from None
    return flat


class _Flattener(Formulas):
    def __init__(self, problem: Problem) -> None:
        super().__init__(Flat(problem.variables))
        self._results: dict[Function, Number] = {}

    def state(self, constraint: Constraint) -> None:
        if isinstance(constraint, Intension):
            self.require(self.truth(self._evaluate(constraint.formula, constraint.arguments)))
            return
        terms, kind = [self.operand(term) for term in constraint.terms], constraint.kind
        spelt = SPELLINGS[kind](self, constraint, terms) if kind in SPELLINGS else None
        if spelt is not None:
            self.require(spelt)
        elif kind in _BY_MEANING or any(domain_of(term).labels for term in constraint.terms):
            self.flat.state(Global([self.variable(term) for term in terms], constraint, "opaque"))
        else:
            self.flat.state(Global(self._distinct(constraint.terms, terms), constraint, kind))
        if kind == "no-overlap":
            self._order_pairs(terms[: len(terms) // 2], terms[len(terms) // 2 :])

    def operand(self, term: Any) -> Number:
        """A term that must have a value."""
        number = self.number(self._evaluate(*split(term))) if isinstance(term, Expression) else None
        number = number or self._argument(term)
        self.require(junction(True, number.defined))
        return Number(number.terms, number.constant)

    def _evaluate(self, formula: Any, arguments: Sequence[Any]) -> Any:
        """Nested additions are gathered first, or a sum of n terms would take time n squared."""
        registers: list[Any] = [self._argument(each) for each in arguments]
        readers: dict[int, list[str]] = {}
        for name, used in formula.steps:
            for register in used:
                readers.setdefault(register, []).append(name)
        for name, used in formula.steps:
            first, *others = (registers[register] for register in used)
            operands = first if type(first) is list else [first]
            for other in others:
                operands += other if type(other) is list else [other]
            is_inner = name == "add" and readers.get(len(registers)) == ["add"]
            registers.append(operands if is_inner else self.step(name, operands))
        return registers[-1]

    def _argument(self, term: Any) -> Number:
        if not is_numeric(term):
            raise TooLargeError("its values are not all integers")
        if isinstance(term, Variable):
            return Number({self.flat.numbers[term]: 1})
        if not isinstance(term, Function):
            return Number({}, int(term))
        if term not in self._results:
            result = Variable("result", Domain(domain_of(term).intervals))
            self.flat.numbers[result] = self.flat.variable(result.domain)
            self.state(Definition(term, result))
            self._results[term] = Number({self.flat.numbers[result]: 1})
        return self._results[term]

    def _distinct(self, given: Sequence[Any], terms: Sequence[Number]) -> list[int]:
        """As a propagator expects them: a variable with each term's domain, and none twice."""
        variables, seen = [], set()
        for term, number in zip(given, terms, strict=True):
            x = self.variable(number)
            if (isinstance(term, Expression) and x in seen) or self.flat.domains[x] != domain_of(
                term
            ):
                x, original = self.flat.variable(domain_of(term)), Number({x: 1})
                self.require(compared(Number({x: 1}), "==", original))
            variables.append(x)
            seen.add(x)
        return variables

    def _order_pairs(self, starts: Sequence[Number], lengths: Sequence[Number]) -> None:
        """Of two tasks that take time, either is first. Search does well to decide which."""
        tasks = [
            t for t in zip(starts, lengths, strict=True) if not t[1].terms and t[1].constant > 0
        ]
        for first, second in combinations(tasks if len(tasks) <= _MOST_ORDERED else (), 2):
            ahead, behind = (
                compared(total(a, (1, 1)), "<=", b[0]) for a, b in pairwise([first, second, first])
            )
            self.require(self.step("xor", [ahead, behind]))

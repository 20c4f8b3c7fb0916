"""Subterms that several expressions have in common, found by value numbering.

A function such as `Maximum` becomes one object, to which the engine gives one variable. A
non-linear operation becomes an auxiliary, if it is defined everywhere.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

from arcwise import Domain, Expression, Variable
from arcwise.plugin import (
    MAX_VALUE,
    Function,
    Intension,
    Operation,
    Term,
    as_constraint,
    bounds_of,
    split,
)
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._renaming import Keys, Renaming

_TOTAL = frozenset(["neg", "abs", "add", "sub", "mul", "dist", "min", "max"])
_COMMUTATIVE = frozenset(["add", "mul", "dist", "min", "max"])
_LINEAR = frozenset(["neg", "add", "sub"])


def share_subterms(draft: Draft) -> None:
    expressions = [(i, c) for i, c in draft.others() if type(c) is Intension]
    _share_functions(draft, expressions)
    # One of two variables may become a relation, which is stronger; a short one is a definition.
    long = [i for i, c in expressions if len(c.formula.steps) > 2 and len(c.scope) > 2]
    numbering = _Numbering(draft)
    uses = Counter(value for i in long for value in dict.fromkeys(numbering.values(draft.items[i])))
    shared = {value for value, count in uses.items() if count > 1 and value in numbering.nonlinear}
    for position in long if shared else ():
        numbering.rewrite(position, shared)


def _share_functions(draft: Draft, expressions: list[tuple[int, Intension]]) -> None:
    keys, first, images = Keys(), dict[Hashable, Function](), {}
    for _, constraint in expressions:
        for term in constraint.arguments:
            if isinstance(term, Function):
                twin = first.setdefault(keys.of_part(term), term)
                if twin is not term:
                    images[term] = twin
    renaming = Renaming(images)
    for position, constraint in expressions if images else ():
        draft.items[position] = renaming.apply(constraint)
    draft.tally["subterms"] += len(images)


class _Numbering:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.numbers: dict[Hashable, int] = {}
        self.constants: set[int] = set()
        self.nonlinear: set[int] = set()
        self.auxiliaries: dict[int, Variable] = {}

    def values(self, constraint: Intension) -> Iterator[int]:
        """For each register, a number that equal subterms share; -1 if it is not to be shared."""
        registers = [self._leaf(argument) for argument in constraint.arguments]
        for name, used in constraint.formula.steps:
            registers.append(self._operation(name, [registers[i] for i in used]))
        return iter(registers)

    def rewrite(self, position: int, shared: set[int]) -> None:
        old = self.draft.items[position]
        values = list(self.values(old))
        if shared.isdisjoint(values):
            return
        terms = list(old.arguments)
        for name, used in old.formula.steps:
            term, value = Operation(name, [terms[i] for i in used]), values[len(terms)]
            terms.append(self._named(value, term) if value in shared else term)
        new = Intension(*split(terms[-1]), label=old.label, line=old.line)
        self.draft.items[position] = self.draft.reread(new)

    def _leaf(self, term: Any) -> int:
        if type(term) is int:
            self.constants.add(value := self.numbers.setdefault((term,), len(self.numbers)))
            return value
        x = self.draft.store.number.get(term) if type(term) is Variable else None
        return -1 if x is None else self.numbers.setdefault(x, len(self.numbers))

    def _operation(self, name: str, operands: list[int]) -> int:
        if name not in _TOTAL or -1 in operands:
            return -1
        key = name, *(sorted(operands) if name in _COMMUTATIVE else operands)
        value = self.numbers.setdefault(key, len(self.numbers))
        varying = sum(operand not in self.constants for operand in operands)
        if not varying:
            self.constants.add(value)
        elif name not in _LINEAR and (name != "mul" or varying > 1):
            self.nonlinear.add(value)
        return value

    def _named(self, value: int, term: Expression) -> Term:
        if value not in self.auxiliaries:
            draft, (low, high) = self.draft, bounds_of(term)
            if max(-low, high) > MAX_VALUE:
                return term
            auxiliary = draft.given.auxiliary(Domain(((low, high),)), determined=True)
            draft.store.include([auxiliary])
            draft.items.append(as_constraint(term == auxiliary))
            draft.tally["subterms"] += 1
            self.auxiliaries[value] = auxiliary
        return self.auxiliaries[value]

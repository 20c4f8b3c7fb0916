"""Conditions that must hold, as clauses and enforced linear constraints."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import Domain

from arcwise import Expression, Variable
from arcwise.plugin import OPERATORS, Operation, Term

from ._cp_sums import TRUE, ZERO, Literal, indicator
from ._cp_terms import Terms, is_operation, ways_to


def require(model: Terms, term: Term) -> None:
    stack: list[tuple[Term, bool, list[Literal]]] = [(term, True, [])]
    while stack:
        term, sign, when = stack.pop()
        parts = ways_to(term, not sign)
        if len(parts) > 1:  # a conjunction
            if len(when) > 1:
                when = [model.all_of(when)]
            stack += [(part, not truth, when) for part, truth in reversed(parts)]
            continue
        ways = ways_to(term, sign)
        if len(ways) == 1:
            _enforce(model, *ways[0], when)
            continue
        # The last way that has no literal of its own is enforced by the failure of the others.
        hard = [i for i, (way, _) in enumerate(ways) if _needs_literal(way)]
        last = ways.pop(hard[-1]) if len(hard) == 1 and not when else None
        literals = [model.signed(*way) for way in ways]
        if last is None:
            model.clause([*literals, *(~literal for literal in when)])
        else:
            stack.append((*last, [~literal for literal in literals]))


def _needs_literal(term: Term) -> bool:
    """False for a test of one variable, whose literal CP-SAT has anyway."""
    if not isinstance(term, Operation):
        return False
    inner = [operand for operand in term.operands if isinstance(operand, Expression)]
    return len(inner) > 1 or not all(isinstance(operand, Variable) for operand in inner)


def _enforce(model: Terms, term: Term, sign: bool, when: Sequence[Literal]) -> None:
    if sign and not when and _equate(model, term):
        return
    test = model.test(term) if isinstance(term, Operation) else None
    if test is not None:
        value, domain, defined = test
        if sign:
            model.clause([defined, *(~literal for literal in when)])
            model.post(value, domain, when)
        else:
            model.post(value, domain.complement(), [*when, defined])
    elif is_operation(term, "xor") and len(term.operands) > 2 and not when:
        literals = list(map(model.truth, term.operands))
        model.new("bool_xor").literals.extend(literals if sign else [*literals, TRUE])
    else:
        model.clause([model.signed(term, sign), *(~literal for literal in when)])


def _equate(model: Terms, term: Term) -> bool:
    """Posts `expression == variable` with that variable as the result, if the term is one."""
    if not is_operation(term, "eq", "iff") or len(term.operands) != 2:
        return False
    left, right = sorted(term.operands, key=_is_plain)
    if term.operator == "iff":
        reify(model, left, model.truth(right))
        return True
    if _is_plain(left) or not _is_plain(right) or (result := model.value(right)).symbolic:
        return False
    if isinstance(left, Operation) and OPERATORS[left.operator].boolean:
        if model.as_literal(result) is None:
            model.post(result, Domain(0, 1))
        reify(model, left, model.equals(result, 1))
    elif is_operation(left, "abs", "dist") and not isinstance(right, Expression):
        return False  # a linear constraint with a hole does better
    elif (value := model.value(left, result)) != result:
        model.post(value - result, ZERO)
    return True


def _is_plain(term: Term) -> bool:
    return isinstance(term, Variable) or not isinstance(term, Expression)


def reify(model: Terms, condition: Term, literal: Literal) -> None:
    same(model, model.truth(condition, into=literal), literal)


def same(model: Terms, first: Literal, second: Literal) -> None:
    if first != second:
        model.post(indicator(first) - indicator(second), ZERO)

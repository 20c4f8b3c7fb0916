# cython: binding=True, annotation_typing=False
"""FlatZinc's clauses and Boolean connectives."""

from collections.abc import Callable, Sequence
from functools import cache

from arcwise import Clause
from arcwise.plugin import Formula, Intension, Term
from arcwise_plugins.formats.flatzinc._builtins import add_linear
from arcwise_plugins.formats.flatzinc._model import Model, Predicates

CONNECTIVES = Predicates()


@CONNECTIVES("bool_clause", "BB")
def add_clause(model: Model, positive: Sequence[Term], negative: Sequence[Term]) -> None:
    true = {term: None for term in positive if type(term) is not int or term}
    false = {term: None for term in negative if type(term) is not int or not term}
    if 1 in true or 0 in false:
        return
    for term in true:
        if term in false:
            return
    if len(true) + len(false) == 2:
        model.add(Intension, _BINARY_CLAUSES[len(false)], (*false, *true))
    else:
        model.add(Clause, tuple(true), tuple(false))


_BINARY_CLAUSES = (
    Formula(2, (("or", (0, 1)),)),
    Formula(2, (("imp", (0, 1)),)),
    Formula(2, (("and", (0, 1)), ("not", (2,)))),
)


@cache
def _reified_clause(positive: int, negative: int, sign: bool) -> Formula:
    """The last argument equals the clause or, without `sign`, its negation."""
    arity = positive + negative + 1
    negated = range(positive, arity - 1) if sign else range(positive)
    plain = range(positive) if sign else range(positive, arity - 1)
    steps = [("not", (i,)) for i in negated]
    junction = "or" if sign else "and", (*plain, *range(arity, arity + len(steps)))
    return Formula(arity, (*steps, junction, ("eq", (arity + len(steps), arity - 1))))


def _disjunction(
    model: Model, positive: Sequence[Term], negative: Sequence[Term], truth: Term, sign: bool = True
) -> None:
    """The clause holds exactly when `truth` equals `sign`."""
    terms = (*positive, *negative)
    model.defines(truth, terms)
    if terms and type(truth) is not int and int not in map(type, terms):
        model.add(Intension, _reified_clause(len(positive), len(negative), sign), (*terms, truth))
        return
    true, false = ((truth,), ()) if sign else ((), (truth,))
    add_clause(model, (*positive, *false), (*negative, *true))
    if type(truth) is not int or truth != sign:
        for term in positive:
            add_clause(model, true, (term, *false))
        for term in negative:
            add_clause(model, (term, *true), false)


_REIFIED: dict[str, tuple[str, Callable[..., None]]] = {
    "bool_clause_reif": ("BBb", _disjunction),
    "array_bool_or": ("Bb", lambda model, terms, r: _disjunction(model, terms, (), r)),
    "array_bool_and": ("Bb", lambda model, terms, r: _disjunction(model, (), terms, r, False)),
    "bool_or": ("bbb", lambda model, a, b, r: _disjunction(model, (a, b), (), r)),
    "bool_and": ("bbb", lambda model, a, b, r: _disjunction(model, (), (a, b), r, False)),
}
for _name, (_signature, _build) in _REIFIED.items():
    CONNECTIVES.add(_name, _signature, _build)


@CONNECTIVES("array_bool_xor", "B")
def _odd(model: Model, terms: Sequence[Term]) -> None:
    """A chain of three-way parities, each of which is small enough to filter exactly."""
    parity = terms[0] if terms else 0
    for term in terms[1:]:
        following = model.problem.auxiliary(range(2))
        model.hidden.add(following)
        add_linear("ne", model, (1, -1), (parity, term), 0, following)
        parity = following
    add_linear("eq", model, (1,), (parity,), 1)

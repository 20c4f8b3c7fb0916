"""The XCSP3 element for each of the model's constraints and functions."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import compress
from typing import Any

import arcwise
from arcwise import Constraint, Count, Domain, Expression, InputError, Variable
from arcwise.plugin import (
    OPERATORS,
    Definition,
    Function,
    Intension,
    Operation,
    Term,
    as_constraint,
    domain_of,
)
from arcwise_plugins.formats.xcsp._automata import (
    Arc,
    determinised,
    is_deterministic,
    layered,
    reachable,
)
from arcwise_plugins.formats.xcsp._conditions import RELATIONS
from arcwise_plugins.formats.xcsp._decomposing import (
    OPERATOR_OF,
    as_operation,
    attainable,
    decompose,
    possible,
)
from arcwise_plugins.formats.xcsp._document import Document, Spelling, element, integers, tuples
from arcwise_plugins.formats.xcsp._sorts import is_symbolic, require_truth
from arcwise_plugins.formats.xcsp._tables import extension, tabulated


def spell(out: Document, constraint: Constraint) -> list[Spelling]:
    """Elements that together say the constraint: none at all if it always holds."""
    if not constraint.scope:
        return _listed(out, constraint.satisfied_by({}))
    try:
        if isinstance(constraint, Definition):
            return _listed(out, _function(out, constraint.function, "eq", constraint.result))
        if type(constraint) not in _CONSTRAINTS:  # a subclass may mean something else
            raise InputError("XCSP3 has no such constraint")
        if constraint.numeric and not isinstance(constraint, Intension):
            _require_integers(constraint.terms)
        elif isinstance(constraint, arcwise.Cardinality):
            _require_integers(constraint.terms[len(constraint.items) :])
        if (pieces := decompose(out, constraint)) is not None:
            return [part for piece in pieces for part in spell(out, as_constraint(piece))]
        return _listed(out, _CONSTRAINTS[type(constraint)](out, constraint))
    except InputError as error:
        return _listed(out, _table(out, tabulated(constraint, error.cause)))


def _listed(out: Document, spelling: Spelling | bool) -> list[Spelling]:
    if spelling is False:  # the tools refuse an empty table, and an expression that is constant
        twins = [out.add(Domain.of([0])) for _ in range(2)]
        return [("allDifferent", out.variables(twins), {})]
    return [] if spelling is True else [spelling]


def _require_integers(terms: Iterable[Term]) -> None:
    if any(map(is_symbolic, terms)):
        raise InputError("XCSP3 can only test values that are not integers for equality")


def _parts(tag: str, *parts: str, **attributes: object) -> Spelling:
    return tag, list(parts), attributes


def _list(out: Document, terms: Iterable[Term]) -> str:
    return element("list", out.variables(terms))


def _rows(out: Document, rows: Sequence[Sequence[Term]]) -> list[list[str]]:
    """The names of variables, none of them twice."""
    names = map(out.variable, out.distinct(term for row in rows for term in row))
    return [[next(names) for _ in row] for row in rows]


def _lists(out: Document, rows: Sequence[Sequence[Term]]) -> list[str]:
    return [element("list", " ".join(row)) for row in _rows(out, rows)]


def _columns(out: Document, first: Sequence[Term], *others: Sequence[Term]) -> list[str]:
    """A list of variables, then lists that may be all constants. No variable comes twice."""
    varying = [any(isinstance(term, Expression) for term in column) for column in others]
    names = map(" ".join, _rows(out, [first, *compress(others, varying)]))
    return [next(names)] + [
        next(names) if varies else out.constants(column)
        for column, varies in zip(others, varying, strict=True)
    ]


def _condition(out: Document, operator: str, operand: Term) -> str:
    return element("condition", f"({operator},{out.atom(operand)})")


def _ascending(out: Document, values: Iterable[Hashable]) -> str:
    return " ".join(map(str, sorted(map(out.code, values))))


def _intension(out: Document, c: Intension) -> Spelling | bool:
    require_truth(c.formula, c.arguments)
    match c.formula.steps, c.arguments:
        case [(name, (0, 1))], [Function() as function, operand] if name in RELATIONS:
            if type(function) in _FUNCTIONS:
                return _function(out, function, name, operand)
    text = out.formula(c.formula, c.arguments, truth=True)
    return text == "1" if text in ("0", "1") else ("intension", text, {})


def _function(out: Document, function: Function, operator: str, operand: Term) -> Spelling | bool:
    if type(function) not in _FUNCTIONS:
        raise InputError("XCSP3 has no such function")
    if function.numeric:
        _require_integers(function.terms)
    if not isinstance(function, arcwise.Element) or operator not in ("eq", "ne"):
        _require_integers([function, operand])
    value = as_operation(out, function)
    if value is None and not _takes_condition(function, operator, operand):
        value = out.stand_in(function)
    if value is not None:
        test = as_constraint(Operation(operator, (value, *out.plain([operand]))))
        if isinstance(test, Definition):
            return _function(out, test.function, "eq", test.result)
        assert isinstance(test, Intension)
        return _intension(out, test)
    if isinstance(operand, Variable) and any(term is operand for term in function.terms):
        operand = out.add(operand.domain, operand)
    if isinstance(function, arcwise.Element):
        if not function.array:
            return False
        return _element(out, function, element("value", out.atom(operand)))
    return _FUNCTIONS[type(function)](out, function, _condition(out, operator, operand))


def _takes_condition(function: Function, operator: str, operand: Term) -> bool:
    """Solvers refuse some conditions, such as a bound that could not fail, or not be met."""
    if isinstance(function, arcwise.Element):
        return operator == "eq"
    if isinstance(operand, Expression):
        return True
    low, high = function.image().bounds
    if operator in ("eq", "ne"):
        return operator == "eq" and low <= operand <= high
    return bool(OPERATORS[operator].apply(low, operand) != OPERATORS[operator].apply(high, operand))


def _element(out: Document, f: arcwise.Element, condition: str) -> Spelling:
    _require_integers([f.index])
    if None in f.image():
        raise InputError("it is undefined where it would be None")
    index = out.position(f.index, len(f.array))
    if any(isinstance(term, Expression) for term in f.array):
        *array, index = out.distinct([*f.array, index])
        listed = out.variables(array)
    else:
        listed = out.constants(f.array)
    return _parts(
        "element", element("list", listed), element("index", out.variable(index)), condition
    )


def _count(out: Document, f: Count, condition: str) -> Spelling:
    values = possible(f.values, f.items)
    if any(isinstance(value, Expression) for value in values):
        items, wanted = map(" ".join, _rows(out, [f.items, values]))
    else:
        items, wanted = out.expressions(f.items), _ascending(out, values)
    return _parts("count", element("list", items), element("values", wanted), condition)


def _n_values(out: Document, f: arcwise.NValues, condition: str) -> Spelling:
    if excepting := possible(f.excepting, f.terms):  # the parser drops it after expressions
        excepted = element("except", _ascending(out, excepting))
        return _parts("nValues", _list(out, f.terms), excepted, condition)
    return _parts("nValues", element("list", out.expressions(f.terms)), condition)


def _extremum(out: Document, f: arcwise.Minimum | arcwise.Maximum, condition: str) -> Spelling:
    return _parts(f.kind, element("list", out.expressions(f.terms)), condition)


def _balance(out: Document, f: arcwise.Balance, condition: str) -> Spelling:
    counts = [Count(f.terms, [value]) for value in f.values or f.terms]
    spread = out.variables([arcwise.Maximum(counts), arcwise.Minimum(counts)])
    return _parts("sum", element("list", spread), element("coeffs", "1 -1"), condition)


def _table(out: Document, c: arcwise.Table) -> Spelling | bool:
    parts = extension(out, out.distinct(c.terms), c.rows, c.allowed)
    return parts if isinstance(parts, bool) else _parts("extension", *parts)


def _within(out: Document, c: arcwise.Within) -> Spelling | bool:
    variable = out.stand_in(c.term)
    if not variable.domain.numeric:
        return _table(
            out, arcwise.Table([variable], [[v] for v in variable.domain if v in c.domain])
        )
    least, most = variable.domain.bounds
    kept = Domain.from_intervals(
        (max(low, least), min(high, most)) for low, high in c.domain.intervals
    )
    if not kept.size:
        return False
    return _parts("extension", _list(out, [variable]), element("supports", integers(kept)))


def _all_different(out: Document, c: arcwise.AllDifferent) -> Spelling:
    if excepting := possible(c.excepting, c.terms):
        return _parts(
            "allDifferent", _list(out, c.terms), element("except", _ascending(out, excepting))
        )
    if all(isinstance(term, Variable) and not term.domain.numeric for term in c.terms):
        return "allDifferent", " ".join(out.names.of[v] for v in out.distinct(c.terms)), {}
    return "allDifferent", out.expressions(c.terms), {}


def _all_different_lists(out: Document, c: arcwise.AllDifferentLists) -> Spelling:
    fitting = [map(out.constant, row) for row in c.excepting if len(row) == len(c.rows[0])]
    excepted = element("except", tuples(fitting)) if fitting else ""
    return _parts("allDifferent", *_lists(out, c.rows), excepted)


def _all_different_matrix(out: Document, c: arcwise.AllDifferentMatrix) -> Spelling:
    return _parts("allDifferent", element("matrix", tuples(_rows(out, c.rows))))


def _linear(out: Document, c: arcwise.Linear) -> Spelling:
    plain = set(c.coefficients) <= {1}
    coefficients = "" if plain else element("coeffs", " ".join(map(str, c.coefficients)))
    listed = element("list", out.expressions(c.items))
    return _parts("sum", listed, coefficients, _condition(out, OPERATOR_OF[c.relation], c.constant))


def _clause(out: Document, c: arcwise.Clause) -> Spelling:
    positive, negative = _rows(out, [c.positive, c.negative])
    return "clause", " ".join([*positive, *(f"not({name})" for name in negative)]), {}


def _cardinality(out: Document, c: arcwise.Cardinality) -> Spelling:
    if isinstance(c.counts[0], Expression):
        items, occurs = _rows(out, [c.items, c.counts])
    else:
        (items,) = _rows(out, [c.items])
        runs = (attainable(count, len(items)) for count in c.counts)
        occurs = [integers(Domain.of(run)) for run in runs]
    values = element("values", out.constants(c.values), closed=c.closed or None)
    listed = element("list", " ".join(items))
    return _parts("cardinality", listed, values, element("occurs", " ".join(occurs)))


def _bin_packing(out: Document, c: arcwise.BinPacking) -> Spelling:
    bins, loads = _columns(
        out, [out.position(b, len(c.loads), whole=True) for b in c.bins], c.loads
    )
    items = element("list", bins), element("sizes", out.constants(c.sizes))
    return _parts("binPacking", *items, element("loads" if c.exact else "limits", loads))


def _knapsack(out: Document, c: arcwise.Knapsack) -> Spelling:
    weight = element("weights", out.constants(c.weights)), _condition(out, "le", c.capacity)
    profit = element("profits", out.constants(c.profits)), _condition(out, "ge", c.profit)
    return _parts("knapsack", _list(out, c.amounts), *weight, *profit)


def _inverse(out: Document, c: arcwise.Inverse) -> Spelling:
    forward = [out.position(term, len(c.backward), c.backward_start) for term in c.forward]
    backward = [out.position(term, len(c.forward), c.forward_start) for term in c.backward]
    return _parts("channel", *_lists(out, [forward, backward]))


def _channel(out: Document, c: arcwise.Channel) -> Spelling:
    flags, (index,) = _rows(
        out, [c.flags, [out.position(c.index, len(c.flags), c.start, whole=True)]]
    )
    return _parts("channel", element("list", " ".join(flags)), element("value", index))


def _circuit(out: Document, c: arcwise.Circuit) -> Spelling:
    successors = _list(out, [out.position(term, len(c.terms), c.start) for term in c.terms])
    return _parts("circuit", successors, "" if c.partial else element("size", str(len(c.terms))))


def _no_overlap(out: Document, c: arcwise.NoOverlap) -> Spelling:
    origins, lengths = _columns(out, c.starts, c.lengths)
    return _parts("noOverlap", element("origins", origins), element("lengths", lengths), **_zero(c))


def _boxes(out: Document, c: arcwise.NoOverlapBoxes) -> Spelling:
    varying = any(isinstance(term, Expression) for row in c.sizes for term in row)
    size = out.variable if varying else out.constant
    sizes = element("lengths", tuples(map(size, row) for row in c.sizes))
    return _parts("noOverlap", element("origins", tuples(_rows(out, c.origins))), sizes, **_zero(c))


def _zero(c: arcwise.NoOverlap | arcwise.NoOverlapBoxes) -> dict[str, object]:
    """Said only where it matters, since some solvers refuse it."""
    sizes = c.terms[len(c.terms) // 2 :]
    matters = not c.ignore_empty and any(0 in domain_of(size) for size in sizes)
    return {"zeroIgnored": False} if matters else {}


def _cumulative(out: Document, c: arcwise.Cumulative) -> Spelling:
    origins, lengths, heights, limit = _columns(out, c.starts, c.lengths, c.heights, [c.capacity])
    tasks = element("origins", origins), element("lengths", lengths), element("heights", heights)
    return _parts("cumulative", *tasks, element("condition", f"(le,{limit})"))


def _ordered(out: Document, c: arcwise.Ordered) -> Spelling:
    gaps = element("lengths", out.constants(c.gaps)) if c.gaps else ""
    return _parts(
        "ordered", _list(out, c.items), gaps, element("operator", OPERATOR_OF[c.relation])
    )


def _lex(out: Document, c: arcwise.Lex) -> Spelling:
    return _parts("lex", *_lists(out, c.rows), element("operator", OPERATOR_OF[c.relation]))


def _precedence(out: Document, c: arcwise.Precedence) -> Spelling:
    values = element("values", out.constants(c.values), covered=c.covered or None)
    return _parts("precedence", _list(out, c.terms), values)


def _regular(out: Document, c: arcwise.Regular) -> Spelling | bool:
    arcs = reachable(c, map(domain_of, c.terms))
    reached = {arc[2] for arc in arcs}
    finals = [state for state in dict.fromkeys(c.finals) if state in reached]
    return _automaton(out, "regular", c.terms, arcs, finals) if finals else False


def _mdd(out: Document, c: arcwise.Mdd) -> Spelling | bool:
    if not (arcs := layered(c, [domain_of(term) for term in c.terms])):
        return False
    if is_deterministic(arcs):
        return _automaton(out, "mdd", c.terms, arcs, [])
    return _automaton(out, "regular", c.terms, arcs, [arcs[-1][2]])


def _automaton(
    out: Document, tag: str, terms: Sequence[Term], arcs: list[Arc], finals: list[Hashable]
) -> Spelling | bool:
    """The first arc leaves the start."""
    if len(terms) == 1:
        letters = [v for a, v, b in arcs if a == arcs[0][0] and (tag == "mdd" or b in finals)]
        return _within(out, arcwise.Within(terms[0], letters))
    if not is_deterministic(arcs):  # the format allows it, but not every solver does
        arcs, finals = determinised(arcs, finals)
    domains = dict.fromkeys(map(domain_of, terms))
    if tag == "regular" and len(domains) > 1 and all(domain.numeric for domain in domains):
        alphabet = Domain.from_intervals(run for domain in domains for run in domain.intervals)
        terms = [  # nor do all take variables with different domains
            t if domain_of(t) == alphabet else out.add(alphabet, out.stand_in(t)) for t in terms
        ]
    states: dict[Hashable, str] = {}

    def state(name: Hashable) -> str:
        return states.setdefault(name, f"q{len(states)}")

    listed = tuples((state(a), out.constant(value), state(b)) for a, value, b in arcs)
    parts = [_list(out, terms), element("transitions", listed)]
    if finals:
        parts += element("start", state(arcs[0][0])), element("final", " ".join(map(state, finals)))
    return _parts(tag, *parts)


_FUNCTIONS: dict[type, Callable[[Document, Any, str], Spelling]] = {
    arcwise.Balance: _balance,
    arcwise.Count: _count,
    arcwise.Element: _element,
    arcwise.Maximum: _extremum,
    arcwise.Minimum: _extremum,
    arcwise.NValues: _n_values,
}

_CONSTRAINTS: dict[type, Callable[[Document, Any], Spelling | bool]] = {
    Intension: _intension,
    arcwise.AllDifferent: _all_different,
    arcwise.AllDifferentLists: _all_different_lists,
    arcwise.AllDifferentMatrix: _all_different_matrix,
    arcwise.AllEqual: lambda out, c: ("allEqual", out.expressions(c.terms), {}),
    arcwise.BinPacking: _bin_packing,
    arcwise.Cardinality: _cardinality,
    arcwise.Channel: _channel,
    arcwise.Circuit: _circuit,
    arcwise.Clause: _clause,
    arcwise.Cumulative: _cumulative,
    arcwise.Inverse: _inverse,
    arcwise.Knapsack: _knapsack,
    arcwise.Lex: _lex,
    arcwise.Linear: _linear,
    arcwise.Mdd: _mdd,
    arcwise.NoOverlap: _no_overlap,
    arcwise.NoOverlapBoxes: _boxes,
    arcwise.Ordered: _ordered,
    arcwise.Precedence: _precedence,
    arcwise.Regular: _regular,
    arcwise.Table: _table,
    arcwise.Within: _within,
}

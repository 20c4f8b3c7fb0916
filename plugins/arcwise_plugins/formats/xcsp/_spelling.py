"""The XCSP3 element for each of the model's constraints and functions."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import arcwise
from arcwise import Constraint, Count, Expression, InputError, Variable
from arcwise.plugin import (
    Definition,
    Function,
    Intension,
    Operation,
    Term,
    as_constraint,
    bounds_of,
)
from arcwise_plugins.formats.xcsp._conditions import RELATIONS, total, weighted
from arcwise_plugins.formats.xcsp._document import Document, element, integers, tuples
from arcwise_plugins.formats.xcsp._sorts import is_symbolic, require_truth

_OPERATORS = {symbol: name for name, symbol in RELATIONS.items()}

Spelling = tuple[str, str | list[str], dict[str, object]]
"""An element's tag, content and attributes."""


def spell(out: Document, constraint: Constraint) -> Spelling:
    """Raises `InputError` for a constraint that XCSP3 has no element for."""
    if isinstance(constraint, Definition):
        return _function(out, constraint.function, "eq", constraint.result)
    if type(constraint) not in _CONSTRAINTS:  # a subclass may mean something else
        raise InputError("XCSP3 has no such constraint")
    if constraint.numeric and not isinstance(constraint, Intension):
        _require_integers(constraint.terms)
    return _CONSTRAINTS[type(constraint)](out, constraint)


def _require_integers(terms: Iterable[Term]) -> None:
    if any(map(is_symbolic, terms)):
        raise InputError("XCSP3 can only test values that are not integers for equality")


def _parts(tag: str, *parts: str, **attributes: object) -> Spelling:
    return tag, list(parts), attributes


def _list(out: Document, terms: Iterable[Term], start: int = 0) -> str:
    return element("list", out.variables(terms), startIndex=start or None)


def _condition(out: Document, operator: str, operand: Term) -> str:
    return element("condition", f"({operator},{out.atom(operand)})")


def _except(out: Document, values: Sequence[Hashable]) -> str:
    return element("except", out.constants(values)) if values else ""


def _as_expression(out: Document, expression: Expression) -> Spelling:
    return spell(out, as_constraint(expression))


def _intension(out: Document, c: Intension) -> Spelling:
    require_truth(c.formula, c.arguments)
    match c.formula.steps, c.arguments:
        case [(name, (0, 1))], [Function() as function, operand] if name in RELATIONS:
            if type(function) in _FUNCTIONS:
                return _function(out, function, name, operand)
    return "intension", out.formula(c.formula, c.arguments, truth=True), {}


def _function(out: Document, function: Function, operator: str, operand: Term) -> Spelling:
    if type(function) not in _FUNCTIONS:
        raise InputError("XCSP3 has no such function")
    if function.numeric:
        _require_integers(function.terms)
    if not isinstance(function, arcwise.Element):
        _require_integers([operand])
    if isinstance(function, arcwise.Element) and operator == "eq":
        condition = element("value", out.atom(operand))  # the form that every solver reads
    else:
        condition = _condition(out, operator, operand)
    return _FUNCTIONS[type(function)](out, function, condition)


def _element(out: Document, f: arcwise.Element, condition: str) -> Spelling:
    _require_integers([f.index])
    index = element("index", out.variable(f.index))
    return _parts("element", element("list", out.alike(f.array)), index, condition)


def _count(out: Document, f: Count, condition: str) -> Spelling:
    values = element("values", out.alike(f.values))
    return _parts("count", element("list", out.expressions(f.items)), values, condition)


def _n_values(out: Document, f: arcwise.NValues, condition: str) -> Spelling:
    listed = element("list", out.expressions(f.terms))
    return _parts("nValues", listed, _except(out, f.excepting), condition)


def _extremum(out: Document, f: arcwise.Minimum | arcwise.Maximum, condition: str) -> Spelling:
    return _parts(f.kind, element("list", out.expressions(f.terms)), condition)


def _balance(out: Document, f: arcwise.Balance, condition: str) -> Spelling:
    if not f.terms:
        raise InputError("it has no terms")
    counts = [Count(f.terms, [value]) for value in f.values or f.terms]
    spread = out.variables([arcwise.Maximum(counts), arcwise.Minimum(counts)])
    return _parts("sum", element("list", spread), element("coeffs", "1 -1"), condition)


def _within(out: Document, c: arcwise.Within) -> Spelling:
    _require_integers([c.term])
    return _parts("extension", _list(out, [c.term]), element("supports", integers(c.domain)))


def _all_different(out: Document, c: arcwise.AllDifferent) -> Spelling:
    if all(isinstance(term, Variable) and not term.domain.numeric for term in c.terms):
        listed = " ".join(out.names.of[term] for term in c.terms)  # even their integers are symbols
        excepted = " ".join(out.names.symbols[v] for v in c.excepting if v in out.names.symbols)
    else:
        listed, excepted = out.expressions(c.terms), out.constants(c.excepting)
    if excepted:
        return _parts("allDifferent", element("list", listed), element("except", excepted))
    return "allDifferent", listed, {}


def _all_different_lists(out: Document, c: arcwise.AllDifferentLists) -> Spelling:
    lists = [_list(out, row) for row in c.rows]
    if len(lists) < 2:
        return _parts("allEqual", _list(out, []))
    fitting = [map(out.constant, row) for row in c.excepting if len(row) == len(c.rows[0])]
    return _parts("allDifferent", *lists, element("except", tuples(fitting)) if fitting else "")


def _all_different_matrix(out: Document, c: arcwise.AllDifferentMatrix) -> Spelling:
    matrix = element("matrix", tuples(map(out.variable, row) for row in c.rows))
    return _parts("allDifferent", matrix, _except(out, c.excepting))


def _linear(out: Document, c: arcwise.Linear) -> Spelling:
    operator = _OPERATORS[c.relation]
    if c.truth is not None:
        items = [out.stand_in(item) for item in c.items]  # so that an undefined one is not "false"
        met = Operation(operator, (total(weighted(items, c.coefficients)), c.constant))
        return _as_expression(out, Operation("iff", (out.stand_in(c.truth), met)))
    plain = set(c.coefficients) <= {1}
    coefficients = "" if plain else element("coeffs", out.constants(c.coefficients))
    listed = element("list", out.expressions(c.items))
    return _parts("sum", listed, coefficients, _condition(out, operator, c.constant))


def _clause(out: Document, c: arcwise.Clause) -> Spelling:
    literals = [*map(out.stand_in, c.positive), *(~out.stand_in(term) for term in c.negative)]
    if all(low >= 0 and high <= 1 for low, high in map(bounds_of, c.terms)):
        return "clause", out.expressions(literals), {}
    return _as_expression(out, Operation("or", literals))


def _cardinality(out: Document, c: arcwise.Cardinality) -> Spelling:
    occurs = []
    for count in c.counts:
        if not isinstance(count, range):
            _require_integers([count])
            occurs.append(out.atom(count))
        elif count and count.step == 1:
            occurs.append(f"{count[0]}..{count[-1]}")
        else:
            raise InputError(f"XCSP3 has no way to say {count}")
    values = element("values", out.constants(c.values), closed=c.closed or None)
    return _parts("cardinality", _list(out, c.items), values, element("occurs", " ".join(occurs)))


def _bin_packing(out: Document, c: arcwise.BinPacking) -> Spelling:
    loads = element("loads" if c.exact else "limits", out.alike(c.loads))
    return _parts("binPacking", _list(out, c.bins), element("sizes", out.constants(c.sizes)), loads)


def _knapsack(out: Document, c: arcwise.Knapsack) -> Spelling:
    weight = element("weights", out.constants(c.weights)), _condition(out, "le", c.capacity)
    profit = element("profits", out.constants(c.profits)), _condition(out, "ge", c.profit)
    return _parts("knapsack", _list(out, c.amounts), *weight, *profit)


def _inverse(out: Document, c: arcwise.Inverse) -> Spelling:
    forward = _list(out, c.forward, c.forward_start)
    return _parts("channel", forward, _list(out, c.backward, c.backward_start))


def _channel(out: Document, c: arcwise.Channel) -> Spelling:
    return _parts("channel", _list(out, c.flags, c.start), element("value", out.variable(c.index)))


def _circuit(out: Document, c: arcwise.Circuit) -> Spelling:
    if len(c.terms) == 1 and not c.partial:  # XCSP3's tours have two nodes or more
        return _as_expression(out, Operation("eq", (c.terms[0], c.start)))
    size = "" if c.partial else element("size", str(len(c.terms)))
    return _parts("circuit", _list(out, c.terms, c.start), size)


def _no_overlap(out: Document, c: arcwise.NoOverlap) -> Spelling:
    tasks = element("origins", out.variables(c.starts)), element("lengths", out.alike(c.lengths))
    return _parts("noOverlap", *tasks, zeroIgnored=c.ignore_empty and None)


def _boxes(out: Document, c: arcwise.NoOverlapBoxes) -> Spelling:
    size = out.uniform(term for row in c.sizes for term in row)
    origins = element("origins", tuples(map(out.variable, row) for row in c.origins))
    sizes = element("lengths", tuples(map(size, row) for row in c.sizes))
    return _parts("noOverlap", origins, sizes, zeroIgnored=c.ignore_empty and None)


def _cumulative(out: Document, c: arcwise.Cumulative) -> Spelling:
    origins = element("origins", out.variables(c.starts))
    sizes = element("lengths", out.alike(c.lengths)), element("heights", out.alike(c.heights))
    return _parts("cumulative", origins, *sizes, _condition(out, "le", c.capacity))


def _ordered(out: Document, c: arcwise.Ordered) -> Spelling:
    gaps = element("lengths", out.alike(c.gaps)) if c.gaps else ""
    return _parts("ordered", _list(out, c.items), gaps, element("operator", _OPERATORS[c.relation]))


def _lex(out: Document, c: arcwise.Lex) -> Spelling:
    lists = [_list(out, row) for row in c.rows]
    return _parts("lex", *lists, element("operator", _OPERATORS[c.relation]))


def _precedence(out: Document, c: arcwise.Precedence) -> Spelling:
    values = element("values", out.constants(c.values), covered=c.covered or None)
    return _parts("precedence", _list(out, c.terms), values)


def _automaton(out: Document, c: arcwise.Regular | arcwise.Mdd) -> Spelling:
    states: dict[Hashable, str] = {}

    def state(name: Hashable) -> str:
        return states.setdefault(name, f"q{len(states)}")

    arcs = tuples((state(a), out.constant(value), state(b)) for a, value, b in c.transitions)
    parts = [_list(out, c.terms), element("transitions", arcs)]
    if isinstance(c, arcwise.Regular):
        finals = " ".join(map(state, c.finals))
        parts += element("start", state(c.start)), element("final", finals)
    return _parts(c.kind, *parts)


_FUNCTIONS: dict[type, Callable[[Document, Any, str], Spelling]] = {
    arcwise.Balance: _balance,
    arcwise.Count: _count,
    arcwise.Element: _element,
    arcwise.Maximum: _extremum,
    arcwise.Minimum: _extremum,
    arcwise.NValues: _n_values,
}

_CONSTRAINTS: dict[type, Callable[[Document, Any], Spelling]] = {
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
    arcwise.Mdd: _automaton,
    arcwise.NoOverlap: _no_overlap,
    arcwise.NoOverlapBoxes: _boxes,
    arcwise.Ordered: _ordered,
    arcwise.Precedence: _precedence,
    arcwise.Regular: _automaton,
    arcwise.Within: _within,
}

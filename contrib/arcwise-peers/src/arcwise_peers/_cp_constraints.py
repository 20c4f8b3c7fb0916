"""Arcwise's constraints as CP-SAT's. One with no counterpart becomes a table, if it is small."""

import operator
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise, product
from math import prod
from typing import Any

from ortools.sat.python import cp_model

from arcwise import ANY, Constraint, Expression, InputError, Network
from arcwise.plugin import Definition, Operation, Term, bounds_of, domain_of

from ._cp_terms import Model, Untranslatable

_MOST_TABULATED = 10**6
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_Rule = Callable[[Model, Any], None]
_RULES: dict[str, _Rule] = {}


def translate(network: Network) -> Model:
    model, problem = Model(network), network.to_problem()
    for constraint in problem.constraints:
        network.stats.poll()
        try:
            if isinstance(constraint, Definition):
                _require(model, constraint.function == constraint.result)
            else:
                _RULES.get(constraint.kind, _tabulate)(model, constraint)
        except (Untranslatable, RecursionError):
            _tabulate(model, constraint)
    if objective := problem.objective:
        try:
            (model.cp.minimize if objective.minimize else model.cp.maximize)(
                model.value(objective.term)
            )
        except Untranslatable:
            raise InputError("cp-sat cannot take this objective") from None
        if network.best is not None:
            _require(model, objective.better_than(network.best).expression)  # type: ignore[attr-defined]
    return model


def _rule(kind: str) -> Callable[[_Rule], _Rule]:
    return lambda function: _RULES.setdefault(kind, function)


def _tabulate(model: Model, constraint: Constraint) -> None:
    scope, rows = constraint.scope, []
    if prod(variable.domain.size for variable in scope) > _MOST_TABULATED:
        raise InputError(f"cp-sat has no form for {str(constraint)[:200]}", line=constraint.line)
    for number, row in enumerate(product(*(variable.domain for variable in scope))):
        if not number % 1024:
            model.network.stats.poll()
        if constraint.satisfied_by(dict(zip(scope, row, strict=True))):
            rows.append(list(map(model.code, row)))
    if scope and rows:
        model.cp.add_allowed_assignments(model.values(scope), rows)
    elif not rows:
        model.cp.add_bool_or([])


def _require(model: Model, term: Term) -> None:
    name = term.operator if isinstance(term, Operation) else None
    if name == "and":
        for part in term.operands:
            _require(model, part)
    elif name == "or":
        model.cp.add_bool_or(list(map(model.truth, term.operands)))
    elif name and (test := model.test(term)):
        model.cp.add_linear_expression_in_domain(*test)
    else:
        model.cp.add_bool_or([model.truth(term)])


def _op(name: str, *operands: Term) -> Operation:
    return Operation(_RELATIONS.get(name, name), operands)


def _weighted(weights: Sequence[int], items: Sequence[Term]) -> Term:
    return _op("add", 0, *map(operator.mul, weights, items))


@_rule("expression")
def _expression(model: Model, constraint: Any) -> None:
    _require(model, constraint.expression)


@_rule("within")
def _within(model: Model, constraint: Any) -> None:
    domain = constraint.domain
    runs = [[model.code(v)] * 2 for v in domain.labels] or list(map(list, domain.intervals))
    allowed = cp_model.Domain.from_intervals(runs)
    model.cp.add_linear_expression_in_domain(model.value(constraint.term), allowed)


@_rule("table")
def _table(model: Model, table: Any) -> None:
    rows, terms = table.rows, table.terms
    if rows.starred and not table.allowed:
        for row in rows:
            cells = zip(terms, row, strict=True)
            model.cp.add_bool_or([~model.equals(t, v) for t, v in cells if v is not ANY])
        return
    listed = list(rows)
    if rows.starred:
        domains = list(map(domain_of, terms))
        options = [
            [d if v is ANY else [v] for d, v in zip(domains, row, strict=True)] for row in rows
        ]
        sizes = (prod(getattr(one, "size", 1) for one in row) for row in options)
        if sum(sizes) > _MOST_TABULATED // 10:
            matches = [
                ~model.any_of(
                    [~model.equals(t, v) for t, v in zip(terms, row, strict=True) if v is not ANY]
                )
                for row in rows
            ]
            model.cp.add_bool_or(matches)
            return
        listed = [full for row in options for full in product(*row)]
    if rows.starred or rows.symbols:
        listed = [tuple(map(model.code, row)) for row in listed]
    add = model.cp.add_allowed_assignments if table.allowed else model.cp.add_forbidden_assignments
    add(list(map(model.single, terms)), listed)


def _distinct(model: Model, terms: Sequence[Term], excepting: Sequence[Any]) -> None:
    if not excepting:
        model.cp.add_all_different(list(map(model.single, terms)))
        return
    for value, hits in model.occurrences(terms).items():
        if value not in excepting:
            model.cp.add(sum(hits) <= 1)


@_rule("all-different")
def _all_different(model: Model, constraint: Any) -> None:
    _distinct(model, constraint.terms, constraint.excepting)


@_rule("all-different-matrix")
def _matrix(model: Model, constraint: Any) -> None:
    for line in [*constraint.rows, *zip(*constraint.rows, strict=True)]:
        _distinct(model, line, constraint.excepting)


@_rule("all-different-lists")
def _lists(model: Model, constraint: Any) -> None:
    for first, second in combinations(constraint.rows, 2):
        ways = [_op("ne", a, b) for a, b in zip(first, second, strict=True)]
        for row in constraint.excepting:
            ways.append(_op("and", *(_op("eq", a, b) for a, b in zip(first, row, strict=True))))
        _require(model, _op("or", *ways))


@_rule("all-equal")
def _all_equal(model: Model, constraint: Any) -> None:
    for a, b in pairwise(constraint.terms):
        _require(model, _op("eq", a, b))


@_rule("linear")
def _linear(model: Model, linear: Any) -> None:
    met = _op(linear.relation, _weighted(linear.coefficients, linear.items), linear.constant)
    _require(model, met if linear.truth is None else _op("iff", met, linear.truth))


@_rule("clause")
def _clause(model: Model, clause: Any) -> None:
    negated = [~model.truth(term) for term in clause.negative]
    model.cp.add_bool_or([*map(model.truth, clause.positive), *negated])


@_rule("cardinality")
def _cardinality(model: Model, constraint: Any) -> None:
    for value, count in zip(constraint.values, constraint.counts, strict=True):
        total = sum(model.occurrences(constraint.items, [value])[value])
        if isinstance(count, range):
            possible = [n for n in range(len(constraint.items) + 1) if n in count]
            model.cp.add_linear_expression_in_domain(total, cp_model.Domain.from_values(possible))
        else:
            model.cp.add(total == model.value(count))
    for item in constraint.items if constraint.closed else ():
        _require(model, _op("in", item, *constraint.values))


@_rule("bin-packing")
def _bin_packing(model: Model, packing: Any) -> None:
    for chosen in packing.bins:
        model.cp.add_linear_constraint(model.value(chosen), 0, len(packing.loads) - 1)
    for number, load in enumerate(model.values(packing.loads)):
        hits = [model.equals(chosen, number) for chosen in packing.bins]
        filled = sum(map(operator.mul, packing.sizes, hits))
        model.cp.add(filled == load if packing.exact else filled <= load)


@_rule("knapsack")
def _knapsack(model: Model, sack: Any) -> None:
    _require(model, _op("le", _weighted(sack.weights, sack.amounts), sack.capacity))
    _require(model, _op("ge", _weighted(sack.profits, sack.amounts), sack.profit))


@_rule("ordered")
def _ordered(model: Model, ordered: Any) -> None:
    gaps = ordered.gaps or [0] * len(ordered.items)
    for (a, b), gap in zip(pairwise(ordered.items), gaps, strict=False):
        _require(model, _op(ordered.relation, _op("add", a, gap), b))


@_rule("lex")
def _lex(model: Model, lex: Any) -> None:
    for first, second in pairwise(lex.rows):
        rest: Term = int(lex.relation.endswith("="))
        for a, b in reversed(list(zip(first, second, strict=True))):
            rest = _op("or", _op(lex.relation[0], a, b), _op("and", _op("eq", a, b), rest))
            model.truth(rest)  # from the inside out, so that a long row does not recurse
        _require(model, rest)


@_rule("precedence")
def _precedence(model: Model, constraint: Any) -> None:
    terms, values = constraint.terms, constraint.values
    for earlier, later in pairwise(values):
        for i, term in enumerate(terms):
            before = [model.equals(other, earlier) for other in terms[:i]]
            model.cp.add_bool_or([~model.equals(term, later), *before])
    for value in values if constraint.covered else ():
        model.cp.add_bool_or([model.equals(term, value) for term in terms])


def _automaton(model: Model, constraint: Any, starts: list[Any], finals: Sequence[Any]) -> None:
    """CP-SAT's automata are deterministic, so its states here are sets of ours."""
    if not constraint.terms:
        raise Untranslatable
    leaving: dict[Any, list[tuple[int, Any]]] = {}
    for source, value, target in constraint.transitions:
        leaving.setdefault(source, []).append((model.code(value), target))
    states = [frozenset(starts)]
    numbers, arcs = {states[0]: 0}, []
    for number, state in enumerate(states):
        targets: dict[int, set[Any]] = {}
        for value, target in (arc for source in state for arc in leaving.get(source, ())):
            targets.setdefault(value, set()).add(target)
        for value in sorted(targets):
            if numbers.setdefault(reached := frozenset(targets[value]), len(states)) == len(states):
                states.append(reached)
            arcs.append((number, value, numbers[reached]))
        if len(arcs) > _MOST_TABULATED:
            raise Untranslatable
    accepting = [numbers[state] for state in states if not state.isdisjoint(finals)]
    if arcs and accepting:
        model.cp.add_automaton(list(map(model.single, constraint.terms)), 0, accepting, arcs)
    else:
        model.cp.add_bool_or([])


@_rule("regular")
def _regular(model: Model, regular: Any) -> None:
    _automaton(model, regular, [regular.start], regular.finals)


@_rule("mdd")
def _mdd(model: Model, mdd: Any) -> None:
    sources, targets = ({arc[end] for arc in mdd.transitions} for end in (0, 2))
    _automaton(model, mdd, list(sources - targets), list(targets - sources))


@_rule("inverse")
def _inverse(model: Model, inverse: Any) -> None:
    if len(inverse.forward) == len(inverse.backward):
        forward = [model.single(term - inverse.backward_start) for term in inverse.forward]
        backward = [model.single(term - inverse.forward_start) for term in inverse.backward]
        model.cp.add_inverse(forward, backward)
        return
    for i, term in enumerate(inverse.forward, inverse.forward_start):
        index = model.single(term - inverse.backward_start)
        model.cp.add_element(index, list(map(model.single, inverse.backward)), i)


@_rule("channel")
def _channel(model: Model, channel: Any) -> None:
    last = channel.start + len(channel.flags) - 1
    model.cp.add_linear_constraint(model.value(channel.index), channel.start, last)
    for i, flag in enumerate(channel.flags, channel.start):
        model.cp.add(model.equals(flag, 1) == model.equals(channel.index, i))


@_rule("circuit")
def _circuit(model: Model, circuit: Any) -> None:
    nodes, start = range(len(circuit.terms)), circuit.start
    if len(nodes) < 2:
        raise Untranslatable
    arcs = [(i, j, model.equals(circuit.terms[i], j + start)) for i in nodes for j in nodes]
    model.cp.add_circuit(arcs)
    loops = sum(literal for i, j, literal in arcs if i == j)
    model.cp.add(loops <= (len(nodes) - 2 if circuit.partial else 0))


def _interval(model: Model, start: Term, length: Term) -> Any:
    if bounds_of(length)[0] < 0:
        raise Untranslatable
    if not isinstance(length, Expression):
        return model.cp.new_fixed_size_interval_var(model.single(start), int(length), "")
    return model.cp.new_interval_var(*map(model.single, (start, length, start + length)), "")


def _apart(model: Model, origins: Sequence[Any], sizes: Sequence[Any], ignore_empty: bool) -> None:
    boxes = [list(zip(*box, strict=True)) for box in zip(origins, sizes, strict=True)]
    solid = all(bounds_of(size)[0] > 0 for box in boxes for _, size in box)
    if boxes and solid and len(boxes[0]) in (1, 2):
        sides = zip(*([_interval(model, *side) for side in box] for box in boxes), strict=True)
        add = model.cp.add_no_overlap if len(boxes[0]) == 1 else model.cp.add_no_overlap_2d
        add(*map(list, sides))
        return
    for first, second in combinations(boxes, 2):  # CP-SAT has its own idea of an empty box
        ways = [_op("eq", size, 0) for _, size in first + second] if ignore_empty else []
        for (a, a_size), (b, b_size) in zip(first, second, strict=True):
            ways += [_op("le", _op("add", a, a_size), b), _op("le", _op("add", b, b_size), a)]
        _require(model, _op("or", 0, *ways))


@_rule("no-overlap")
def _no_overlap(model: Model, tasks: Any) -> None:
    _apart(model, [*zip(tasks.starts)], [*zip(tasks.lengths)], tasks.ignore_empty)


@_rule("no-overlap-boxes")
def _no_overlap_boxes(model: Model, boxes: Any) -> None:
    _apart(model, boxes.origins, boxes.sizes, boxes.ignore_empty)


@_rule("cumulative")
def _cumulative(model: Model, tasks: Any) -> None:
    if any(bounds_of(height)[0] < 0 for height in tasks.heights):
        raise Untranslatable
    spans = [_interval(model, *task) for task in zip(tasks.starts, tasks.lengths, strict=True)]
    _require(model, _op("ge", tasks.capacity, 0))
    model.cp.add_cumulative(
        spans, [*map(model.single, tasks.heights)], model.single(tasks.capacity)
    )

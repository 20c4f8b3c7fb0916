"""Constraints that list what they allow: tables, automata and decision diagrams."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from ortools.sat.python.cp_model import Domain

from arcwise import ANY

from ._cp_model import IMPLIES, write_all
from ._cp_rules import rule
from ._cp_sums import TRUE, Literal, Sum, members
from ._cp_terms import Terms

_MOST_ARCS = 10**4
_MOST_GROWTH = 4
_Arcs = dict[Hashable, list[tuple[int, Hashable]]]


def post_table(model: Terms, items: Sequence[Sum], cells: list[int], allowed: bool) -> None:
    """A table without stars, whose rows lie end to end."""
    if not cells:
        model.clause([] if allowed else [TRUE])
        return
    table = model.new("table")
    write_all(table.exprs, items)
    table.values.extend(cells)
    table.negated = not allowed


@rule("table")
def _table(model: Terms, table: Any) -> None:
    items, rows = model.singles(table.terms), table.rows
    if not rows.starred:
        plain = not rows.symbols and not any(item.symbolic for item in items)
        cells = rows.cells.tolist() if plain else [model.code(v) for row in rows for v in row]
        post_table(model, items, cells, table.allowed)
        return
    domains, patterns = list(map(model.domain, items)), []
    for row in dict.fromkeys(rows):
        pattern = {i: model.code(value) for i, value in enumerate(row) if value is not ANY}
        if all(domains[i].contains(value) for i, value in pattern.items()):
            patterns.append(pattern)
    sizes = [domain.size() for domain in domains]
    spelt_out = sum(prod(n for i, n in enumerate(sizes) if i not in row) for row in patterns)
    if not table.allowed:
        for pattern in patterns:
            model.clause([~model.equals(items[i], value) for i, value in pattern.items()])
    elif spelt_out > _MOST_GROWTH * len(patterns):
        _some_pattern(model, items, patterns)
    else:  # the stars save little, and CP-SAT's own table is faster
        options = (
            [[row[i]] if i in row else members(domain) for i, domain in enumerate(domains)]
            for row in patterns
        )
        full = dict.fromkeys(row for columns in options for row in product(*columns))
        post_table(model, items, [cell for row in full for cell in row], True)


def _some_pattern(model: Terms, items: Sequence[Sum], patterns: list[dict[int, int]]) -> None:
    """A literal for each row, and for each value a clause of the rows that support it."""
    if not all(patterns):
        return
    matches = [
        model.all_of([model.equals(items[i], value) for i, value in pattern.items()], IMPLIES)
        for pattern in patterns
    ]
    model.clause(matches)
    for i, item in enumerate(items):
        model.network.stats.poll()
        supports: dict[int | None, list[Literal]] = {}
        for pattern, match in zip(patterns, matches, strict=True):
            supports.setdefault(pattern.get(i), []).append(match)
        starred = model.any_of(supports.get(None, ()), IMPLIES)
        listed = [value for value in supports if value is not None]
        model.post(item, Domain.from_values(listed), [~starred])
        for value in listed:
            model.clause([~model.equals(item, value), starred, *supports[value]])


def _automaton(model: Terms, constraint: Any, starts: set[Hashable], finals: set[Hashable]) -> None:
    letters = model.singles(constraint.terms)
    leaving: _Arcs = {}
    for source, value, target in constraint.transitions:
        leaving.setdefault(source, []).append((model.code(value), target))
    most = max(_MOST_ARCS, 4 * len(constraint.transitions))
    if not letters or (subsets := _determinise(leaving, starts, most)) is None:
        _unroll(model, letters, leaving, starts, finals)
        return
    states, arcs = subsets
    accepting = [number for number, state in enumerate(states) if not state.isdisjoint(finals)]
    if not arcs or not accepting:
        model.clause([])
        return
    automaton = model.new("automaton")
    write_all(automaton.exprs, letters)
    automaton.final_states.extend(accepting)
    fields = automaton.transition_tail, automaton.transition_label, automaton.transition_head
    for field, column in zip(fields, zip(*arcs, strict=True), strict=True):
        field.extend(column)


def _determinise(
    leaving: _Arcs, starts: Iterable[Hashable], most: int
) -> tuple[list[frozenset[Hashable]], list[tuple[int, int, int]]] | None:
    """CP-SAT's automata are deterministic, so its states are sets of ours. None if too many."""
    states = [frozenset(starts)]
    numbers, arcs = {states[0]: 0}, []
    for number, state in enumerate(states):
        targets: dict[int, set[Hashable]] = {}
        for value, target in (arc for source in state for arc in leaving.get(source, ())):
            targets.setdefault(value, set()).add(target)
        for value in sorted(targets):
            if numbers.setdefault(reached := frozenset(targets[value]), len(states)) == len(states):
                states.append(reached)
            arcs.append((number, value, numbers[reached]))
        if len(arcs) > most:
            return None
    return states, arcs


def _unroll(
    model: Terms, letters: list[Sum], leaving: _Arcs, starts: set[Hashable], finals: set[Hashable]
) -> None:
    """A literal for each state at each position, which says that the word so far reaches it."""
    reached = dict.fromkeys(sorted(starts, key=repr), TRUE)
    for letter in letters:
        model.network.stats.poll()
        entering: dict[Hashable, list[Literal]] = {}
        for source, there in reached.items():
            for value, target in leaving.get(source, ()):
                step = model.all_of([there, model.equals(letter, value)], IMPLIES)
                entering.setdefault(target, []).append(step)
        reached = {state: model.any_of(steps, IMPLIES) for state, steps in entering.items()}
    model.clause([there for state, there in reached.items() if state in finals])


@rule("regular")
def _regular(model: Terms, regular: Any) -> None:
    _automaton(model, regular, {regular.start}, set(regular.finals))


@rule("mdd")
def _mdd(model: Terms, mdd: Any) -> None:
    sources, targets = ({arc[end] for arc in mdd.transitions} for end in (0, 2))
    _automaton(model, mdd, sources - targets, targets - sources)

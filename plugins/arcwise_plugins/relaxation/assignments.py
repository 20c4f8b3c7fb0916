# cython: binding=True, annotation_typing=False
"""The linearisers of constraints on which values are taken: rows over `x == value`."""

from collections.abc import Iterable
from typing import Any

from arcwise import Expression
from arcwise.plugin import Term
from arcwise_plugins.relaxation.forms import Form, total
from arcwise_plugins.relaxation.model import LinearModel

_MOST_TRANSITIONS = 2000


def _takers(model: LinearModel, terms: Iterable[Term]) -> dict[int, list[Form]]:
    """For each value, whether each term that can take it does."""
    takers: dict[int, list[Form]] = {}
    for term in terms:
        for value, flag in model.encoding(term).items():
            takers.setdefault(value, []).append(flag)
    return takers


def each_once(model: LinearModel, terms: Any, excepting: Any = ()) -> None:
    takers = _takers(model, terms)
    is_permutation = len(takers) == len(terms) and not excepting
    for value, flags in takers.items():
        if value not in excepting:
            (model.equal if is_permutation else model.at_most)(total(flags), 1)


def all_different(constraint: Any, model: LinearModel) -> None:
    each_once(model, constraint.terms, constraint.excepting)


def inverse(constraint: Any, model: LinearModel) -> None:
    each_once(model, constraint.forward)
    is_square = len(constraint.forward) == len(constraint.backward)
    for i, term in enumerate(constraint.forward, constraint.forward_start):
        for j, other in enumerate(constraint.backward, constraint.backward_start):
            row = model.equals(term, j) - model.equals(other, i)
            (model.equal if is_square else model.at_most)(row)


def channel(constraint: Any, model: LinearModel) -> None:
    for i, flag in enumerate(constraint.flags, constraint.start):
        model.equal(model.equals(flag, 1) - model.equals(constraint.index, i))


def count(constraint: Any, model: LinearModel) -> None:
    items, values = constraint.function.items, constraint.function.values
    if not any(isinstance(value, Expression) for value in values):
        flags = [model.equals(item, value) for item in items for value in dict.fromkeys(values)]
        model.equal(total(flags) - model.form(constraint.result))


def cardinality(constraint: Any, model: LinearModel) -> None:
    for value, wanted in zip(constraint.values, constraint.counts, strict=True):
        if type(value) is not int:
            continue
        taken = total([model.equals(item, value) for item in constraint.items])
        if not isinstance(wanted, range):
            model.equal(taken - model.form(wanted))
        elif wanted:
            model.at_most(taken, max(wanted[0], wanted[-1]))
            model.at_most(-taken, -min(wanted[0], wanted[-1]))


def n_values(constraint: Any, model: LinearModel) -> None:
    used = []
    for value, flags in _takers(model, constraint.function.terms).items():
        if value not in constraint.function.excepting:
            used.append(model.unknown(0, 1))
            model.at_most(used[-1] - total(flags))
            for flag in flags:
                model.at_most(flag - used[-1])
    model.equal(total(used) - model.form(constraint.result))


def bin_packing(constraint: Any, model: LinearModel) -> None:
    encodings = list(map(model.encoding, constraint.bins))
    for number, load in enumerate(constraint.loads):
        filled = total([each.get(number, 0) for each in encodings], constraint.sizes)
        (model.equal if constraint.exact else model.at_most)(filled - model.form(load))


def regular(constraint: Any, model: LinearModel) -> None:
    """One unit of flow along the automaton, unfolded over the terms."""
    if len(constraint.terms) * len(constraint.transitions) > _MOST_TRANSITIONS:
        return
    arriving, last = {constraint.start: Form({}, 1)}, len(constraint.terms) - 1
    for place, term in enumerate(constraint.terms):
        spelled = {value: -flag for value, flag in model.encoding(term).items()}
        following: dict[Any, Form] = {}
        for state, value, target in constraint.transitions:
            if (
                state in arriving
                and value in spelled
                and (place < last or target in constraint.finals)
            ):
                flow = model.unknown(0, 1)
                arriving[state].absorb(flow, -1)
                spelled[value].absorb(flow)
                following.setdefault(target, Form({})).absorb(flow)
        for balance in (*arriving.values(), *spelled.values()):
            model.equal(balance)
        arriving = following

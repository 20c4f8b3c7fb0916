"""Functions that count occurrences of values, on the literals `x == v`."""

from collections.abc import Iterable, Sequence

from ortools.sat.python.cp_model import Domain

from ._cp_arithmetic import maximum, minimum
from ._cp_model import MOST_ENCODED, Model
from ._cp_sums import NOT_ZERO, ZERO, Literal, Sum, constant, indicator, tally


def occurrences(model: Model, items: Iterable[Sum]) -> dict[int, list[Literal]]:
    """For each value, a literal per item that may take it."""
    found: dict[int, list[Literal]] = {}
    for item in items:
        for value, literal in model.encoding(item).items():
            found.setdefault(value, []).append(literal)
    return found


def are_narrow(model: Model, items: Iterable[Sum]) -> bool:
    return all(model.domain(item).size() <= MOST_ENCODED for item in items)


def count(model: Model, items: Sequence[Sum], values: Sequence[Sum]) -> Sum:
    return tally(one_of(model, item, values) for item in items)


def one_of(model: Model, item: Sum, values: Sequence[Sum]) -> Literal:
    if len(values) == 1 and not values[0].terms:
        return model.equals(item, values[0].offset)
    fixed = Domain.from_values([value.offset for value in values if not value.terms])
    others = [model.member(item - value, ZERO) for value in values if value.terms]
    return model.any_of([model.member(item, fixed), *others])


def n_values(model: Model, items: Sequence[Sum], excepting: Sequence[int]) -> Sum:
    if are_narrow(model, items):
        taken = occurrences(model, items)
        return tally(model.any_of(taken[value]) for value in taken if value not in excepting)
    counted, firsts = Domain.from_values(excepting).complement(), []
    for i, item in enumerate(items):
        new = [model.member(item - earlier, NOT_ZERO) for earlier in items[:i]]
        firsts.append(model.all_of([model.member(item, counted), *new]))
    return tally(firsts)


def balance(model: Model, items: Sequence[Sum], values: Sequence[int]) -> Sum:
    if not items:
        return constant(0)
    if values:
        counts = rarest = [count(model, items, [constant(value)]) for value in values]
    elif are_narrow(model, items):
        hits = occurrences(model, items).values()
        counts = list(map(tally, hits))
        # A value that nothing takes must not be the rarest.
        rarest = [tally(some) + indicator(~model.any_of(some)) * len(items) for some in hits]
    else:
        counts = rarest = [count(model, items, [item]) for item in items]
    return maximum(model, counts) - minimum(model, rarest)

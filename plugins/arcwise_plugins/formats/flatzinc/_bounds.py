"""Bounds for the integers that are declared without any.

Interval reasoning over the constraints gives the bounds that every solution obeys. Whatever is
still open after that gets made-up bounds, and the problem is marked as a restriction.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from math import inf, isqrt
from typing import Any, NamedTuple

from arcwise import Domain, Problem, Variable
from arcwise.plugin import MAX_VALUE, Restriction, Term

_Interval = tuple[Any, Any]
"""Integers, or an infinity at an open end."""
_Known = dict[Variable, _Interval]
_Finding = tuple[Term, Any, Any]
_MOST_NARROWINGS = 30  # of one variable, since x < y < x would go on for ever
_HUGE = 2**128


class Rule(NamedTuple):
    """`result = operator(operands)`, or for "sum", `sum(weights * operands) <= result`."""

    operator: str
    result: Term
    operands: Sequence[Term]
    weights: Sequence[int] = ()


def close(problem: Problem, unbounded: Collection[Variable], rules: list[Rule], reach: int) -> bool:
    """Give each unbounded variable a domain. False if that shows there is no solution."""
    inference = _Inference(rules)
    proved = inference.narrow(dict.fromkeys(unbounded, (-inf, inf)))
    if proved is None:
        for variable in unbounded:
            variable.domain = Domain.of([0])
        return False
    chosen = {variable: _window(proved[variable], reach) for variable in unbounded}
    if cut := [variable for variable in unbounded if chosen[variable] != proved[variable]]:
        low, high = chosen[cut[0]]
        others = f", and {len(cut) - 1} more likewise" if cut[1:] else ""
        reason = f"{cut[0]} is unbounded and was searched only within {low}..{high}{others}"
        problem.restriction = Restriction(
            reason, _best_left_out(problem, inference, proved, chosen)
        )
        chosen = inference.narrow(chosen) or {v: (low, low) for v, (low, _) in chosen.items()}
    for variable in unbounded:
        variable.domain = Domain.from_intervals([chosen[variable]])
    return True


def _window(proved: _Interval, reach: int) -> _Interval:
    low, high = proved
    low = min(high, 0) - reach if low < -MAX_VALUE else low
    high = max(low, 0) + reach if high > MAX_VALUE else high
    return max(min(low, MAX_VALUE), -MAX_VALUE), max(min(high, MAX_VALUE), -MAX_VALUE)


def _best_left_out(
    problem: Problem, inference: "_Inference", proved: _Known, chosen: _Known
) -> int | None:
    """The worst objective value such that whatever beats it is within the chosen bounds."""
    if problem.objective is None or not isinstance(term := problem.objective.term, Variable):
        return None
    low, high = proved.get(term, term.domain.bounds)
    first, last = chosen.get(term, term.domain.bounds)
    minimize = problem.objective.minimize
    values = range(first, last + 1) if minimize else range(last, first - 1, -1)

    def may_lose_a_better_one(value: int) -> bool:
        better = (low, value - 1) if minimize else (value + 1, high)
        within = inference.narrow({**proved, term: better}) if better[0] <= better[1] else None
        return within is not None and any(
            within[variable][0] < a or within[variable][1] > b
            for variable, (a, b) in chosen.items()
        )

    safe = bisect_left(values, True, key=may_lose_a_better_one)
    return values[safe - 1] if safe else None


class _Inference:
    def __init__(self, rules: list[Rule]) -> None:
        # Short rules go first, so that a long sum is not redone for each of its terms.
        self.rules = sorted(rules, key=lambda rule: len(rule.operands))
        self.rules_on: dict[Variable, list[int]] = {}
        for number, rule in enumerate(self.rules):
            for term in (rule.result, *rule.operands):
                if type(term) is not int:
                    self.rules_on.setdefault(term, []).append(number)

    def narrow(self, start: _Known) -> _Known | None:
        """Tighter bounds that keep every solution within `start`. None if there is none."""
        known, narrowings = {**start}, dict.fromkeys(start, 0)
        queue = list(range(len(self.rules)))
        waiting = set(queue)
        while queue:
            waiting.remove(number := heappop(queue))
            for term, low, high in _findings(self.rules[number], known):
                if type(term) is int or term not in known:
                    continue
                old = known[term]
                new = max(old[0], _capped(low)), min(old[1], -_capped(-high))
                if new[0] > new[1]:
                    return None
                closes = (old[0] == -inf != new[0]) or (old[1] == inf != new[1])
                if new != old and (closes or narrowings[term] < _MOST_NARROWINGS):
                    known[term] = new
                    narrowings[term] += 1
                    for other in self.rules_on[term]:
                        if other not in waiting:
                            waiting.add(other)
                            heappush(queue, other)
        return known


def _capped(low: Any) -> Any:
    """A lower bound no tighter than `low`, and small enough to go on computing with."""
    return -inf if low < -_HUGE else min(low, _HUGE)


def _findings(rule: Rule, known: _Known) -> Iterator[_Finding]:
    result, *operands = (
        (term, term) if type(term) is int else known.get(term) or term.domain.bounds
        for term in (rule.result, *rule.operands)
    )
    if rule.operator == "sum":
        yield from _from_sum(rule, operands)
    elif operands:
        yield rule.result, *_image(rule, operands)
        yield from _from_result(rule, result, operands)


def _from_sum(rule: Rule, operands: list[_Interval]) -> Iterator[_Finding]:
    least = [_times(w, ends[w < 0]) for w, ends in zip(rule.weights, operands, strict=True)]
    open_ends = least.count(-inf)
    slack = rule.result - sum(part for part in least if part != -inf)
    for term, weight, part in zip(rule.operands, rule.weights, least, strict=True):
        if open_ends == (part == -inf):
            most = (slack if open_ends else slack + part) // abs(weight)
            yield (term, -inf, most) if weight > 0 else (term, -most, inf)


def _image(rule: Rule, operands: list[_Interval]) -> _Interval:
    lows, highs = zip(*operands, strict=True)
    natural, reach = min(lows) >= 0, [max(-low, high) for low, high in operands[:2]]
    match rule.operator:
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "abs":
            return 0, reach[0]
        case "mul":
            corners = [_times(a, b) for a in operands[0] for b in operands[1]]
            return max(min(corners), 0 if _is_square(rule) else -inf), max(corners)
        case "div":
            return 0 if natural else -reach[0], reach[0]
        case "mod":
            return 0 if lows[0] >= 0 else -min(reach), min(reach)
        case "pow":
            small = reach[0] <= 1 or (reach[0] < _HUGE and highs[1] <= 128)
            largest = max(reach[0], 1) ** min(max(highs[1], 0), 128) if small else inf
            largest = largest if largest < _HUGE else inf
            return 0 if lows[0] >= 0 else -largest, largest
    return min(lows), max(highs)  # "element" and "between"


def _from_result(rule: Rule, result: _Interval, operands: list[_Interval]) -> Iterator[_Finding]:
    terms, reach = rule.operands, max(-result[0], result[1])
    match rule.operator:
        case "min":
            yield from ((term, result[0], inf) for term in terms)
        case "max":
            yield from ((term, -inf, result[1]) for term in terms)
        case "abs":
            yield terms[0], -reach, reach
        case "mul" if _is_square(rule) and reach < inf:
            yield terms[0], -isqrt(reach), isqrt(reach)
        case "mul":
            for term, other in zip(terms, operands[::-1], strict=True):
                if not (other[0] <= 0 <= other[1] and result[0] <= 0 <= result[1]):
                    yield term, -reach, reach
        case "div":
            most = _times(reach + 1, max(-operands[1][0], operands[1][1]))
            yield terms[0], -most, most
        case "pow" if operands[1][0] >= 1:
            yield terms[0], -reach, reach


def _is_square(rule: Rule) -> bool:
    return rule.operands[0] is rule.operands[1]


def _times(a: Any, b: Any) -> Any:
    return a * b if a and b else 0

"""The logical half of decomposing an expression: truths, and how to enforce or reify them.

A truth stays symbolic for as long as it can, so that a disjunction becomes one clause and an
implication needs no variable for its conclusion.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from arcwise.plugin import ABOVE, AT_MOST, DIFFERENT, EQUAL, Literal
from arcwise_plugins.constraints.arithmetic._difference import Difference
from arcwise_plugins.constraints.arithmetic._membership import Membership
from arcwise_plugins.constraints.arithmetic._not_all_equal import NotAllEqual
from arcwise_plugins.constraints.arithmetic._plan import Intervals, Plan
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, WORD, Comparison, Step
from arcwise_plugins.constraints.arithmetic._tabulated import Tabulations

_MOST_DEPTH = 8


class Member(NamedTuple):
    """x is in the intervals, which cover some but not all of the span of its bounds."""

    x: int
    intervals: Intervals


class Junction(NamedTuple):
    every: bool
    """True for a conjunction, False for a disjunction."""
    parts: list["Truth"]
    depth: int


class Same(NamedTuple):
    left: "Truth"
    right: "Truth"


Truth: TypeAlias = bool | Member | Comparison | Junction | Same


class Logic:
    def __init__(self, plan: Plan, tables: Tabulations) -> None:
        self.plan, self.tables = plan, tables
        self._reified: dict[Member, Member] = {}

    # Building truths

    def member(self, x: int, intervals: Iterable[tuple[int, int]]) -> Truth:
        least, most = self.plan.bounds[x]
        merged: list[tuple[int, int]] = []
        for start, end in sorted(intervals):
            low, high = max(start, least), min(end, most)
            if low <= high and merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            elif low <= high:
                merged.append((low, high))
        return True if merged == [(least, most)] else bool(merged) and Member(x, tuple(merged))

    def compare(self, terms: dict[int, int], relation: str, constant: int) -> Truth:
        comparison = Comparison.of(terms, relation, constant)
        terms, relation, constant = comparison.terms, comparison.relation, int(comparison.constant)
        least, most = self.plan.span(terms)
        if relation == "<=" and not least <= constant < most:
            return constant >= most
        if relation != "<=" and (least == most or not least <= constant <= most):
            return (least == most == constant) is (relation == "==")
        if len(terms) > 1:
            return comparison
        ((x, sign),) = terms.items()
        value, (low, high) = sign * constant, self.plan.bounds[x]
        if relation == "!=":
            return self.member(x, [(low, value - 1), (value + 1, high)])
        if relation == "==":
            return Member(x, ((value, value),))
        return Member(x, ((low, value) if sign > 0 else (value, high),))

    def negate(self, truth: Truth) -> Truth:
        if isinstance(truth, Member):
            low, high = self.plan.bounds[truth.x]
            starts = [low, *(end + 1 for _, end in truth.intervals)]
            ends = [*(start - 1 for start, _ in truth.intervals), high]
            gaps = zip(starts, ends, strict=True)
            return Member(truth.x, tuple([gap for gap in gaps if gap[0] <= gap[1]]))
        if isinstance(truth, Comparison):
            return truth.opposite()
        if isinstance(truth, Junction):
            return Junction(not truth.every, list(map(self.negate, truth.parts)), truth.depth)
        if isinstance(truth, Same):
            return Same(self.negate(truth.left), truth.right)
        return not truth

    def join(self, every: bool, truths: Iterable[Truth]) -> Truth:
        """The conjunction or the disjunction. It may take over the lists of its operands."""
        parts: list[Truth] = []
        depth = 1
        for truth in truths:
            if isinstance(truth, bool):
                if truth != every:
                    return truth
            elif isinstance(truth, Junction) and truth.every == every:
                shorter, parts = sorted((parts, truth.parts), key=len)
                parts += shorter
                depth = max(depth, truth.depth)
            elif isinstance(truth, Junction) and truth.depth >= _MOST_DEPTH:
                parts.append(self.simple(truth))  # so that nothing here recurses far
            else:
                parts.append(truth)
                depth = max(depth, truth.depth + 1 if isinstance(truth, Junction) else 1)
        return Junction(every, parts, depth) if len(parts) > 1 else parts[0] if parts else every

    def same(self, left: Truth, right: Truth) -> Truth:
        for known, other in (left, right), (right, left):
            if isinstance(known, bool):
                return other if known else self.negate(other)
        if not isinstance(left, Member):
            left, right = right, left
        nested = isinstance(right, Same) or (isinstance(right, Junction) and right.depth > 2)
        nested |= isinstance(right, Junction) and any(isinstance(p, Same) for p in right.parts)
        return Same(self.simple(left), self.simple(right) if nested else right)

    def _merged(self, truth: Truth) -> Truth:
        """With the tests on each single variable of a junction made one."""
        if not isinstance(truth, Junction):
            return truth
        tests: dict[int, list[Member]] = {}
        others: list[Truth] = []
        for part in map(self._merged, truth.parts):
            if isinstance(part, Member):
                tests.setdefault(part.x, []).append(part)
            else:
                others.append(part)
        singles = [
            group[0] if len(group) == 1 else self._combine(truth.every, group)
            for group in tests.values()
        ]
        return self.join(truth.every, [*singles, *others])

    def _combine(self, every: bool, group: list[Member]) -> Truth:
        tests = map(self.negate, group) if every else group
        runs = [run for test in tests if isinstance(test, Member) for run in test.intervals]
        union = self.member(group[0].x, runs)
        return self.negate(union) if every else union

    # Literals

    def _as_literal(self, truth: Truth) -> Literal | None:
        if isinstance(truth, bool):
            return ALWAYS if truth else ~ALWAYS
        if not isinstance(truth, Member) or len(truth.intervals) > 2:
            return None
        (least, most), (low, high) = self.plan.bounds[truth.x], truth.intervals[0]
        if len(truth.intervals) == 2:
            one_gap = low == least and truth.intervals[1] == (high + 2, most)
            return Literal(truth.x, DIFFERENT, _clipped(high + 1)) if one_gap else None
        if low == least:
            return Literal(truth.x, AT_MOST, _clipped(high))
        if high == most:
            return Literal(truth.x, ABOVE, _clipped(low - 1))
        return Literal(truth.x, EQUAL, _clipped(low)) if low == high else None

    def simple(self, truth: Truth) -> Truth:
        """The same truth, as one literal."""
        truth = self._merged(truth)
        return truth if self._as_literal(truth) else self.flag(truth)

    def literal(self, truth: Truth) -> Literal:
        literal = self._as_literal(self.simple(truth))
        assert literal is not None
        return literal

    def flag(self, truth: Truth) -> Member:
        """The same truth, as a test on a variable that is 0 or 1."""
        if isinstance(truth, Member) and self.plan.bounds[truth.x] == (0, 1):
            return truth
        if isinstance(truth, Member) and truth in self._reified:
            return self._reified[truth]
        flag = Member(self.plan.auxiliary(0, 1), ((1, 1),))
        self.equate(Literal(flag.x, ABOVE, 0), truth)
        if isinstance(truth, Member):
            self._reified[truth] = flag
        return flag

    # Enforcing truths

    def equate(self, condition: Literal, truth: Truth) -> None:
        plan, truth = self.plan, self._merged(truth)
        if literal := self._as_literal(truth):
            plan.add_clause([~condition, literal])
            plan.add_clause([condition, ~literal])
        elif isinstance(truth, Member):
            runs = [(_clipped(low), _clipped(high)) for low, high in truth.intervals]
            plan.steps.append(Step(Membership, [truth.x], (runs,), condition))
        elif isinstance(truth, Comparison):
            plan.steps.append(truth.step(condition, converse=True))
        elif isinstance(truth, Junction):
            literals = list(map(self.literal, truth.parts))
            if truth.every:
                condition, literals = ~condition, [~one for one in literals]
            plan.add_clause([~condition, *literals])
            for literal in literals:
                plan.add_clause([condition, ~literal])
        elif isinstance(truth, Same):
            left, right = self.literal(truth.left), self.literal(truth.right)
            for a, b in (left, right), (~left, ~right):
                plan.add_clause([~condition, ~a, b])
                plan.add_clause([condition, a, b])

    def imply(self, condition: Literal, truth: Truth) -> None:
        plan, truth, always = self.plan, self._merged(truth), condition == ALWAYS
        if isinstance(truth, Comparison):
            table = self.tables.equation(plan, truth) if always else None
            plan.steps.append(table or truth.step(condition))
            plan.facts += [truth] * always
        elif isinstance(truth, Junction) and truth.every:
            for part in truth.parts:
                self.imply(condition, part)
        elif isinstance(truth, Junction) and always and (unequal := _not_all_equal(truth.parts)):
            plan.steps.append(Step(NotAllEqual, unequal))
        elif isinstance(truth, Junction) and always and len(truth.parts) == 2:
            self._either(*truth.parts)
        elif isinstance(truth, Junction):
            plan.add_clause([~condition, *map(self.literal, truth.parts)])
        elif isinstance(truth, Same) and always:
            self.equate(self.literal(truth.left), truth.right)
        elif isinstance(truth, Member) and always:
            (low, _), (_, high) = truth.intervals[0], truth.intervals[-1]
            plan.facts += (
                Comparison({truth.x: 1}, "<=", high),
                Comparison({truth.x: -1}, "<=", -low),
            )
            self.equate(ALWAYS, truth)
        else:
            plan.add_clause([~condition, self.literal(truth)])

    def _either(self, first: Truth, second: Truth) -> None:
        if isinstance(first, Comparison) and isinstance(second, Comparison):
            before, after = first.precedence(), second.precedence()
            if before and after and before[::2] == after[::-2] and before[1] + after[1] > 0:
                # Which of two tasks comes first is a better thing to branch on than a start time.
                order = self.plan.auxiliary(0, 1)
                self.plan.decisions.add(order)
                gaps = before[1], after[1]
                self.plan.steps.append(
                    Step(Difference, before[::2], gaps, Literal(order, ABOVE, 0))
                )
                return
        self.imply(~self.literal(first), second)


def _not_all_equal(parts: list[Truth]) -> list[int]:
    """The variables, if the parts say that one of them differs from this or that other."""
    pairs = []
    for part in parts:
        if not isinstance(part, Comparison) or part.relation != "!=" or part.constant:
            return []
        if sorted(part.terms.values()) != [-1, 1]:
            return []
        pairs.append(set(part.terms))
    return sorted(set.union(*pairs)) if set.intersection(*pairs) else []


def _clipped(value: int) -> int:
    """No variable takes a value beyond these, whatever the bounds that were planned for it."""
    return max(-WORD, min(value, WORD))

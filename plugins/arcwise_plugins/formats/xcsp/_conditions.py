"""Conditions such as `(le,k)` and `(in,1..5)`, and the sums that they most often apply to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from arcwise import Domain, Expression, Linear
from arcwise.plugin import Operation, Term, suggest
from arcwise_plugins.formats.xcsp._context import Context, within
from arcwise_plugins.formats.xcsp._tree import Node, shorten

RELATIONS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "==", "ne": "!="}
_OPERATORS = (*RELATIONS, "in", "notin")


class Condition(NamedTuple):
    operator: str
    operand: Term
    """A term, or for `in` and `notin` a `Domain`."""

    def test(self, term: Term) -> Expression:
        if self.operator in RELATIONS:
            return Operation(self.operator, (term, self.operand))
        member = within(term, self.operand)
        return member if self.operator == "in" else ~member

    @property
    def ceiling(self) -> Term:
        """The greatest value allowed, if that is all the condition says; else None."""
        if self.operator == "lt":
            return self.operand - 1
        return self.operand if self.operator == "le" else None


def condition_of(context: Context, node: Node, symbols: bool = False) -> Condition:
    """The one condition that `node` holds. Its operand may be a symbol only if `symbols`."""
    conditions = conditions_of(context, node, symbols)
    if len(conditions) != 1:
        node.refuse(f"expected one condition such as (le,10), not {shorten(node.text)}")
    return conditions[0]


def conditions_of(context: Context, node: Node, symbols: bool = False) -> list[Condition]:
    text = "".join(node.text.split())
    if not (text.startswith("(") and text.endswith(")")):
        node.refuse(f"expected a condition such as (le,10), not {shorten(node.text)}")
    conditions = []
    for written in text[1:-1].split(")("):
        operator, _, operand = written.partition(",")
        if operator not in _OPERATORS:
            node.refuse(f"unknown operator {shorten(operator)}{suggest(operator, _OPERATORS)}")
        if operator in RELATIONS:
            part = node.with_text(operand)
            term = context.term(part) if symbols else context.number(part)
            conditions.append(Condition(operator, term))
        else:
            conditions.append(Condition(operator, _integer_set(context, node, operand)))
    return conditions


def _integer_set(context: Context, node: Node, text: str) -> Domain:
    if listed := re.fullmatch(r"\{(.*)\}|set\((.*)\)", text):
        text = (listed[1] or listed[2] or "").replace(",", " ")
    members = context.terms(node.with_text(text), ranges=True)
    if not all(isinstance(member, int | range) for member in members):
        node.refuse(f"expected a set of integers such as 1..5 or {{1,3}}, not {shorten(text)}")
    return Domain.from_intervals((m, m) if isinstance(m, int) else (m[0], m[-1]) for m in members)


def weighted(terms: Sequence[Term], weights: Sequence[Term]) -> list[Term]:
    return [
        term if isinstance(weight, int) and weight == 1 else Operation("mul", (weight, term))
        for term, weight in zip(terms, weights, strict=True)
    ]


def total(terms: Sequence[Term]) -> Term:
    return Operation("add", terms) if len(terms) > 1 else terms[0] if terms else 0


def post_sum(
    context: Context, terms: Sequence[Term], weights: Sequence[Term], condition: Condition
) -> None:
    operator, operand = condition
    if operator == "in" and len(operand.intervals) == 1:
        post_sum(context, terms, weights, Condition("ge", operand.bounds[0]))
        post_sum(context, terms, weights, Condition("le", operand.bounds[1]))
    elif operator not in RELATIONS:
        context.post(condition.test(total(weighted(terms, weights))))
    elif any(isinstance(weight, Expression) for weight in weights):
        post_sum(context, weighted(terms, weights), [1] * len(terms), condition)
    elif isinstance(operand, Expression):
        context.post(Linear([*terms, operand], [*weights, -1], RELATIONS[operator], 0))
    else:
        context.post(Linear(terms, weights, RELATIONS[operator], operand))

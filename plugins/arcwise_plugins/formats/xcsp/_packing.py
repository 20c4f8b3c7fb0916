"""The XCSP3 constraints of packing and scheduling."""

from arcwise import BinPacking, Cumulative, Domain, Knapsack, NoOverlap, NoOverlapBoxes
from arcwise.plugin import Operation, Term, domain_of
from arcwise_plugins.formats.xcsp._conditions import (
    Condition,
    condition_of,
    conditions_of,
    post_sum,
    total,
    weighted,
)
from arcwise_plugins.formats.xcsp._connecting import from_zero
from arcwise_plugins.formats.xcsp._context import Context, within
from arcwise_plugins.formats.xcsp._tree import Node


def no_overlap(context: Context, node: Node) -> None:
    parts = node.child("origins"), node.child("lengths")
    ignore_empty = node.flag("zeroIgnored", default=True)
    if parts[0].text.lstrip().startswith("(") or parts[1].text.lstrip().startswith("("):
        origins, sizes = ([context.integral(p, row) for row in context.matrix(p)] for p in parts)
        context.post(NoOverlapBoxes(origins, sizes, ignore_empty))
    else:
        context.post(NoOverlap(context.numbers(parts[0]), context.numbers(parts[1]), ignore_empty))


def cumulative(context: Context, node: Node) -> None:
    starts = context.numbers(node.child("origins"))
    lengths = context.numbers(node.child("lengths"), len(starts))
    heights = context.numbers(node.child("heights"), len(starts))
    condition = condition_of(context, node.child("condition"))
    if condition.ceiling is None:
        node.decline(f"<cumulative> with the operator {condition.operator} is not supported")
    context.post(Cumulative(starts, lengths, heights, condition.ceiling))
    if ends := node.optional("ends"):
        for task in zip(starts, lengths, context.numbers(ends, len(starts)), strict=True):
            post_sum(context, task, [1, 1, -1], Condition("eq", 0))


def bin_packing(context: Context, node: Node) -> None:
    bins = context.numbers(node.child("list"))
    sizes = context.constants(node, context.numbers(node.child("sizes"), len(bins)))
    rules = [part for part in node.children if part.tag not in ("list", "sizes")]
    if len(rules) != 1:
        node.refuse("<binPacking> needs one of <condition>, <conditions>, <limits> and <loads>")
    rule = rules[0]
    if rule.tag == "condition":
        _pack_used_bins(context, bins, sizes, condition_of(context, rule))
    elif rule.tag == "conditions":
        start = context.integer(rule, "startIndex", 0)
        _pack(context, [from_zero(b, start) for b in bins], sizes, conditions_of(context, rule))
    else:
        context.post(BinPacking(bins, sizes, context.numbers(rule), exact=rule.tag == "loads"))


def knapsack(context: Context, node: Node) -> None:
    amounts = context.numbers(node.child("list"))
    weights, profits = (
        context.constants(node, context.numbers(node.child(tag), len(amounts)))
        for tag in ("weights", "profits")
    )
    conditions = [condition_of(context, part) for part in node.all("condition")]
    if limit := node.optional("limit"):
        conditions.insert(0, Condition("le", context.number(limit)))
    if len(conditions) != 2:
        node.refuse("<knapsack> needs a condition on the weight, then one on the profit")
    on_weight, on_profit = conditions
    if on_weight.ceiling is not None and on_profit.operator == "ge":
        context.post(Knapsack(amounts, weights, on_weight.ceiling, profits, on_profit.operand))
    else:
        post_sum(context, amounts, weights, on_weight)
        post_sum(context, amounts, profits, on_profit)


def _pack(context: Context, bins: list[Term], sizes: list[int], rules: list[Condition]) -> None:
    """Bin b, counting from 0, meets `rules[b]`."""
    if all(rule.operator == "eq" for rule in rules):
        context.post(BinPacking(bins, sizes, [rule.operand for rule in rules]))
    elif all(rule.ceiling is not None for rule in rules):
        context.post(BinPacking(bins, sizes, [rule.ceiling for rule in rules], exact=False))
    else:
        context.expand(len(bins) * len(rules), "binPacking")
        for chosen in bins:
            context.post(within(chosen, Domain.of(range(len(rules)))))
        for number, rule in enumerate(rules):
            post_sum(context, _members(bins, number), sizes, rule)


def _pack_used_bins(context: Context, bins: list[Term], sizes: list[int], rule: Condition) -> None:
    """A single condition binds only the bins that hold an item."""
    if not bins:
        return
    numbers = Domain.from_intervals(run for chosen in bins for run in domain_of(chosen).intervals)
    low, high = numbers.bounds
    # With no negative size, a ceiling that a used bin meets is met by the empty ones too.
    if rule.ceiling is not None and min(sizes) >= 0:
        context.expand(high - low + 1, "binPacking")
        shifted = [from_zero(chosen, low) for chosen in bins]
        context.post(BinPacking(shifted, sizes, [rule.ceiling] * (high - low + 1), exact=False))
        return
    context.expand(len(bins) * numbers.size, "binPacking")
    for number in numbers:
        members = _members(bins, number)
        context.post(Operation("or", members).implies(rule.test(total(weighted(members, sizes)))))


def _members(bins: list[Term], number: int) -> list[Term]:
    return [Operation("eq", (chosen, number)) for chosen in bins]

"""The XCSP3 constraints that compare their items, or read them as a word."""

from collections.abc import Hashable

from arcwise import (
    ANY,
    AllDifferent,
    AllDifferentLists,
    AllDifferentMatrix,
    AllEqual,
    Domain,
    Lex,
    Mdd,
    NValues,
    Ordered,
    Precedence,
    Regular,
)
from arcwise.plugin import Term, domain_of, suggest
from arcwise_plugins.formats.xcsp._conditions import RELATIONS
from arcwise_plugins.formats.xcsp._context import Context
from arcwise_plugins.formats.xcsp._tree import Node, shorten
from arcwise_plugins.formats.xcsp._values import split_tuples, table_cell

_CASES = {
    "increasing": "<=",
    "strictlyIncreasing": "<",
    "decreasing": ">=",
    "strictlyDecreasing": ">",
}


def all_different(context: Context, node: Node) -> None:
    excepted, rows = node.optional("except"), _rows(context, node)
    if node.optional("matrix"):
        context.post(AllDifferentMatrix(rows, context.values(excepted)))
    elif len(rows) == 1:
        context.post(AllDifferent(rows[0], context.values(excepted)))
    else:
        tuples = context.matrix(excepted) if excepted else []
        if tuples and len(tuples[0]) != len(rows[0]):
            node.refuse(f"each tuple of <except> should have {len(rows[0])} values")
        context.post(AllDifferentLists(rows, [context.constants(node, row) for row in tuples]))


def all_equal(context: Context, node: Node) -> None:
    excepted, rows = node.optional("except"), _rows(context, node)
    if len(rows) > 1:
        if excepted:
            excepted.decline("<except> is not supported in an <allEqual> of several lists")
        for column in zip(*rows, strict=True):
            context.post(AllEqual(column))
    elif excepted:
        context.post(NValues(rows[0], context.values(excepted)) <= 1)
    else:
        context.post(AllEqual(rows[0]))


def ordered(context: Context, node: Node) -> None:
    lengths = node.optional("lengths")
    gaps = context.numbers(lengths) if lengths else []
    context.post(Ordered(context.numbers(node.body("list")), _order(node), gaps))


def lex(context: Context, node: Node) -> None:
    rows = [context.integral(node, row) for row in _rows(context, node)]
    context.post(Lex(rows, _order(node)))
    if node.optional("matrix"):
        context.post(Lex(zip(*rows, strict=True), _order(node)))


def precedence(context: Context, node: Node) -> None:
    if listed := node.optional("values"):
        terms = context.terms(node.child("list"))
        context.post(Precedence(terms, context.values(listed), listed.flag("covered")))
        return
    terms = context.numbers(node.body("list"))
    values = Domain.from_intervals(run for term in terms for run in domain_of(term).intervals)
    context.expand(values.size, "precedence")
    context.post(Precedence(terms, list(values)))


def regular(context: Context, node: Node) -> None:
    transitions, start = _transitions(context, node), _states(node.child("start"))
    if len(start) != 1:
        node.child("start").refuse(f"<start> should hold one state, not {len(start)}")
    finals = _states(node.child("final"))
    context.post(Regular(context.terms(node.child("list")), transitions, start[0], finals))


def mdd(context: Context, node: Node) -> None:
    context.post(Mdd(context.terms(node.child("list")), _transitions(context, node)))


def _rows(context: Context, node: Node) -> list[list[Term]]:
    """The rows of its matrix, or each of its lists."""
    if matrix := node.optional("matrix"):
        if node.all("list"):
            node.refuse(f"<{node.tag}> has either lists or a matrix, not both")
        return context.matrix(matrix)
    rows = [context.terms(part) for part in node.all("list") or [node.body("list")]]
    if len(set(map(len, rows))) > 1:
        node.refuse(f"the lists of <{node.tag}> must have one length")
    return rows


def _order(node: Node) -> str:
    if "case" in node.attributes and not node.optional("operator"):
        return _CASES[node.choice("case", *_CASES)]
    name, names = node.child("operator").text.strip(), ("lt", "le", "ge", "gt")
    if name not in names:
        node.child("operator").refuse(f"unknown order {shorten(name)}{suggest(name, names)}")
    return RELATIONS[name]


def _states(node: Node) -> list[str]:
    if "%" in node.text:
        node.refuse("a parameter can only stand in the template of a group or slide")
    return node.text.split()


def _transitions(context: Context, node: Node) -> list[tuple[Hashable, Hashable, Hashable]]:
    part = node.child("transitions")
    if part.text not in context.automata:
        arcs: list[tuple[Hashable, Hashable, Hashable]] = []
        for state, word, following in split_tuples(part, 3):
            value = table_cell(part, word, context.symbolic)
            if value is ANY or "%" in state + following:
                part.refuse("a transition holds a state, one value and a state", word)
            arcs.append((state, value, following))
        context.automata[part.text] = arcs
    return context.automata[part.text]

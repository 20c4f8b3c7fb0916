"""The <constraints> of an XCSP3 file: blocks, groups, slides, and the commonest constraints."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter

from arcwise import AllDifferent, InputError, Rows, Table
from arcwise.plugin import Term
from arcwise_plugins.formats.xcsp._context import Context, within
from arcwise_plugins.formats.xcsp._tree import Node
from arcwise_plugins.formats.xcsp._values import integer_domain, table_cell, table_rows

_LONGEST_UNARY_TABLE = 4096

_Poster = Callable[[Sequence[Term]], None]
"""Adds a template's constraint for one list of arguments."""


def read_constraints(context: Context, section: Node) -> None:
    pending = [section]
    while pending:
        node = pending.pop()
        context.line, context.label = node.line, node.attributes.get("id")
        if node is section or node.tag == "block":
            node.allow_attributes()
            node.forbid_text()
            pending += reversed(node.children)
        elif node.tag == "group":
            _instantiate(context, node, *_group(context, node))
        elif node.tag == "slide":
            _instantiate(context, node, *_slide(context, node))
        else:
            _form(node)(context, node)


def _form(node: Node) -> Callable[[Context, Node], None]:
    """What reads this element, once its parts are known to be ones that it understands."""
    if node.tag == "intension":
        node.allow(("function",))
        form = _intension
    elif node.tag == "extension":
        node.allow(("list", "supports", "conflicts"))
        form = _extension
    elif node.tag == "instantiation":
        node.allow(("list", "values"))
        form = _instantiation
    elif node.tag == "allDifferent" and not node.children:
        node.allow()
        form = _all_different
    else:
        from arcwise_plugins.formats.xcsp._globals import global_form

        return global_form(node)
    for part in node.children:
        if part.attributes or part.children:
            part.allow()
    return form


def _intension(context: Context, node: Node) -> None:
    context.post_formula(*context.formula(node.body("function").text))


def _all_different(context: Context, node: Node) -> None:
    constraint = AllDifferent(context.terms(node), label=context.label, line=context.line)
    context.problem.constraints.append(constraint)


def _instantiation(context: Context, node: Node) -> None:
    terms, values = context.terms(node.child("list")), context.values(node.child("values"))
    if len(terms) != len(values):
        node.refuse(f"<instantiation> has {len(terms)} variables but {len(values)} values")
    equality, _ = context.formulas.parse("eq(x,v)")
    for pair in zip(terms, values, strict=True):
        context.post_formula(equality, pair)


def _extension(context: Context, node: Node) -> None:
    _post_table(context, context.terms(node.child("list")), _tuples_of(node))


def _tuples_of(node: Node) -> Node:
    found = [child for child in node.children if child.tag != "list"]
    if len(found) != 1:
        node.refuse("<extension> needs either <supports> or <conflicts>")
    return found[0]


def _post_table(context: Context, terms: Sequence[Term], tuples: Node) -> None:
    allowed, key = tuples.tag == "supports", (tuples.text, len(terms))
    if (rows := context.tables.get(key)) is None:
        if not terms:
            raise InputError("a table needs at least one variable")
        if len(terms) > 1 or "(" in tuples.text:
            rows = table_rows(tuples, len(terms), context.symbolic)
        elif "*" in tuples.text or (context.symbolic and ".." not in tuples.text):
            cells = [table_cell(tuples, word, context.symbolic) for word in tuples.text.split()]
            rows = Rows.of([(cell,) for cell in cells], 1)
        elif (values := integer_domain(tuples)).size <= _LONGEST_UNARY_TABLE:
            context.expand(values.size, tuples.text)
            rows = Rows.of([(value,) for value in values], 1)
        else:
            member = within(terms[0], values)
            context.post(member if allowed else ~member)
            return
        context.tables[key] = rows
    table = Table(terms, rows, allowed, label=context.label, line=context.line)
    context.problem.constraints.append(table)


_Instances = Iterable[tuple[int, list[Term]]]
"""The line and the arguments of each constraint that a template stands for."""


def _group(context: Context, node: Node) -> tuple[Node, _Instances]:
    node.allow_attributes()
    node.forbid_text()
    if not node.children or node.children[0].tag == "args":
        node.refuse("<group> should start with a constraint, the template")

    def instances() -> Iterator[tuple[int, list[Term]]]:
        for line in node.children[1:]:
            if line.tag != "args":
                line.refuse(f"after its template a <group> has only <args>, not <{line.tag}>")
            if line.attributes or line.children:
                line.allow()
            yield line.line, context.terms(line, ranges=True)

    return node.children[0], instances()


def _slide(context: Context, node: Node) -> tuple[Node, _Instances]:
    node.allow_attributes(("circular",))
    node.forbid_text()
    *lists, template = node.children or [node]
    if not lists or template.tag == "list" or any(part.tag != "list" for part in lists):
        node.refuse("<slide> should have one or more <list>, then a constraint, the template")
    default_width = max(_parameters(template)[0], 1) if len(lists) == 1 else 1
    circular, tracks, counts = node.flag("circular"), [], []
    for part in lists:
        part.allow((), ("offset", "collect"))
        terms = context.terms(part)
        offset = context.integer(part, "offset", 1)
        width = context.integer(part, "collect", default_width)
        if min(offset, width) < 1 or not terms:
            part.refuse("a sliding <list> needs items, and a positive offset and collect")
        last_start = len(terms) - (1 if circular else width)
        counts.append(max(last_start // offset + 1, 0))
        context.expand(counts[-1] * width, "slide")
        tracks.append((terms, offset, width))

    def window(step: int) -> list[Term]:
        return [
            terms[(step * offset + i) % len(terms)]
            for terms, offset, width in tracks
            for i in range(width)
        ]

    return template, ((node.line, window(step)) for step in range(min(counts)))


def _parameters(template: Node) -> tuple[int, bool]:
    """How many numbered parameters the template takes, and whether it also takes %..."""
    reified = template.attributes.get("reifiedBy", "")
    text = " ".join([template.text, reified, *(part.text for part in template.children)])
    numbers = re.findall(r"%([0-9]{1,18})", text)
    return max(map(int, numbers), default=-1) + 1, "%..." in text


def _instantiate(context: Context, node: Node, template: Node, instances: _Instances) -> None:
    numbered, variadic = _parameters(template)
    form, name = _form(template), node.attributes.get("id")
    context.line = template.line
    quick = None if variadic else _quick_poster(context, template)
    for number, (context.line, arguments) in enumerate(instances):
        if name:
            context.label = f"{name}[{number}]"
        if len(arguments) != numbered and (len(arguments) < numbered or not variadic):
            raise InputError(f"the template takes {numbered} arguments, not {len(arguments)}")
        if quick and range not in map(type, arguments):
            quick(arguments)
        else:
            context.expand(len(template.text) + len(arguments), node.tag)
            context.arguments, context.numbered = arguments, numbered
            form(context, template)
            context.arguments = None


def _quick_poster(context: Context, template: Node) -> _Poster | None:
    """For the two templates that make up most files, all parsing is done once, here."""
    if template.tag == "intension":
        formula, leaves = context.formulas.parse(template.body("function").text)
        if pick := _picker(context, leaves):
            return lambda arguments: context.post_formula(formula, pick(arguments))
    elif template.tag == "extension":
        tuples = _tuples_of(template)
        if choose := _picker(context, template.child("list").text.split()):
            return lambda arguments: _post_table(context, choose(arguments), tuples)
    return None


def _picker(
    context: Context, words: list[str]
) -> Callable[[Sequence[Term]], tuple[Term, ...]] | None:
    """From arguments to the terms of `words`, if each is a parameter or an atom."""
    fixed: list[Term] = []
    places = []
    for word in words:
        if re.fullmatch(r"%[0-9]{1,18}", word):
            places.append(int(word[1:]))
        else:
            try:
                fixed.insert(0, context.atoms[word])
            except KeyError:
                return None
            places.append(-len(fixed))
    if len(places) < 2:
        return None
    getter = itemgetter(*places)
    return (lambda arguments: getter([*arguments, *fixed])) if fixed else getter

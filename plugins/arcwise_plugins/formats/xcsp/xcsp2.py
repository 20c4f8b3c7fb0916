"""The reader of XCSP 2.0 and 2.1 (Roussel and Lecoutre), in their abridged notation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from arcwise import Domain, InputError, Problem, Rows, Table
from arcwise.plugin import Source, Term, suggest
from arcwise_plugins.formats.xcsp._context import Context, read_file
from arcwise_plugins.formats.xcsp._scan import scan_tuples
from arcwise_plugins.formats.xcsp._tree import Node, shorten
from arcwise_plugins.formats.xcsp._values import as_number, integer_domain

_T = TypeVar("_T")
_Reference = Callable[[Sequence[Term], str], None]
"""Adds a constraint, given its scope and the text of its parameters."""


class Xcsp2Reader:
    """XCSP 2.0 and 2.1: relations, predicates and the four standard global constraints."""

    def recognises(self, source: Source) -> bool:
        start = source.text[:20_000]
        return start.lstrip().startswith("<") and "<instance" in start and "<domains" in start

    def read(self, source: Source) -> Problem:
        return read_file(source, read_instance)


def read_instance(context: Context, root: Node) -> None:
    if presentation := root.optional("presentation"):
        presentation.choice("type", "CSP")
    sections = ("presentation", "domains", "variables", "relations", "predicates", "constraints")
    root.allow(sections, root.attributes)
    domains: dict[str, Domain] = {}
    for node in _entries(context, root.child("domains"), "domain"):
        node.allow((), ("name", "nbValues"))
        domains[_new_name(node, domains)] = integer_domain(node)
    for node in _entries(context, root.child("variables"), "variable"):
        node.allow((), ("name", "domain"))
        node.forbid_text()
        name, domain = node.attribute("name"), _named(domains, node.attribute("domain"), "domain")
        if as_number(name) is not None:
            node.refuse(f"a variable cannot be named like the integer {name}")
        context.limits.require("array_size", len(context.atoms) + 1, f"declaring {name}")
        context.atoms[name] = context.problem.variable(name, domain)
    references: dict[str, _Reference] = {}
    for node in _entries(context, root.optional("relations"), "relation"):
        references[_new_name(node, references)] = _relation(context, node)
    for node in _entries(context, root.optional("predicates"), "predicate"):
        references[_new_name(node, references)] = _predicate(context, node)
    for node in _entries(context, root.optional("constraints"), "constraint"):
        _constraint(context, node, references)


def _entries(context: Context, section: Node | None, tag: str) -> Iterator[Node]:
    if section:
        section.allow((tag,), (f"nb{tag.capitalize()}s",))
        section.forbid_text()
        for node in section.children:
            context.line = node.line
            yield node


def _new_name(node: Node, taken: Mapping[str, object]) -> str:
    if (name := node.attribute("name")) in taken:
        node.refuse(f"the name {name!r} is already taken")
    return name


def _named(entries: Mapping[str, _T], name: str, what: str) -> _T:
    if name not in entries:
        raise InputError(f"no {what} is named {shorten(name)}{suggest(name, entries)}")
    return entries[name]


def _relation(context: Context, node: Node) -> _Reference:
    node.attribute("semantics")
    allowed = node.choice("semantics", "supports", "conflicts") == "supports"
    node.allow((), ("name", "arity", "nbTuples", "semantics"))
    arity = as_number(node.attribute("arity").strip()) or 0
    if not 1 <= arity <= context.limits.array_size:
        node.refuse(f"{shorten(node.attribute('arity'))} is not a possible arity")
    rows = _rows(node, arity)

    def post(scope: Sequence[Term], parameters: str) -> None:
        if parameters.strip():
            raise InputError("a constraint that refers to a relation takes no parameters")
        table = Table(scope, rows, allowed, label=context.label, line=context.line)
        context.problem.constraints.append(table)

    return post


def _rows(node: Node, arity: int) -> Rows:
    text = node.text.strip("| \t\n")
    scanned = scan_tuples(f"({text.replace('|', ')(')})".encode(), arity, commas=False)
    if scanned and not scanned[1] and "(" not in text:
        return Rows(arity, scanned[0], starred=False)
    rows = []
    for written in text.split("|") if text else ():
        rows.append([as_number(word) for word in written.split()])
        if len(rows[-1]) != arity or None in rows[-1]:
            node.refuse(f"the tuple {shorten(written)} should be {arity} integers", written.strip())
    return Rows.of(rows, arity)


def _predicate(context: Context, node: Node) -> _Reference:
    node.allow(("parameters", "expression"), ("name",))
    declared, functional = node.child("parameters"), node.child("expression").child("functional")
    declared.allow()
    functional.allow()
    words = declared.text.split()
    formal = {name: position for position, name in enumerate(words[1::2])}
    if words[::2] != ["int"] * len(formal) or len(words) % 2:
        declared.refuse("expected distinct integer parameters, as in 'int X int Y'")
    context.line = functional.line
    formula, leaves = context.formulas.parse(functional.text)
    constants: list[int] = []
    places = []
    for leaf in leaves:
        constant = {"true": 1, "false": 0}.get(leaf, as_number(leaf))
        if constant is None:
            places.append(_named(formal, leaf, "parameter"))
        else:
            places.append(len(formal) + len(constants))
            constants.append(constant)

    def post(_: Sequence[Term], parameters: str) -> None:
        actual = list(map(context.known, parameters.split()))
        if len(actual) != len(formal):
            raise InputError(f"the predicate takes {len(formal)} parameters, not {len(actual)}")
        context.post_formula(formula, tuple(map((actual + constants).__getitem__, places)))

    return post


def _constraint(context: Context, node: Node, references: Mapping[str, _Reference]) -> None:
    node.allow(("parameters",), ("name", "arity", "scope", "reference"))
    node.forbid_text()
    context.label = node.attributes.get("name")
    scope = [context.problem[name] for name in node.attribute("scope").split()]
    reference, parameters = node.attribute("reference").strip(), node.optional("parameters")
    if parameters and (parameters.children or parameters.attributes):
        parameters.allow()
    text = parameters.text if parameters else ""
    if reference.startswith("global:"):
        from arcwise_plugins.formats.xcsp._xcsp2_globals import post_global

        post_global(context, reference.removeprefix("global:"), scope, text)
    else:
        _named(references, reference, "relation or predicate")(scope, text)

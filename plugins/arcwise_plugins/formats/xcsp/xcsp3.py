"""The reader of XCSP3 (Boussemart, Lecoutre, Audemard and Piette)."""

import os

from arcwise import InputError, Problem
from arcwise.plugin import Source
from arcwise_plugins.formats.xcsp._constraints import read_constraints
from arcwise_plugins.formats.xcsp._context import Context
from arcwise_plugins.formats.xcsp._tree import Node, parse_xml
from arcwise_plugins.formats.xcsp._variables import Declarations


class Xcsp3Reader:
    """XCSP3-core, integer and symbolic; an XCSP 2 file is passed on to its own reader."""

    def recognises(self, source: Source) -> bool:
        start = source.text[:20_000]
        return start.lstrip().startswith("<") and "<instance" in start and "XCSP3" in start

    def read(self, source: Source) -> Problem:
        context = Context(Problem(os.path.basename(source.name).split(".")[0]), source.limits)
        try:
            _read_instance(context, parse_xml(source))
        except InputError as error:
            raise type(error)(error.cause, source.name, error.line or context.line) from None
        return context.problem


def _read_instance(context: Context, root: Node) -> None:
    if root.tag != "instance":
        root.refuse(f"an XCSP file starts with <instance>, not <{root.tag}>")
    root.choice("format", "XCSP3")
    root.choice("type", "CSP", "COP")
    root.allow(("variables", "constraints", "objectives", "annotations"), root.attributes)
    Declarations(context).read(root.child("variables"))
    if constraints := root.optional("constraints"):
        read_constraints(context, constraints)
    if objectives := root.optional("objectives"):
        objectives.refuse("<objectives> is not supported")

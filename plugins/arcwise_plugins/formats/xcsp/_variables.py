"""The <variables> of an XCSP3 file."""

import re
from math import prod
from typing import Any

from arcwise import Array, Domain, Variable
from arcwise_plugins.formats.xcsp._context import Context, Grid
from arcwise_plugins.formats.xcsp._tree import Node, shorten
from arcwise_plugins.formats.xcsp._values import integer_domain, is_symbol

AUXILIARY, DETERMINED = "arcwise_auxiliary", "arcwise_determined"
"""The classes with which the writer marks auxiliaries, which XCSP3 itself does not have."""

MOST_DIMENSIONS = 32


class Declarations:
    def __init__(self, context: Context) -> None:
        self.context = context
        self._domains: dict[tuple[str, bool], Domain] = {}
        self._count = 0

    def read(self, section: Node) -> None:
        section.allow(("var", "array"))
        section.forbid_text()
        for node in section.children:
            self.context.line = node.line
            name = node.attribute("id")
            if not is_symbol(name):
                node.refuse(f"the id {shorten(name)} should be a letter, then letters, digits or _")
            if isinstance(self.context.atoms.get(name), Variable) or name in self.context.grids:
                node.refuse(f"the name {name!r} is already taken")
            symbolic = node.choice("type", "integer", "symbolic") == "symbolic"
            if node.tag == "var":
                node.allow((), ("type",))
                self._reserve(1, name)
                self.context.atoms[name] = self._variable(node, name, self._domain(node, symbolic))
            else:
                self._array(node, name, symbolic)

    def _variable(self, node: Node, name: str, domain: Domain) -> Variable:
        role = node.attributes.get("class")
        if role in (AUXILIARY, DETERMINED):
            return self.context.problem.auxiliary(domain, determined=role == DETERMINED)
        return self.context.problem.variable(name, domain)

    def _array(self, node: Node, name: str, symbolic: bool) -> None:
        node.allow(("domain",), ("type", "size", "startIndex"))
        node.choice("startIndex", "0")
        sizes = _sizes(node)
        self._reserve(prod(sizes), name)
        grid = self.context.grids[name] = Grid(sizes, [None] * prod(sizes))
        names = [name]
        for size in sizes:
            names = [f"{prefix}[{i}]" for prefix in names for i in range(size)]
        problem = self.context.problem
        for position, domain in enumerate(self._cell_domains(node, grid, symbolic)):
            if domain is not None:
                variable = problem.variable(names[position], domain)
                grid.cells[position] = self.context.atoms[names[position]] = variable
        nested: list[Any] = grid.cells
        for size in reversed(sizes):
            nested = [Array(nested[i : i + size]) for i in range(0, len(nested), size)]
        problem.arrays[name] = nested[0]

    def _cell_domains(self, node: Node, grid: Grid, symbolic: bool) -> list[Domain | None]:
        if not node.children:
            return [self._domain(node, symbolic)] * len(grid.cells)
        domains: list[Domain | None] = [None] * len(grid.cells)
        others = None
        for part in node.children:
            self.context.line = part.line
            part.allow((), ("for",))
            domain = self._domain(part, symbolic)
            for reference in part.attribute("for").split():
                if reference == "others":
                    if others is not None:
                        part.refuse("the others are given a domain twice")
                    others = domain
                    continue
                if "as" in node.attributes:  # the parts are those of another array
                    reference = node.attributes["id"] + "".join(reference.partition("[")[1:])
                owner, positions, _ = self.context.select(reference)
                if owner is not grid:
                    part.refuse(f"{reference} is not in the array {node.attributes['id']}")
                for position in positions:
                    if domains[position] not in (None, domain):
                        part.refuse(f"a cell of {reference} is given a domain twice")
                    domains[position] = domain
        return [others if domain is None else domain for domain in domains]

    def _domain(self, node: Node, symbolic: bool) -> Domain:
        key = node.text, symbolic
        if key not in self._domains:
            self._domains[key] = self._symbols(node) if symbolic else integer_domain(node)
        return self._domains[key]

    def _symbols(self, node: Node) -> Domain:
        self.context.symbolic = True
        for symbol in (symbols := node.text.split()):
            if not is_symbol(symbol):
                node.refuse(f"the symbol {shorten(symbol)} should be an identifier", symbol)
            self.context.atoms.setdefault(symbol, symbol)
        return Domain.of(symbols)

    def _reserve(self, count: int, name: str) -> None:
        self._count += count
        if self._count > self.context.limits.array_size:
            self.context.limits.require("array_size", self._count, f"declaring {name}")


def _sizes(node: Node) -> list[int]:
    text = "".join(node.attribute("size").split())
    if not re.fullmatch(r"(\[0*[1-9][0-9]{0,30}\])+", text):
        node.refuse(f"expected a size such as [3] or [2][5], not {shorten(text)}")
    sizes = [int(size.lstrip("0")) for size in text[1:-1].split("][")]
    if len(sizes) > MOST_DIMENSIONS:
        node.refuse(f"an array may have at most {MOST_DIMENSIONS} dimensions")
    return sizes

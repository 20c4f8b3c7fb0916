"""The <variables> of an XCSP3 file."""

import re
from math import prod
from typing import Any

from arcwise import Array, Domain, Table, Variable
from arcwise_plugins.formats.xcsp._context import Context, Grid
from arcwise_plugins.formats.xcsp._marks import AUXILIARY, DETERMINED, HIDDEN, symbols_of
from arcwise_plugins.formats.xcsp._tree import Node, shorten
from arcwise_plugins.formats.xcsp._values import as_number, integer_domain, is_symbol

MOST_DIMENSIONS = 32

_Given = tuple[Node, Domain]
"""A domain, with the element that gives it."""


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
        """The variable that the file's constraints speak of."""
        problem, role = self.context.problem, node.attributes.get("class")
        if role is None:
            return problem.variable(name, domain)
        symbols = symbols_of(node, domain)
        if role not in (AUXILIARY, DETERMINED) and not symbols:
            return problem.variable(name, domain)
        named = problem.variable(name, list(symbols.values())) if symbols else None
        hidden = problem.auxiliary(domain, determined=role != AUXILIARY)
        problem.notes.setdefault(HIDDEN, {})[name] = hidden
        if named is not None:
            problem.add(Table([hidden, named], list(symbols.items())), line=node.line)
        return hidden

    def _array(self, node: Node, name: str, symbolic: bool) -> None:
        node.allow(("domain",), ("type", "size", "startIndex"))
        if as_number(start := node.attributes.get("startIndex", "0").strip()):
            node.decline(f'<array startIndex="{start}"> is not supported')
        node.choice("startIndex", "0")
        sizes = _sizes(node)
        self._reserve(prod(sizes), name)
        grid = self.context.grids[name] = Grid(sizes, [None] * prod(sizes))
        names = [name]
        for size in sizes:
            names = [f"{prefix}[{i}]" for prefix in names for i in range(size)]
        problem = self.context.problem
        nested: list[Any] = [None] * len(names)
        for position, given in enumerate(self._cell_domains(node, grid, symbolic)):
            if given is not None:
                variable = self._variable(given[0], names[position], given[1])
                grid.cells[position] = self.context.atoms[names[position]] = variable
                if names[position] in problem:  # else it is an auxiliary
                    nested[position] = problem[names[position]]
        for size in reversed(sizes):
            nested = [Array(nested[i : i + size]) for i in range(0, len(nested), size)]
        problem.arrays[name] = nested[0]

    def _cell_domains(self, node: Node, grid: Grid, symbolic: bool) -> list[_Given | None]:
        if not node.children:
            return [(node, self._domain(node, symbolic))] * len(grid.cells)
        domains: list[_Given | None] = [None] * len(grid.cells)
        others = None
        for part in node.children:
            self.context.line = part.line
            part.allow((), ("for",))
            domain = self._domain(part, symbolic)
            for reference in part.attribute("for").split():
                if reference == "others":
                    if others is not None:
                        part.refuse("the others are given a domain twice")
                    others = part, domain
                    continue
                if "as" in node.attributes:  # the parts are those of another array
                    reference = node.attributes["id"] + "".join(reference.partition("[")[1:])
                owner, positions, _ = self.context.select(reference)
                if owner is not grid:
                    part.refuse(f"{reference} is not in the array {node.attributes['id']}")
                for position in positions:
                    if (given := domains[position]) and given[1] != domain:
                        part.refuse(f"a cell of {reference} is given a domain twice")
                    domains[position] = part, domain
        return [given or others for given in domains]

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

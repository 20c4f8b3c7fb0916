"""XCSP3 identifiers for a problem's variables and symbols, whatever their own names are."""

import re
from collections.abc import Hashable
from itertools import product
from typing import Any, NamedTuple

from arcwise import Problem, Variable
from arcwise.plugin import OPERATORS, as_integer
from arcwise_plugins.formats.xcsp import _vocabulary
from arcwise_plugins.formats.xcsp._variables import MOST_DIMENSIONS

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = frozenset(OPERATORS).union(_vocabulary.OPERATORS, _vocabulary.RESERVED)


class Block(NamedTuple):
    """An array that can be declared as one. Its cells are keyed by their indexes, as `[1][2]`."""

    name: str
    sizes: list[int]
    cells: dict[str, Variable]


class Names:
    """A name that XCSP3 can hold is kept; any other is spelt as nearly as it can be."""

    def __init__(self, problem: Problem) -> None:
        self._taken = set(_KEYWORDS)
        self._last_suffix: dict[str, int] = {}
        self.of: dict[Variable, str] = {}
        self.blocks: dict[Variable, Block] = {}
        self.symbols: dict[Hashable, str] = {}
        for name, nested in problem.arrays.items():
            if (block := _block(str(name), nested, problem)) and self.claim(name):
                for indexes, variable in block.cells.items():
                    self.of[variable], self.blocks[variable] = block.name + indexes, block
        loose = [variable for variable in problem.variables if variable not in self.of]
        self.of.update({v: str(v.name) for v in loose if self.claim(v.name)})
        for domain in dict.fromkeys(variable.domain for variable in problem.variables):
            if not domain.numeric:
                for value in domain:
                    self.symbol(value)
        self.of.update({v: self.fresh(v.name) for v in loose if v not in self.of})

    def claim(self, name: object) -> bool:
        """Take the name as it is, if it is a free identifier."""
        if not isinstance(name, str) or name in self._taken or not _IDENTIFIER.fullmatch(name):
            return False
        self._taken.add(name)
        return True

    def fresh(self, wanted: object) -> str:
        stem = "_".join(re.findall(r"[A-Za-z0-9]+", str(wanted)))
        name = stem = stem if stem[:1].isalpha() else f"v{stem}"
        while not self.claim(name):
            self._last_suffix[stem] = self._last_suffix.get(stem, 1) + 1
            name = f"{stem}_{self._last_suffix[stem]}"
        return name

    def symbol(self, value: Hashable) -> str:
        if value not in self.symbols:
            self.symbols[value] = str(value) if self.claim(value) else self.fresh(value)
        return self.symbols[value]

    def value(self, variable: Variable, value: Hashable) -> str:
        """How a value of the variable's domain is written."""
        return str(as_integer(value)) if variable.domain.numeric else self.symbols[value]


def _block(name: str, nested: Any, problem: Problem) -> Block | None:
    """The array, if it is rectangular, of one sort, and its variables are named after it."""
    sizes, level = [], [nested]
    while level and all(isinstance(item, list) and len(item) == len(level[0]) for item in level):
        sizes.append(len(level[0]))
        level = [cell for item in level for cell in item]
    indexes = ("".join(parts) for parts in product(*([f"[{i}]" for i in range(n)] for n in sizes)))
    cells = {at: cell for at, cell in zip(indexes, level, strict=True) if cell is not None}
    regular = 0 < len(sizes) <= MOST_DIMENSIONS and all(
        name + at in problem and problem[name + at] is cell and cell not in problem.auxiliaries
        for at, cell in cells.items()
    )
    if regular and len({cell.domain.numeric for cell in cells.values()}) == 1:
        return Block(name, sizes, cells)
    return None

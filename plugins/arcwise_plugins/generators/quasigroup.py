"""Completing a partly filled Latin square.

Cells are filled at random without a clash, which may leave no completion; the hardest instances
have about 42% filled (Gomes and Selman, 1997). With `forced`, holes are made in a whole square
(Achlioptas, Gomes, Kautz and Selman, 2000), drawn by the chain of Jacobson and Matthews, 1996.
"""

from collections import Counter
from itertools import combinations, product
from random import Random

from attrs import frozen

from arcwise import AllDifferent, InputError, Limits, Problem
from arcwise.plugin import options
from arcwise_plugins.generators import _sampling as sampling

Square = dict[tuple[int, int], int]


class Quasigroup:
    """Quasigroup completion, or quasigroups with holes."""

    @frozen
    class Options:
        n: int = options.integer(10, "the order of the square", minimum=1, maximum=100)
        filled: float = options.number(0.42, "the share of cells given", maximum=1)
        forced: bool = options.flag(False, "take the given cells from a whole square")
        model: str = options.choice(
            "binary", ("binary", "global"), "a difference a pair, or an all-different a line"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def generate(self, random: Random, limits: Limits) -> Problem:
        n, problem = self.options.n, Problem()
        limits.require("expansion", n**3 * sampling.CONSTRAINT_COST, "the generated problem")
        wanted = sampling.share(self.options.filled, n * n)
        if self.options.forced:
            given = dict(random.sample(sorted(_whole_square(n, random).items()), wanted))
        else:
            given = _partial_square(n, wanted, random)
        x = problem.array("x", (n, n), range(n))
        for (row, column), symbol in sorted(given.items()):
            problem.add(x[row][column] == symbol)
        for line in [*x, *x.columns]:
            if self.options.model == "global":
                problem.add(AllDifferent(line))
            else:
                for first, second in combinations(line, 2):
                    problem.add(first != second)
        return problem


def _partial_square(n: int, wanted: int, random: Random) -> Square:
    given: Square = {}
    in_row, in_column = [set[int]() for _ in range(n)], [set[int]() for _ in range(n)]
    for row, column in random.sample(list(product(range(n), repeat=2)), n * n):
        free = [s for s in range(n) if s not in in_row[row] and s not in in_column[column]]
        if free and len(given) < wanted:
            given[row, column] = symbol = random.choice(free)
            in_row[row].add(symbol)
            in_column[column].add(symbol)
    if len(given) < wanted:
        raise InputError(
            f"only {len(given)} of {wanted} cells could be filled at random without a clash; "
            "fill fewer, or set forced=true"
        )
    return given


def _whole_square(n: int, random: Random) -> Square:
    """A walk on 0/1 cubes whose lines sum to 1, through cubes that have a single -1."""
    cube: Counter[tuple[int, ...]] = Counter()
    ones: dict[tuple[int, ...], list[int]] = {}  # by axis and the two other coordinates

    def line(cell: tuple[int, ...], axis: int) -> list[int]:
        return ones.setdefault((axis, *cell[:axis], *cell[axis + 1 :]), [])

    def change(cell: tuple[int, ...], amount: int) -> None:
        was_one = cube[cell] == 1
        cube[cell] += amount
        for axis in range(3):
            if was_one:
                line(cell, axis).remove(cell[axis])
            elif cube[cell] == 1:
                line(cell, axis).append(cell[axis])

    for row, column in product(range(n), repeat=2):
        change((row, column, (row + column) % n), 1)
    improper, squares = None, 0
    while improper or squares < 2 * n * n:  # about n moves lie between two proper squares
        cell = improper or tuple(random.randrange(n) for _ in range(3))
        if cube[cell] < 1:
            opposite = tuple(random.choice(line(cell, axis)) for axis in range(3))
            for corner in product((0, 1), repeat=3):
                at = tuple((cell, opposite)[side][axis] for axis, side in enumerate(corner))
                change(at, -1 if sum(corner) % 2 else 1)
            improper = opposite if cube[opposite] < 0 else None
        squares += improper is None
    return {(cell[0], cell[1]): cell[2] for cell, entry in cube.items() if entry}

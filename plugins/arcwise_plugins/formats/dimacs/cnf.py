# cython: binding=True, annotation_typing=False
"""The reader of DIMACS formulas in conjunctive normal form."""

from collections.abc import Iterable, Iterator

from arcwise import InputError, Problem
from arcwise.plugin import Source
from arcwise_plugins.formats.dimacs._formula import clause_of, declare
from arcwise_plugins.formats.dimacs._lines import Line, has_header, integers, read_header, warn
from arcwise_plugins.formats.dimacs._projection import project
from arcwise_plugins.formats.dimacs.wcnf import WcnfReader


class CnfReader:
    """A DIMACS formula: a 0/1 variable for each of `x[1]` to `x[n]`, and its clauses."""

    def recognises(self, source: Source) -> bool:
        return has_header(source, ["cnf"])

    def read(self, source: Source) -> Problem:
        if (weighted := WcnfReader()).recognises(source):  # some are named .cnf
            return weighted.read(source)
        size, promised, lines = read_header(source, ["cnf"])
        problem, found = Problem(), 0
        x = declare(problem, size)
        for line, literals in _clauses(lines):
            found += 1
            if (clause := clause_of(literals, x, line)) is not None:
                problem.constraints.append(clause)
        project(problem, x, source)
        if found != promised:
            warn(source, f"the header declares {promised} clauses, but there are {found}")
        return problem


def _clauses(lines: Iterable[Line]) -> Iterator[tuple[int, dict[int, None]]]:
    """The first line and the distinct literals of each clause. The last may lack its 0."""
    literals: dict[int, None] = {}
    start, ended = 0, False
    for line, words in lines:
        if words == ["%"]:  # SATLIB's files end with "%" and "0"
            ended = True
        elif not ended:
            for literal in integers(words, line):
                start = start if literals else line
                if literal:
                    literals[literal] = None
                else:
                    yield start, literals
                    literals = {}
        elif words != ["0"]:
            raise InputError("data follows the '%' that ends the formula", line=line)
    if literals:
        yield start, literals

"""The reader of weighted DIMACS formulas, the format of MaxSAT."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from arcwise import Clause, InputError, Problem, TooLargeError
from arcwise.plugin import MAX_VALUE, Source
from arcwise_plugins.formats.dimacs._formula import clause_of, declare
from arcwise_plugins.formats.dimacs._lines import Line, data_lines, has_header, integers, warn
from arcwise_plugins.formats.dimacs._projection import project

# With neither a header nor a hard clause, the text could as well be plain clauses.
_UP_TO_A_HARD_CLAUSE = re.compile(
    r"(?:\s*+(?:c.*+|\d[-\d \t]*+$))*+\s*+h[ \t]++-?\d[-\d \t]*+$", re.IGNORECASE | re.MULTILINE
)


class _Header(NamedTuple):
    variables: int
    clauses: int
    top: int | None = None
    """The weight from which a clause is hard."""


class _Weighted(NamedTuple):
    line: int
    weight: int | None
    """None for `h`."""
    literals: dict[int, None]


class WcnfReader:
    """A weighted DIMACS formula: satisfy the hard clauses, and break the least weight."""

    def recognises(self, source: Source) -> bool:
        return has_header(source, ["wcnf"]) or _UP_TO_A_HARD_CLAUSE.match(source.text) is not None

    def read(self, source: Source) -> Problem:
        from arcwise_plugins.explain import soften  # not for files that are only looked at

        header, lines = _read_header(source)
        clauses = list(_clauses(lines, whole_lines=header is None))
        size, promised, top = header or _Header(_highest_variable(clauses, source), len(clauses))
        problem, total = Problem(), 0
        x = declare(problem, size)
        soft: list[tuple[Clause, int]] = []
        for line, weight, literals in clauses:
            if (clause := clause_of(literals, x, line)) is None:
                continue
            if weight is None or (top is not None and weight >= top):
                problem.constraints.append(clause)
            elif weight:
                soft.append((clause, weight))
                if (total := total + weight) > MAX_VALUE:
                    cause = f"the weights of soft clauses add up to more than {MAX_VALUE:,}"
                    raise TooLargeError(cause, line=line)
        project(problem, x, source)
        if len(clauses) != promised:
            warn(source, f"the header declares {promised} clauses, but there are {len(clauses)}")
        return soften(problem, soft)


def _read_header(source: Source) -> tuple[_Header | None, Iterable[Line]]:
    lines = data_lines(source)
    if (first := next(lines, None)) is None:
        return None, ()
    line, words = first
    if words[0].lower() != "p":
        return None, chain([first], lines)
    kind = "".join(words[1:2]).lower()
    if kind == "cnf":
        cause = "'p cnf' has no weights: write 'p wcnf', or give --format dimacs-cnf"
        raise InputError(cause, line=line)
    sizes = integers(words[2:], line) if kind == "wcnf" else []
    if len(sizes) not in (2, 3) or min(sizes) < 0:
        raise InputError("expected the header 'p wcnf N M TOP', or 'p wcnf N M'", line=line)
    _require_size(sizes[0], source, line)
    return _Header(*sizes), lines


def _highest_variable(clauses: Sequence[_Weighted], source: Source) -> int:
    highest = ((max(map(abs, one.literals), default=0), one.line) for one in clauses)
    size, line = max(highest, default=(0, 1))
    _require_size(size, source, line)
    return size


def _require_size(variables: int, source: Source, line: int) -> None:
    try:
        source.limits.require("array_size", variables, "the formula")
    except TooLargeError as error:
        raise TooLargeError(error.cause, line=line) from None


def _clauses(lines: Iterable[Line], whole_lines: bool) -> Iterator[_Weighted]:
    """The last may lack its 0. With no header to check against, any other that did would
    swallow the next weight as a literal, so `whole_lines` ends each on the line it began.
    """
    clause = None
    for line, words in lines:
        if words[0] in ("p", "P"):
            raise InputError("the header must come once, before any clause", line=line)
        if clause is not None and whole_lines:
            raise InputError("expected 0 at the end of the clause", line=clause.line)
        for word in words:
            if clause is None:
                clause = _Weighted(line, _weight(word, line), {})
            elif literal := integers([word], line)[0]:
                clause.literals[literal] = None
            else:
                yield clause
                clause = None
    if clause is not None:
        if not clause.literals:
            raise InputError("expected a clause after the weight", line=clause.line)
        yield clause


def _weight(word: str, line: int) -> int | None:
    if word in ("h", "H"):
        return None
    if not (word.isdecimal() and len(word) <= 100):
        cause = f"expected 'h' or a weight, which is an integer from 0 up, not {word[:40]!r}"
        raise InputError(cause, line=line)
    return int(word)

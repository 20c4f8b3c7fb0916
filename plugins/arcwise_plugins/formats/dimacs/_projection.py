"""The comments with which model counters name the variables to count over."""

import re
from collections.abc import Iterator, Mapping, Sequence

from arcwise import InputError, Problem, Variable
from arcwise.plugin import Source
from arcwise_plugins.formats.dimacs._lines import Line, integers, warn

_DIRECTIVE = re.compile(
    r"^[^\S\n]*+c[^\S\n]++(ind|p[^\S\n]++(?:show|weight))(?!\S)(.*)", re.IGNORECASE | re.MULTILINE
)


def project(problem: Problem, x: Mapping[int, Variable], source: Source) -> None:
    """Hide the variables that no `c ind` or `c p show` line lists, if there is such a line."""
    lists = [_numbers(words, len(x), line) for line, words in _lists(source)]
    if lists:
        shown = {number for numbers in lists for number in numbers}
        for number, variable in x.items():
            if number not in shown:
                problem.hide(variable)


def _lists(source: Source) -> Iterator[Line]:
    line, position, warned = 1, 0, False
    for found in _DIRECTIVE.finditer(source.text):
        line += source.text.count("\n", position, found.start())
        position, keyword, words = found.start(), found[1].lower().split()[-1], found[2].split()
        if keyword == "weight":
            if not warned:
                warn(source, "ignoring the weights of literals: each solution counts once", line)
            warned = True
        elif keyword == "show" or _is_list(words):
            yield line, words
        elif words and words[0].isdecimal():
            warn(source, "taking this for a comment; to project, write 'c ind 1 2 0'", line)


def _is_list(words: Sequence[str]) -> bool:
    """Prose may begin with "ind" too. A list with a slip in it is still mostly numbers."""
    numbers = sum(any(map(str.isdigit, word)) for word in words)
    return 2 * numbers > len(words) or (2 * numbers == len(words) and words[-1:] == ["0"])


def _numbers(words: Sequence[str], size: int, line: int) -> list[int]:
    numbers = integers(words, line)
    if not numbers:
        raise InputError("expected the variables to show, then 0", line=line)
    if numbers[-1] == 0:
        numbers.pop()
    for number in numbers:
        if number == 0:
            raise InputError("numbers follow the 0 that ends the projection", line=line)
        if not 1 <= number <= size:
            cause = f"the projection names {number}, but the variables are 1..{size}"
            raise InputError(cause, line=line)
    return numbers

# cython: binding=True, annotation_typing=False
"""What the DIMACS formats share: comments, the `p` line and numbers."""

import re
import warnings
from collections.abc import Iterator, Sequence

from arcwise import ArcwiseWarning, InputError
from arcwise.plugin import Source, suggest

Line = tuple[int, list[str]]


def has_header(source: Source, formats: Sequence[str]) -> bool:
    start = rf"(?:\s*+c.*+)*+\s*+p\s+(?:{'|'.join(formats)})\s"
    return re.match(start, source.text[:100_000], re.IGNORECASE) is not None


def data_lines(source: Source) -> Iterator[Line]:
    """The number and words of each line that is neither blank nor a comment."""
    numbered = enumerate(map(str.split, source.text.split("\n")), 1)
    return ((line, words) for line, words in numbered if words and words[0][0] not in "cC")


def read_header(source: Source, formats: Sequence[str]) -> tuple[int, int, Iterator[Line]]:
    """The two sizes on the `p` line, then the number and words of each later line of data."""
    lines = data_lines(source)
    line, words = next(lines, (1, []))
    if len(words) < 2 or words[0].lower() != "p":
        raise InputError(f"expected the header 'p {formats[0]} N M' before any data", line=line)
    if words[1].lower() not in formats:
        cause = f"the format {words[1][:40]!r} is not supported{suggest(words[1], formats)}"
        raise InputError(cause, line=line)
    sizes = integers(words[2:], line)
    if len(sizes) != 2 or min(sizes) < 0:
        raise InputError(f"expected two sizes after 'p {words[1]}'", line=line)
    source.limits.require("array_size", sizes[0], "the header")
    return sizes[0], sizes[1], lines


def integers(words: Sequence[str], line: int) -> list[int]:
    try:
        return list(map(int, words))
    except ValueError:
        wrong = next(word for word in words if not re.fullmatch(r"[+-]?\d{1,100}", word))
        raise InputError(f"expected an integer, not {wrong[:40]!r}", line=line) from None


def warn(source: Source, message: str, line: int | None = None) -> None:
    warnings.warn(str(InputError(message, source.name, line)), ArcwiseWarning, stacklevel=3)

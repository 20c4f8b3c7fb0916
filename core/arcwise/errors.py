"""Everything Arcwise raises on purpose."""

from collections.abc import Iterable


class ArcwiseError(Exception):
    """Base of every error that carries a message meant for the user."""


class InputError(ArcwiseError, ValueError):
    """A file, model, pipeline or option is wrong. The command exits with 2."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class TooLargeError(InputError):
    """The work is refused because it would pass one of the stated limits."""


class UnsupportedError(InputError):
    """The input may well be valid, but it uses something that Arcwise does not take."""


class PluginError(ArcwiseError):
    """A plugin failed to load, raised, or broke its contract. The command exits with 1."""


class Stopped(ArcwiseError):  # noqa: N818 - an outcome rather than a fault
    """The work ended before its answer was known: a limit was reached, or a strategy gave up."""


class ArcwiseWarning(UserWarning):
    """Something in the input was ignored or is probably not what was meant."""


def suggest(name: object, valid: Iterable[object]) -> str:
    """The end of an error message that offers the valid name nearest to `name`."""
    from difflib import get_close_matches

    names = sorted(map(str, valid))
    if nearest := get_close_matches(str(name), names, n=1, cutoff=0.5):
        return f"; did you mean {nearest[0]!r}?"
    return f"; expected one of: {', '.join(names)}" if 0 < len(names) <= 30 else ""

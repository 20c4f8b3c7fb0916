"""The parts of `auto` that can be left out, to measure what each adds."""

from typing import Any

from arcwise.plugin import options, suggest

_PARTS = "presolve", "cores", "lp-search", "neighbourhoods", "objective-probing", "jumping", "rival"


def _names(given: Any) -> tuple[str, ...]:
    names = tuple(map(str, given if isinstance(given, list | tuple) else [given]))
    for name in names:
        if name not in _PARTS:
            raise ValueError(f"auto has no part named {name!r}{suggest(name, _PARTS)}")
    return names


def without_option() -> Any:
    return options.custom((), "parts to leave out", f"some of {', '.join(_PARTS)}", _names)

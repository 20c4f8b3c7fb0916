"""Fields for a plugin's `Options` class: the one source of validation, help and docs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from arcwise.errors import InputError, suggest
from arcwise.pipeline import Spec, normal_name

__all__ = [
    "build", "choice", "custom", "fields_of", "flag", "integer", "number", "plugin", "plugins",
]  # fmt: skip


def custom(default: Any, help: str, takes: str, convert: Callable[[Any], Any], **more: Any) -> Any:
    """An option whose `convert` raises ValueError for a bad value. None means "not given"."""
    metadata = {"help": help, "takes": takes, **more}
    converter = attrs.converters.optional(convert) if default is None else convert
    return attrs.field(default=default, converter=converter, metadata=metadata, kw_only=True)


def _checked(default: Any, help: str, takes: str, valid: Callable[[Any], bool]) -> Any:
    def convert(value: Any) -> Any:
        if not valid(value):
            raise InputError(f"expected {takes}, not {value!r}")
        return value

    return custom(default, help, takes, convert)


def flag(default: bool, help: str) -> Any:
    """An option that is true or false."""
    return _checked(default, help, "true or false", lambda value: isinstance(value, bool))


def integer(default: int | None, help: str, minimum: int = 0, maximum: int = 2**62) -> Any:
    """An integer option, with both limits included."""
    takes = f"an integer from {minimum}" + (f" to {maximum}" if maximum < 2**62 else " up")
    return _checked(default, help, takes, lambda v: type(v) is int and minimum <= v <= maximum)


def number(default: float | None, help: str, minimum: float = 0, maximum: float = 1e300) -> Any:
    """An option that is an integer or a float, with both limits included."""
    takes = f"a number from {minimum}" + (f" to {maximum}" if maximum < 1e300 else " up")
    return _checked(
        default, help, takes, lambda v: type(v) in (int, float) and minimum <= v <= maximum
    )


def choice(default: str | None, choices: Sequence[str], help: str) -> Any:
    """An option that is one of some names."""

    def convert(value: Any) -> str:
        if normal_name(str(value)) not in choices:
            raise InputError(f"{value!r} is not a choice{suggest(value, choices)}")
        return normal_name(str(value))

    return custom(default, help, " | ".join(choices), convert, choices=tuple(choices))


def _one(kind: str) -> str:
    return f"an {kind}" if kind.startswith(tuple("aeiou")) else f"a {kind}"


def plugin(default: str | None, kind: str, help: str) -> Any:
    """Another plugin, as a `Spec`."""
    return custom(default, help, _one(kind), Spec.of, kind=kind)


def plugins(default: str | tuple[str, ...], kind: str, help: str) -> Any:
    """One plugin or a list of them, as a tuple of `Spec`s."""

    def convert(value: Any) -> tuple[Spec, ...]:
        return tuple(map(Spec.of, value if isinstance(value, list | tuple) else [value]))

    return custom(default, help, f"{_one(kind)} or a list of them", convert, kind=kind)


def fields_of(plugin_class: Any) -> "dict[str, attrs.Attribute[Any]]":
    """The fields of a plugin's `Options`, by the names that a pipeline gives them."""
    options = getattr(plugin_class, "Options", None)
    return {normal_name(item.name): item for item in attrs.fields(options)} if options else {}


def build(plugin_class: Any, name: str, given: Mapping[str, Any]) -> Any:
    """The plugin's `Options` made from `given`, or None if it has no such class."""
    known = fields_of(plugin_class)
    for key, value in given.items():
        if key not in known:
            hint = suggest(key, known) if known else "; it takes none"
            raise InputError(f"{name} has no option {key!r}{hint}")
        try:
            if convert := known[key].converter:
                convert(value)  # type: ignore[operator]
        except (ValueError, TypeError) as error:
            raise InputError(f"option {key} of {name}: {error}") from None
    if not hasattr(plugin_class, "Options"):
        return None
    try:
        return plugin_class.Options(
            **{str(known[key].alias): value for key, value in given.items()}
        )
    except (ValueError, TypeError) as error:
        raise InputError(f"options of {name}: {error}") from None

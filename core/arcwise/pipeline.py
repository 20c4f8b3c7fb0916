"""Pipelines as data: from an inline string, a TOML file or Python."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from attrs import field, frozen

from arcwise.errors import InputError, suggest
from arcwise.model.border import native
from arcwise.source import Source

FORMAT_VERSION = 1
PipelineLike: TypeAlias = "Pipeline | Spec | str | os.PathLike[str] | Iterable[Any] | type | None"
_WORD = r"[\w.+-]+(?:\[\d+\])*"
_TOKEN = rf"""\s*({_WORD}|"(?:[^"\\]|\\.)*"|'[^']*'|\S)"""
_MAX_NESTING = 50


def normal_name(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _normal_keys(mapping: Mapping[str, Any]) -> dict[str, Any]:
    return {normal_name(key): native(value) for key, value in mapping.items()}


@frozen
class Spec:
    """A plugin with its options. `use` is its name or, from Python, its class or an instance."""

    use: Any
    options: Mapping[str, Any] = field(factory=dict, converter=_normal_keys, hash=False)

    @classmethod
    def of(cls, item: Any) -> "Spec":
        """From `"mac(restarts=luby)"`, `{"use": "mac", ...}`, a class or an instance."""
        if isinstance(item, Spec):
            return item
        if isinstance(item, str):
            parsed = _Parser(item).items()
            if len(parsed) != 1:
                raise InputError(f"expected one plugin, not {item!r}")
            return parsed[0]
        if isinstance(item, Mapping):
            options = _normal_keys(item)
            if not isinstance(options.get("use"), str | type):
                raise InputError(f'a plugin\'s table needs its name, as in use = "mac": {item}')
            named = cls.of(options.pop("use"))
            return cls(named.use, {**named.options, **options})
        if type(item).__module__ in ("builtins", "datetime") and not isinstance(item, type):
            raise InputError(f"expected a plugin's name, not {item!r}")
        return cls(item)

    @property
    def name(self) -> str:
        named = self.use if isinstance(self.use, str | type) else type(self.use)
        return normal_name(named) if isinstance(named, str) else named.__name__

    def __str__(self) -> str:
        options = ", ".join(f"{key}={_inline(value)}" for key, value in self.options.items())
        return f"{self.name}({options})" if options else self.name


@frozen
class Pipeline:
    """Stages in order, and which propagator serves each kind of constraint."""

    stages: tuple[Spec, ...]
    constraints: Mapping[str, Spec] = field(factory=dict, converter=_normal_keys, hash=False)
    file: str | None = field(default=None, eq=False)

    @classmethod
    def of(cls, given: PipelineLike) -> "Pipeline":
        """From inline text, the path of a .toml file, a list of stages or one; None is `auto`."""
        if isinstance(given, Pipeline):
            return given
        if isinstance(given, os.PathLike) or (
            isinstance(given, str) and given.strip().lower().endswith(".toml")
        ):
            return cls._from_toml(Source.open(given))
        if isinstance(given, Mapping) and "use" not in given:
            return cls._from_table(given)
        if isinstance(given, str):
            specs = _Parser(given).items()
        elif isinstance(given, list | tuple):
            specs = list(map(Spec.of, given))
        else:
            specs = [Spec.of("auto" if given is None else given)]
        chosen = [spec.options for spec in specs if spec.name == "constraints"]
        propagators = {kind: Spec.of(spec) for options in chosen for kind, spec in options.items()}
        if not specs:
            raise InputError("a pipeline needs at least one stage")
        stages = tuple(spec for spec in specs if spec.name != "constraints")
        return cls(stages or (Spec("auto"),), propagators)

    @classmethod
    def _from_toml(cls, source: Source) -> "Pipeline":
        import tomllib

        try:
            return cls._from_table(tomllib.loads(source.text), source.name)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}", source.name) from None
        except InputError as error:
            raise InputError(error.cause, source.name) from None

    @classmethod
    def _from_table(cls, table: Mapping[str, Any], file: str | None = None) -> "Pipeline":
        table, known = _normal_keys(table), ("version", "stage", "constraints")
        version = table.get("version", 1)
        if type(version) is not int or version < 1:
            raise InputError(f"a format version is an integer from 1 up, not {version!r}")
        if version > FORMAT_VERSION:
            raise InputError(f"format version {version} needs a newer Arcwise")
        for key in table:
            if key not in known:
                raise InputError(f"unknown key {key!r}{suggest(key, known)}")
        stages, propagators = table.get("stage"), table.get("constraints", {})
        if not isinstance(stages, list) or not stages or not isinstance(propagators, Mapping):
            raise InputError("expected one [[stage]] or more, and at most one [constraints] table")
        specs = {kind: Spec.of(spec) for kind, spec in propagators.items()}
        return cls(tuple(map(Spec.of, stages)), specs, file)

    def __str__(self) -> str:
        propagators = [Spec("constraints", self.constraints)] if self.constraints else []
        return ", ".join(map(str, [*self.stages, *propagators]))


def _inline(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping) and not isinstance(value.get("use"), str | type):
        return "{" + ", ".join(f"{_inline(k)}={_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Mapping | type):
        return str(Spec.of(value))
    if isinstance(value, str) and not (re.fullmatch(_WORD, value) and _literal(value) == value):
        return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'
    return str(value)


def _literal(word: str) -> Any:
    if word[0] in "\"'":
        return re.sub(r"\\(.)", r"\1", word[1:-1]) if word[0] == '"' else word[1:-1]
    if re.fullmatch(r"[+-]?\d+(_\d+)*", word) and len(word) < 100:
        return int(word)
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word):
        return float(word)
    return {"true": True, "false": False}.get(word.lower(), word)


class _Parser:
    """name(key=value, ...), ...   A value is a word, "text", a [list], a {table} or a name(...)."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, [*re.findall(_TOKEN, text), ""][::-1]

    def items(self) -> list[Spec]:
        found = self._sequence("", lambda: self._value(0))
        for item in found:
            if not isinstance(item, Spec | str):
                raise InputError(f"in {self.text!r}: expected a plugin's name, not {item!r}")
        return [item if isinstance(item, Spec) else Spec(item) for item in found]

    def _sequence(self, end: str, item: Any) -> list[Any]:
        found = []
        while self.tokens[-1] != end:
            found.append(item())
            if self.tokens[-1] != end:
                self._expect(",", f"',' or {end!r}" if end else "','")
        self.tokens.pop()
        return found

    def _value(self, depth: int) -> Any:
        if depth > _MAX_NESTING:
            raise InputError(f"a pipeline nests at most {_MAX_NESTING} deep")
        if self._accept("["):
            return self._sequence("]", lambda: self._value(depth + 1))
        if self._accept("{"):
            return self._options("}", depth)
        word = self._word()
        return Spec(word, self._options(")", depth)) if self._accept("(") else _literal(word)

    def _options(self, end: str, depth: int) -> dict[str, Any]:
        def option() -> tuple[str, Any]:
            key = str(_literal(self._word()))
            self._expect("=", f"'=' after {key!r}")
            return key, self._value(depth + 1)

        pairs = self._sequence(end, option)
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"in {self.text!r}: an option is given twice")
        return dict(pairs)

    def _word(self) -> str:
        if len(self.tokens[-1]) < 2 and not re.fullmatch(_WORD, self.tokens[-1]):
            self._expect("a word", "a name or a value")
        return str(self.tokens.pop())

    def _accept(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())

    def _expect(self, token: str, wanted: str) -> None:
        if not self._accept(token):
            found = repr(self.tokens[-1]) if self.tokens[-1] else "the end"
            raise InputError(f"in {self.text!r}: expected {wanted}, found {found}")

# cython: binding=True, annotation_typing=False
"""Puts other terms into constraints that are not rows, and tells when two are the same.

Only the kinds listed here are looked into. Any other keeps its variables, and so does a nested
expression.
"""

from collections.abc import Hashable, Mapping
from typing import Any

from attrs import evolve, fields

from arcwise import AllEqual, Clause, Linear, Table, Variable
from arcwise.plugin import Definition, Function, Intension

_FIELDS: dict[type, tuple[str, ...]] = {
    Intension: ("arguments",),
    Definition: ("function", "result"),
    Table: ("terms",),
    AllEqual: ("terms",),
    Linear: ("items",),
    Clause: ("positive", "negative"),
}
_FIELDS_BY_KIND = {
    "all-different": ("terms",),
    "count": ("items", "values"),
    "cumulative": ("starts", "lengths", "heights", "capacity"),
    "element": ("array", "index"),
    "maximum": ("terms",),
    "minimum": ("terms",),
    "no-overlap": ("starts", "lengths"),
}
"""Named by kind, so that a run imports only the classes that its model has."""
_BUILT_IN = ("arcwise.model.", "arcwise_plugins.catalogue.")


def term_fields(part: Any) -> tuple[str, ...]:
    """Of a constraint or a function: the fields in which equals may replace equals."""
    if type(part) in _FIELDS:
        return _FIELDS[type(part)]
    return _FIELDS_BY_KIND.get(part.kind, ()) if type(part).__module__.startswith(_BUILT_IN) else ()


class Renaming:
    def __init__(self, images: Mapping[Any, Any]) -> None:
        self.images = images
        """By variable or function."""
        self.done: dict[int, tuple[Any, Any]] = {}
        """By identity, so that what constraints shared they go on sharing."""

    def apply(self, part: Any) -> Any:
        """The very same constraint or function, if nothing in it changes."""
        changes = {}
        for name in term_fields(part):
            old = getattr(part, name)
            if (new := self._value(old)) is not old:
                changes[name] = new
        if changes and type(part) is Intension:
            return Intension(part.formula, changes["arguments"], label=part.label, line=part.line)
        return evolve(part, **changes) if changes else part

    def _value(self, old: Any) -> Any:
        if type(old) is Variable:
            return self.images.get(old, old)
        if type(old) is not tuple and not isinstance(old, Function):
            return old
        if id(old) not in self.done:
            self.done[id(old)] = old, self._tuple(old) if type(old) is tuple else self._call(old)
        return self.done[id(old)][1]

    def _call(self, function: Any) -> Any:
        if function in self.images:
            return self.images[function]
        nested = function.kind == "element" and any(isinstance(t, Function) for t in function.terms)
        return function if nested else self.apply(function)  # building it would warn once more

    def _tuple(self, old: tuple[Any, ...]) -> tuple[Any, ...]:
        new, images, same = [], self.images, True
        for term in old:
            if type(term) is Variable:
                image = images.get(term, term)
            else:
                image = self._value(term) if isinstance(term, Function) else term
            new.append(image)
            same = same and image is term
        return old if same else tuple(new)


class Keys:
    """Keys that are equal only for things that mean the same. Those must outlive the keys."""

    def __init__(self) -> None:
        self.tuples: dict[int, tuple[Any, Hashable]] = {}
        self.numbers: dict[Hashable, Hashable] = {}

    def of_part(self, part: Any) -> Hashable:
        """Of a constraint or a function."""
        if not term_fields(part):
            return id(part)
        listed = [getattr(part, item.name) for item in fields(type(part)) if not item.kw_only]
        return type(part), *[self.of_value(value) for value in listed]

    def of_value(self, value: Any) -> Hashable:
        if type(value) is int:
            return (value,)
        if type(value) is tuple:
            if id(value) not in self.tuples:  # many elements may share one long array
                key = tuple([self.of_value(item) for item in value])
                self.tuples[id(value)] = value, self.numbers.setdefault(key, f"{len(self.numbers)}")
            return self.tuples[id(value)][1]
        if isinstance(value, Function):
            return self.of_part(value)
        return (type(value).__name__, value) if type(value) in (str, bool) else id(value)

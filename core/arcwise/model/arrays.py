# cython: binding=True, annotation_typing=False
"""Nested lists of terms that slice, reduce and compute by element, as NumPy's arrays do."""

import operator
import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from cython.cimports.arcwise.model.expression import Expression, Operation

from arcwise.errors import InputError
from arcwise.model import display
from arcwise.model.border import as_list, is_array, native, to_integer, warn
from arcwise.model.catalogue import catalogued
from arcwise.model.conditions import all_of, any_of
from arcwise.model.expression import Term, Variable
from arcwise.model.lists import to_terms
from arcwise.model.lookups import lookup

_item_of: Any = vars(list)["__getitem__"]
_JOINED = "on a problem's arrays a + b joins and a * 2 repeats: write a.each + b or a.each * 2"


def _forward(function: Callable[[Any, Any], Any]) -> Callable[["Array", Any], "Elementwise"]:
    return lambda array, other: array._by_element(function, array, other)


def _reflected(function: Callable[[Any, Any], Any]) -> Callable[["Array", Any], "Elementwise"]:
    return lambda array, other: array._by_element(function, other, array)


def _compared(function: Callable[[Any, Any], Any]) -> Callable[["Array", Any], Any]:
    return lambda array, other: _Comparisons(array._by_element(function, array, other))


class Array(list[Any]):
    """A list first: `a + b` joins and `a * 2` repeats. Every other operator goes by element."""

    __array_priority__ = 100  # so that NumPy's arrays defer to the reflected operators

    @classmethod
    def of(cls, data: Iterable[Any]) -> Any:
        """From nested lists, or a library's array or frame. Its cells may be constants."""
        return cls([cls.of(cell) if is_array(cell) else cell for cell in as_list(data)])

    # Shape

    @property
    def shape(self) -> tuple[int, ...]:
        """Its length along each axis."""
        return _shape(self)

    @property
    def flat(self) -> list[Variable]:
        """Its cells in row order, without the missing ones."""
        return [variable for variable in to_terms(self) if variable is not None]

    @property
    def columns(self) -> Any:
        """Its transpose."""
        return type(self)(map(type(self), zip(*self, strict=True)))

    @property
    def T(self) -> Any:  # noqa: N802
        """With its axes in reverse order."""
        places = product(*map(range, self.shape[::-1]))
        return type(self)([self[place[::-1]] for place in places]).reshape(self.shape[::-1])

    @property
    def each(self) -> "Elementwise":
        """The same cells, on which `+` and `*` go by element too."""
        elementwise: Elementwise = Elementwise.of(self)
        return elementwise

    def reshape(self, *shape: Any) -> Any:
        """The same cells, row by row. One size may be -1."""
        cells, kind = _cells(self), type(self)
        sizes: list[Any] = list(
            map(to_integer, shape[0] if isinstance(shape[0], Iterable) else shape)
        )
        if sizes.count(-1) == 1 and prod(sizes):
            sizes[sizes.index(-1)] = len(cells) // -prod(sizes)
        if prod(sizes) != len(cells) or min(sizes) < 0:
            raise InputError(f"an array of shape {self.shape} cannot take the shape {tuple(sizes)}")
        for depth in range(len(sizes) - 1, 0, -1):
            size = sizes[depth]
            cells = [kind(cells[i * size : (i + 1) * size]) for i in range(prod(sizes[:depth]))]
        return kind(cells)

    def __getitem__(self, key: Any) -> Any:
        if type(key) is int:
            return _item_of(self, key)
        if isinstance(key, tuple):
            return self._select(key)
        if isinstance(key, slice):
            return type(self)(_item_of(self, key))
        if isinstance(key, Expression):
            return self._select((key,))
        if not is_array(key):
            return _item_of(self, key)
        chosen = list(as_list(key))
        if chosen and all(type(native(each)) is bool for each in chosen):
            return type(self)([cell for cell, kept in zip(self, chosen, strict=True) if kept])
        return type(self)([self[each] for each in chosen])

    def _select(self, keys: tuple[Any, ...]) -> Any:
        if any(isinstance(key, Expression) for key in keys):
            return self._look_up(keys)
        item = self[keys[0]]
        if len(keys) == 1:
            return item
        if isinstance(keys[0], slice):
            return type(self)([self._row(row)._select(keys[1:]) for row in item])
        if is_array(keys[0]):
            raise InputError("a list of indexes goes alone or last, as in x[rows][:, columns]")
        return self._row(item)._select(keys[1:])

    def _row(self, row: Any) -> "Array":
        if not is_array(row):
            raise IndexError("too many indexes for this array")
        return row if isinstance(row, Array) else type(self)(as_list(row))

    def _look_up(self, keys: tuple[Any, ...]) -> Any:
        """Some keys are terms. An axis that is sliced, or has no key, gives a lookup per place."""
        shape = self.shape
        keys += (slice(None),) * (len(shape) - len(keys))
        for axis, key in enumerate(keys):
            if isinstance(key, slice):
                places = range(shape[axis])[key]
                return Elementwise([self[(*keys[:axis], i, *keys[axis + 1 :])] for i in places])
        part = self[tuple([slice(None) if isinstance(k, Expression) else k for k in keys])]
        return lookup(_cells(part), _shape(part), [k for k in keys if isinstance(k, Expression)])

    # Reductions: of all the cells, or along one axis

    def sum(self, axis: int | None = None, **numpy_options: Any) -> Any:
        """Of all its cells, or an array of those along an axis."""
        if any(numpy_options.values()):
            return sys.modules["numpy"].array(self, dtype=object).sum(axis, **numpy_options)
        return self._reduce(_total, axis)

    def min(self, axis: int | None = None, out: None = None) -> Any:
        """The least cell, or an array of those along an axis."""
        return self._reduce(catalogued("Minimum"), axis)

    def max(self, axis: int | None = None, out: None = None) -> Any:
        """The greatest cell, or an array of those along an axis."""
        return self._reduce(catalogued("Maximum"), axis)

    def any(self, axis: int | None = None, out: None = None) -> Any:
        """True if some cell is; along an axis, an array."""
        return self._reduce(any_of, axis)

    def all(self, axis: int | None = None, out: None = None) -> Any:
        """True if every cell is; along an axis, an array."""
        return self._reduce(all_of, axis)

    def dot(self, other: Iterable[Any]) -> Any:
        """The product of vectors or matrices, as `@`."""
        right = Elementwise.of(other)
        if len(self.shape) > 1:
            return Elementwise([self._row(row).dot(right) for row in self])
        if len(self) != len(right):
            raise InputError(f"cannot multiply the shapes {self.shape} and {right.shape}")
        return (right.T * self).sum(-1)

    def _reduce(self, combine: Callable[[list[Term]], Term], axis: Any) -> Any:
        depth = len(self.shape)
        if axis is not None and axis not in range(-depth, depth):
            raise InputError(f"an array of shape {self.shape} has no axis {axis!r}")
        if axis is None or depth == 1:
            return combine(self.flat)
        if axis % depth:
            return Elementwise([self._row(row)._reduce(combine, axis % depth - 1) for row in self])
        return Elementwise([Array(lane)._reduce(combine, 0) for lane in zip(*self, strict=True)])

    # Operations by element

    @staticmethod
    def _by_element(function: Callable[[Any, Any], Any], left: Any, right: Any) -> "Elementwise":
        left, right = _operand(left), _operand(right)
        if not _broadcast(_shape(left), _shape(right)):
            raise InputError(f"the shapes {_shape(left)} and {_shape(right)} do not fit; {_JOINED}")
        elementwise: Elementwise = _zipped(function, left, right)
        return elementwise

    def __add__(self, other: Any) -> Any:
        if isinstance(other, list) and not isinstance(other, Elementwise):
            return [*self, *other]
        return self._by_element(operator.add, self, other)

    def __radd__(self, other: Any) -> Any:
        is_joined = isinstance(other, list)
        return NotImplemented if is_joined else self._by_element(operator.add, other, self)

    def __mul__(self, other: Any) -> Any:
        if isinstance(native(other), int) and hasattr(other, "__index__"):
            return list(self) * other.__index__()
        return self._by_element(operator.mul, self, other)

    def __rmul__(self, other: Any) -> Any:
        return self * other

    def __matmul__(self, other: Any) -> Any:
        return self.dot(other)

    def __rmatmul__(self, other: Any) -> Any:
        return Array.of(other).dot(self)

    __sub__, __rsub__ = _forward(operator.sub), _reflected(operator.sub)
    __floordiv__, __rfloordiv__ = _forward(operator.floordiv), _reflected(operator.floordiv)
    __mod__, __rmod__ = _forward(operator.mod), _reflected(operator.mod)
    __pow__, __rpow__ = _forward(operator.pow), _reflected(operator.pow)
    __and__ = __rand__ = _forward(operator.and_)
    __or__ = __ror__ = _forward(operator.or_)
    __xor__ = __rxor__ = _forward(operator.xor)
    implies = _forward(lambda premise, conclusion: Operation("imp", (premise, conclusion)))
    __lt__, __le__ = _compared(operator.lt), _compared(operator.le)
    __gt__, __ge__ = _compared(operator.gt), _compared(operator.ge)

    def __neg__(self) -> "Elementwise":
        return self._by_element(lambda cell, _: -cell, self, 0)

    def __abs__(self) -> "Elementwise":
        return self._by_element(lambda cell, _: abs(cell), self, 0)

    def __invert__(self) -> "Elementwise":
        return self._by_element(lambda cell, _: Operation("not", [cell]), self, 0)

    def __eq__(self, other: object) -> Any:
        return self._equality(operator.eq, other)

    def __ne__(self, other: object) -> Any:
        return self._equality(operator.ne, other)

    def _equality(self, test: Callable[[Any, Any], Any], other: Any) -> Any:
        if isinstance(other, tuple):
            raise InputError(
                f"a tuple may be one value or several: write {list(other)!r} for these"
            )
        if other is None:
            return test is operator.ne
        if isinstance(other, list) and not _broadcast(self.shape, _shape(other)):
            if self and other:
                warn(f"arrays of the shapes {self.shape} and {_shape(other)} differ; {_JOINED}")
            return test is operator.ne
        comparisons = _Comparisons(self._by_element(test, self, other))
        comparisons.lists = (test, self, other) if isinstance(other, list) else None
        return comparisons

    _repr_html_, _repr_pretty_ = display.html, display.pretty


class Elementwise(Array):
    """What operations by element give. On it, `+` and `*` go by element too."""

    __add__, __radd__ = _forward(operator.add), _reflected(operator.add)
    __mul__, __rmul__ = _forward(operator.mul), _reflected(operator.mul)
    __iadd__, __imul__ = _forward(operator.add), _forward(operator.mul)

    def __getattr__(self, name: str) -> Any:
        """It is also the product of a NumPy array and ours, and so has NumPy's other methods."""
        numpy = None if name.startswith("_") else sys.modules.get("numpy")
        if numpy is None or not hasattr(numpy.ndarray, name):
            raise AttributeError(f"an array has no attribute {name!r}")
        return getattr(numpy.array(self, dtype=object), name)


class _Comparisons(Elementwise):
    lists: tuple[Any, ...] | None = None
    """The test and its sides, if it was between lists, which Python may ask the truth of."""

    def __radd__(self, other: Any) -> Any:
        return NotImplemented if type(other) is list else self + other  # constraints += x <= y

    def __bool__(self) -> bool:
        if self.lists is None:
            raise InputError(
                "a comparison of arrays has no truth value before solving: use .all() or .any(), "
                "and write a <= x <= b as (a <= x) & (x <= b)"
            )
        test, left, right = self.lists
        return bool(test(list(left), list(right)))


def _total(terms: list[Term]) -> Term:
    if any(isinstance(term, Expression) for term in terms):
        return Operation("add", terms)
    return sum(terms) if terms else Operation("add", [0])


def _shape(data: Any) -> tuple[int, ...]:
    sizes = []
    while is_array(data):
        rows: Any = as_list(data)
        sizes.append(len(rows))
        data = rows[0] if len(rows) else None
    return tuple(sizes)


def _cells(data: Any) -> list[Any]:
    return [cell for row in as_list(data) for cell in (_cells(row) if is_array(row) else [row])]


def _operand(given: Any) -> Any:
    is_many = isinstance(given, Iterable) and not isinstance(native(given), str | int | float)
    return Array.of(given) if is_many else given


def _broadcast(left: Sequence[int], right: Sequence[int]) -> bool:
    return all(a == b or 1 in (a, b) for a, b in zip(left[::-1], right[::-1], strict=False))


def _zipped(function: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """Shapes are matched from their last axes, and an axis of size 1 stretches."""
    if not isinstance(left, list) and not isinstance(right, list):
        return function(left, right)
    excess = len(_shape(left)) - len(_shape(right))
    lefts, rights = list(left) if excess >= 0 else [left], list(right) if excess <= 0 else [right]
    if len(lefts) != len(rights):
        lefts, rights = (
            (lefts * len(rights), rights) if len(lefts) == 1 else (lefts, rights * len(lefts))
        )
    if len(lefts) != len(rights):
        raise InputError("the rows of an array must have one length")
    return Elementwise([_zipped(function, a, b) for a, b in zip(lefts, rights, strict=True)])

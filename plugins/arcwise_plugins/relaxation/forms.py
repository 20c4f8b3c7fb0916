# cython: binding=True, annotation_typing=False
"""Integer linear forms over the columns of a relaxation."""

from collections.abc import Iterable, Sequence


class Form:
    """A constant, and a coefficient for each of some columns. Operators make new forms."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, int], constant: int = 0) -> None:
        self.terms, self.constant = terms, constant

    def absorb(self, other: "Form | int", factor: int = 1) -> "Form":
        """Add in place, so that a sum of n terms takes time n."""
        if isinstance(other, int):
            self.constant += factor * other
            return self
        terms = self.terms
        for column, a in other.terms.items():
            terms[column] = coefficient = terms.get(column, 0) + factor * a
            if not coefficient:
                del terms[column]
        self.constant += factor * other.constant
        return self

    def __add__(self, other: "Form | int") -> "Form":
        return Form(dict(self.terms), self.constant).absorb(other)

    def __sub__(self, other: "Form | int") -> "Form":
        return Form(dict(self.terms), self.constant).absorb(other, -1)

    def __rsub__(self, other: int) -> "Form":
        return Form({}, other).absorb(self, -1)

    def __mul__(self, factor: int) -> "Form":
        return Form({}).absorb(self, factor)

    def __neg__(self) -> "Form":
        return self * -1

    def __repr__(self) -> str:
        return f"Form({self.terms}, {self.constant})"


def total(forms: Iterable[Form | int], factors: Iterable[int] | None = None) -> Form:
    """The sum, weighted if there are factors."""
    result = Form({})
    if factors is None:
        for form in forms:
            result.absorb(form)
    else:
        for form, factor in zip(forms, factors, strict=True):
            result.absorb(form, factor)
    return result


def value_of(form: Form, values: Sequence[float]) -> float:
    """Given a value for each column."""
    value: float = form.constant
    for column, a in form.terms.items():
        value += a * values[column]
    return value

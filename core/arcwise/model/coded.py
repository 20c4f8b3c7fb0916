"""How a plugin adds a sort of variable: as integers that only stand for its values.

The engine trails and watches such a variable like any other. Whatever would take its integers
at face value is refused, unless it says that it `decodes` them.
"""

from collections.abc import Hashable
from typing import Any, ClassVar

from arcwise.errors import InputError
from arcwise.model.domain import Domain
from arcwise.model.expression import Term, Variable


class CodedDomain(Domain):
    """Its `intervals` are codes. `in` and `str` are to be overridden, for the values."""

    __slots__ = ()
    coded = True

    sort: ClassVar[str]
    """What its variables are called, such as "real"."""
    strategy: ClassVar[str]
    """The one that `auto` hands such a problem to."""
    advice: ClassVar[str] = ""
    """What to write in place of a constraint that cannot take its variables."""

    @property
    def numeric(self) -> bool:
        return False

    def decode(self, code: int) -> Any:
        raise NotImplementedError

    def variable(self, name: Hashable) -> Variable:
        """A subclass of `Variable` may bring operators of its own."""
        return Variable(name, self)

    @classmethod
    def objective(cls, term: Term, minimize: bool) -> Term:
        """An integer term that ranks solutions as this one does. A `Function` with a method
        `decode` is reported in the units that it gives."""
        return term

    @classmethod
    def check_constraint(cls, constraint: Any) -> None:
        """Refuse one that would take the codes for values."""
        if getattr(constraint, "decodes", None) is not cls:
            for variable in constraint.scope:
                if variable.domain.coded:
                    what = f"{str(constraint)[:200]} cannot take the {cls.sort} variable {variable}"
                    raise InputError(f"{what}: {cls.advice}" if cls.advice else what)

    @classmethod
    def require_decoder(cls, plugin: Any, name: str) -> None:
        """Refuse a search that would take the codes for values."""
        if getattr(plugin, "decodes", None) is not cls:
            raise InputError(
                f"{name} cannot take a problem with {cls.sort} terms: use {cls.strategy}"
            )

"""A constraint solver in which every algorithm is a plugin.

The public API is this module, `arcwise.plugin` and `arcwise.compiled`.
"""

from typing import TYPE_CHECKING, Any

from arcwise.errors import (
    ArcwiseError,
    ArcwiseWarning,
    InputError,
    PluginError,
    Stopped,
    TooLargeError,
)
from arcwise.limits import Limits
from arcwise.model.constraint import Constraint, Predicate, Table
from arcwise.model.difference import AllDifferent, AllEqual
from arcwise.model.domain import Domain
from arcwise.model.expression import Expression, Variable
from arcwise.model.problem import Array, Problem
from arcwise.model.rows import ANY, Rows

if TYPE_CHECKING:
    from arcwise.model.counting import BinPacking, Cardinality, Clause, Knapsack, Linear
    from arcwise.model.functions import (
        Balance,
        Count,
        Element,
        Maximum,
        Minimum,
        NValues,
        if_then_else,
    )
    from arcwise.model.graphs import Channel, Circuit, Inverse
    from arcwise.model.scheduling import Cumulative, NoOverlap, NoOverlapBoxes
    from arcwise.model.sequences import (
        AllDifferentLists,
        AllDifferentMatrix,
        Lex,
        Mdd,
        Ordered,
        Precedence,
        Regular,
    )

__all__ = [
    "ANY", "AllDifferent", "AllDifferentLists", "AllDifferentMatrix", "AllEqual", "ArcwiseError",
    "ArcwiseWarning", "Array", "Balance", "BinPacking", "Cardinality", "Channel", "Circuit",
    "Clause", "Constraint", "Count", "Cumulative", "Domain", "Element", "Expression", "InputError",
    "Inverse", "Knapsack", "Lex", "Limits", "Linear", "Maximum", "Mdd", "Minimum", "NValues",
    "NoOverlap", "NoOverlapBoxes", "Ordered", "PluginError", "Precedence", "Predicate", "Problem",
    "Regular", "Rows", "Stopped", "Table", "TooLargeError", "Variable", "if_then_else",
]  # fmt: skip

# Most runs use few global constraints, and making all their classes would slow every start.
_LAZY = {
    "model.counting": "BinPacking Cardinality Clause Knapsack Linear",
    "model.functions": "Balance Count Element Maximum Minimum NValues if_then_else",
    "model.graphs": "Channel Circuit Inverse",
    "model.scheduling": "Cumulative NoOverlap NoOverlapBoxes",
    "model.sequences": "AllDifferentLists AllDifferentMatrix Lex Mdd Ordered Precedence Regular",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        from importlib import import_module

        for module, names in _LAZY.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"arcwise.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'arcwise' has no attribute {name!r}")

"""A constraint solver in which every algorithm is a plugin.

The public API is this module, `arcwise.plugin` and `arcwise.compiled`.
"""

from typing import TYPE_CHECKING

from arcwise._lazy import lazy_attributes
from arcwise.errors import (
    ArcwiseError,
    ArcwiseWarning,
    InputError,
    PluginError,
    Stopped,
    TooLargeError,
    UnsupportedError,
)
from arcwise.files import dumps, load
from arcwise.limits import Limits
from arcwise.model.constraint import Constraint, Predicate, Table, Within
from arcwise.model.difference import AllDifferent, AllEqual
from arcwise.model.domain import Domain
from arcwise.model.expression import Expression, Variable
from arcwise.model.problem import Array, Problem
from arcwise.model.rows import ANY, Rows
from arcwise.pipeline import Pipeline, Spec
from arcwise.result import Filtering, Result, Solution, StageReport
from arcwise.run import Run, count, propagate, solutions, solve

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
    from arcwise.protocols import (
        Network,
        Observer,
        Propagator,
        Reader,
        Reformulation,
        SearchStrategy,
        ValueOrder,
        VariableOrder,
        Writer,
    )
    from arcwise.relation import Relation
else:
    __getattr__ = lazy_attributes(
        globals(),
        model__counting="BinPacking Cardinality Clause Knapsack Linear",
        model__functions="Balance Count Element Maximum Minimum NValues if_then_else",
        model__graphs="Channel Circuit Inverse",
        model__scheduling="Cumulative NoOverlap NoOverlapBoxes",
        model__sequences="AllDifferentLists AllDifferentMatrix Lex Mdd Ordered Precedence Regular",
        protocols="Network Observer Propagator Reader Reformulation SearchStrategy ValueOrder "
        "VariableOrder Writer",
        relation="Relation",
    )

__all__ = [
    "ANY", "AllDifferent", "AllDifferentLists", "AllDifferentMatrix", "AllEqual", "ArcwiseError",
    "ArcwiseWarning", "Array", "Balance", "BinPacking", "Cardinality", "Channel", "Circuit",
    "Clause", "Constraint", "Count", "Cumulative", "Domain", "Element", "Expression", "Filtering",
    "InputError", "Inverse", "Knapsack", "Lex", "Limits", "Linear", "Maximum", "Mdd", "Minimum",
    "NValues", "Network", "NoOverlap", "NoOverlapBoxes", "Observer", "Ordered", "Pipeline",
    "PluginError", "Precedence", "Predicate", "Problem", "Propagator", "Reader", "Reformulation",
    "Regular", "Relation", "Result", "Rows", "Run", "SearchStrategy", "Solution", "Spec",
    "StageReport", "Stopped", "Table", "TooLargeError", "UnsupportedError", "ValueOrder",
    "Variable", "VariableOrder", "Within", "Writer", "count", "dumps", "if_then_else", "load",
    "propagate", "solutions", "solve",
]  # fmt: skip

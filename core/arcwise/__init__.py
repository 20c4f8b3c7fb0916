"""A constraint solver in which every algorithm is a plugin.

The public API is this module, `arcwise.plugin`, `arcwise.convert` and `arcwise.compiled`.
"""

from importlib import import_module
from typing import Any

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
from arcwise.model.constraint import AllEqual, Constraint, Predicate, Table, Within
from arcwise.model.domain import Domain
from arcwise.model.expression import Expression, Variable
from arcwise.model.problem import Array, Problem
from arcwise.model.rows import ANY, Rows
from arcwise.pipeline import Pipeline, Spec
from arcwise.registry import default_registry
from arcwise.result import Filtering, Result, Solution, StageReport
from arcwise.run import Run, count, propagate, solutions, solve

_LAZY = {
    "arcwise.model.functions": "Count if_then_else",
    "arcwise.protocols": "Network Observer Propagator Reader Reformulation SearchStrategy "
    "ValueOrder VariableOrder Writer",
}


def __getattr__(name: str) -> Any:
    """Few runs need these names, and all must start. The global constraints are plugins'."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((module for module, names in _LAZY.items() if name in names.split()), None)
    found = getattr(import_module(home), name) if home else default_registry().get("export", name)
    return globals().setdefault(name, found)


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

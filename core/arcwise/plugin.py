"""What plugin authors need beyond `arcwise` itself."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from arcwise import options
from arcwise.collector import paused as collector_paused
from arcwise.context import Context
from arcwise.engine.constants import (
    ABOVE,
    AT_MOST,
    BOUNDS,
    DIFFERENT,
    EQUAL,
    FIXED,
    LOWER,
    MAX_BITSET,
    REMOVED,
    UPPER,
    VALUES,
    Literal,
)
from arcwise.engine.network import Propagator as PropagatorBase
from arcwise.engine.orders import ValueOrder as ValueOrderBase
from arcwise.engine.orders import VariableOrder as VariableOrderBase
from arcwise.engine.orders import value_order, variable_order
from arcwise.engine.reversible import Reversible, ReversibleBitset, ReversibleInts, SparseSet
from arcwise.engine.version import ENGINE_VERSION, get_include
from arcwise.errors import suggest
from arcwise.hookspecs import hookimpl
from arcwise.model.border import as_integer
from arcwise.model.coded import CodedDomain
from arcwise.model.conditions import Holds
from arcwise.model.constraint import Definition, Intension, as_condition, as_constraint
from arcwise.model.domain import MAX_VALUE
from arcwise.model.expression import (
    Function,
    Operation,
    Term,
    bounds_of,
    domain_of,
    is_numeric,
    join,
    split,
)
from arcwise.model.formula import Formula
from arcwise.model.functions import with_counts
from arcwise.model.hints import hinted_values
from arcwise.model.lists import to_terms
from arcwise.model.lookups import may_be_undefined, or_else
from arcwise.model.operators import OPERATORS, result_bounds
from arcwise.model.problem import Objective, Restriction
from arcwise.model.terms import evaluate, variables_of
from arcwise.registry import Component, Registry, default_registry
from arcwise.source import Source
from arcwise.stages import Stages

if TYPE_CHECKING:
    from arcwise.cli import Terminated, plugin_option, run_command
    from arcwise.events import (
        Backtrack,
        Cause,
        ClauseLearned,
        Decision,
        DomainChanged,
        Event,
        NetworkBuilt,
        RelationChanged,
        Revision,
        SolutionFound,
        WipeOut,
    )
else:

    def __getattr__(name: str) -> Any:
        """The command line and the events are imported on first use, as few runs need them."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        is_for_commands = name in ("Terminated", "plugin_option", "run_command")
        return getattr(import_module("arcwise.cli" if is_for_commands else "arcwise.events"), name)


__all__ = [
    "ABOVE", "AT_MOST", "BOUNDS", "DIFFERENT", "ENGINE_VERSION", "EQUAL", "FIXED", "LOWER",
    "MAX_BITSET", "MAX_VALUE", "OPERATORS", "REMOVED", "UPPER", "VALUES", "Backtrack", "Cause",
    "ClauseLearned", "CodedDomain", "Component", "Context", "Decision", "Definition",
    "DomainChanged", "Event", "Formula", "Function", "Holds", "Intension", "Literal",
    "NetworkBuilt", "Objective", "Operation", "PropagatorBase", "Registry", "RelationChanged",
    "Restriction", "Reversible", "ReversibleBitset", "ReversibleInts", "Revision", "SolutionFound",
    "Source", "SparseSet", "Stages", "Term", "Terminated", "ValueOrderBase", "VariableOrderBase",
    "WipeOut", "as_condition", "as_constraint", "as_integer", "bounds_of", "collector_paused",
    "default_registry", "domain_of", "evaluate", "get_include", "hinted_values", "hookimpl",
    "is_numeric", "join", "may_be_undefined", "options", "or_else", "plugin_option",
    "result_bounds", "run_command", "split", "suggest", "to_terms", "value_order", "variable_order",
    "variables_of", "with_counts",
]  # fmt: skip

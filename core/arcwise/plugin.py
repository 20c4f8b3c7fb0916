"""What plugin authors need beyond `arcwise` itself."""

from arcwise.errors import suggest
from arcwise.model.constraint import Definition, Intension, as_constraint, to_terms
from arcwise.model.domain import MAX_VALUE, as_integer
from arcwise.model.expression import (
    Function,
    Operation,
    Term,
    bounds_of,
    domain_of,
    evaluate,
    is_numeric,
    join,
    split,
    variables_of,
)
from arcwise.model.formula import Formula
from arcwise.model.operators import OPERATORS
from arcwise.model.problem import Objective
from arcwise.source import Source

__all__ = [
    "MAX_VALUE", "OPERATORS", "Definition", "Formula", "Function", "Intension", "Objective",
    "Operation", "Source", "Term", "as_constraint", "as_integer", "bounds_of", "domain_of",
    "evaluate", "is_numeric", "join", "split", "suggest", "to_terms", "variables_of",
]  # fmt: skip

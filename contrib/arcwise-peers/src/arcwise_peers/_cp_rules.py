"""The translation of each kind of constraint, by its name."""

from collections.abc import Callable
from typing import Any

from ._cp_terms import Terms

Rule = Callable[[Terms, Any], None]
RULES: dict[str, Rule] = {}


def rule(kind: str) -> Callable[[Rule], Rule]:
    return lambda function: RULES.setdefault(kind, function)

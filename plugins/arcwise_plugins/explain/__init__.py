"""Answers "why not?" and "what if?", with any complete pipeline."""

from arcwise_plugins.explain._chain import Step
from arcwise_plugins.explain._configurator import Configurator
from arcwise_plugins.explain._conflicts import Explanation, describe, explain, why_not
from arcwise_plugins.explain._distance import difference, diverse, nearest
from arcwise_plugins.explain._soft import Compromise, least_violation, soften

__all__ = [
    "Compromise", "Configurator", "Explanation", "Step", "describe", "difference", "diverse",
    "explain", "least_violation", "nearest", "soften", "why_not",
]  # fmt: skip

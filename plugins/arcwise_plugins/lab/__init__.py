"""Experiments: one file describes a comparison, or a space of pipelines to tune."""

from arcwise_plugins.lab._compare import Comparison, compare
from arcwise_plugins.lab._row import Row
from arcwise_plugins.lab.tuning._tune import Tuning, tune

__all__ = ["Comparison", "Row", "Tuning", "compare", "tune"]

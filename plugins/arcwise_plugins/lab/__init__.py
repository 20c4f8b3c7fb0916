"""Experiments: one file describes a comparison, and `compare` runs it and draws it."""

from arcwise_plugins.lab._compare import Comparison, compare
from arcwise_plugins.lab._row import Row

__all__ = ["Comparison", "Row", "compare"]

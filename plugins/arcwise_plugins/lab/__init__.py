"""Experiments: one file describes a comparison, and `compare` runs it and draws it."""

from arcwise_plugins.lab._compare import Comparison, compare

__all__ = ["Comparison", "compare"]

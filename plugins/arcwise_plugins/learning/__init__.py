"""Clause learning: the `lcg` search, and the activity order."""

from arcwise_plugins.learning.audit import reasons_so_far

__all__ = ["reasons_so_far"]

"""Constraints on the order of values and on the words they spell."""

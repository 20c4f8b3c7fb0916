"""Expressions, and the sums, clauses and functions that they come down to."""

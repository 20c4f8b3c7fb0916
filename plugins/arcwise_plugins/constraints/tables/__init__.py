"""Constraints given by their tuples."""

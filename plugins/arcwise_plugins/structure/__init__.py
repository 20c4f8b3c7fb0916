"""Algorithms that exploit the shape of the constraint graph."""

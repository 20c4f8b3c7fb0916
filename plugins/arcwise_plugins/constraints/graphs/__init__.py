"""Constraints on variables that point at positions."""

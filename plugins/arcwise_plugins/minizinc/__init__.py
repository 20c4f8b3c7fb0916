"""Arcwise as a back end of MiniZinc."""

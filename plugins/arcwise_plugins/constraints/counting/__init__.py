"""Constraints on how often values occur, and on what items add up to."""

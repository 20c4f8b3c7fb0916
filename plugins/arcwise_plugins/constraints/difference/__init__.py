"""Constraints that tell values apart, or count them."""

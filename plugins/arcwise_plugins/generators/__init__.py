"""Generators of problems. One has `generate(random, limits) -> Problem`, and perhaps options."""

from arcwise_plugins.generators._generate import generate

__all__ = ["generate"]

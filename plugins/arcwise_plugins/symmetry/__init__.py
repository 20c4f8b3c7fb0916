"""Reformulations that find cliques of differences and interchangeable values."""

"""Systematic search: the textbook algorithms, `mac`, and the parts that any strategy may use."""

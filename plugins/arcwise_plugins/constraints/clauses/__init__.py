"""Clauses over literals: the one store that models, restarts and learning all add to."""

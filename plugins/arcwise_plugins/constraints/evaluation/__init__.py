"""Testing tuples against an expression in machine integers."""

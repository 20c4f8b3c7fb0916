"""Other solvers as Arcwise strategies, so that one experiment puts them side by side."""

"""The DIMACS formats: graphs to colour, and plain or weighted formulas in clauses."""

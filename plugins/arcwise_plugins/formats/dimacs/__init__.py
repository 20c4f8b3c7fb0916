"""The DIMACS formats: graphs to colour, and formulas in conjunctive normal form."""

"""Feasibility jump: `search` is the algorithm, and `graph` the model that it moves on."""

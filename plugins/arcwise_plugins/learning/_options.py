"""The options of `lcg`."""

from typing import Any

from attrs import frozen

from arcwise.plugin import options


@frozen
class LcgOptions:
    propagator: Any = options.plugins("ac3bit", "propagator", "what to maintain at every node")
    variable: Any = options.plugin(
        None, "variable-order", "by default activity, by turns with other orders"
    )
    value: Any = options.plugin("annotated", "value-order", "which value to try first")
    save_values: bool = options.flag(
        True, "with activity, try first the best solution's value, or else the last one"
    )
    restarts: str = options.choice(
        "luby", ("none", "luby", "geometric"), "how the cutoff changes between restarts"
    )
    cutoff: int = options.integer(50, "conflicts before the first restart", minimum=1)
    growth: float = options.number(1.1, "the factor of geometric restarts", minimum=1.001)
    max_clauses: int = options.integer(
        100_000, "the most learned clauses to keep, besides those in use as reasons", minimum=1
    )
    tactics: Any = options.plugins((), "tactic", "who gets a share of the runs, when solving")
    delay: float = options.number(1, "scales how long the tactics that are costly to set up wait")
    tabulator: Any = options.plugin(
        "matrices(expressions=false)", "tabulator", "what merges constraints into relations"
    )

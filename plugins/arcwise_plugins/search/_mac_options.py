"""The options of `mac`."""

from typing import Any

from attrs import frozen

from arcwise.plugin import options
from arcwise_plugins.search.restarts import POLICIES


@frozen
class MacOptions:
    propagator: Any = options.plugins("ac3bit", "propagator", "what to maintain at every node")
    variable: Any = options.plugin("dom-wdeg", "variable-order", "which variable to branch on")
    value: Any = options.plugin("min", "value-order", "which value to try first")
    branching: str = options.choice(
        "binary",
        ("binary", "d-way", "split"),
        "x = v then x != v; one branch per value; or halves. A wide domain is always split",
    )
    restarts: str = options.choice("none", POLICIES, "how the cutoff changes between restarts")
    cutoff: int = options.integer(100, "failures before the first restart", minimum=1)
    growth: float = options.number(1.1, "the factor of geometric restarts", minimum=1.001)
    nogoods: bool = options.flag(True, "remember at each restart what has been refuted")
    last_conflict: int = options.integer(0, "how many culprits to retry first", maximum=64)
    last_conflict_runs: int = options.integer(
        0, "after this many restarts, stop retrying culprits; 0 never stops", minimum=0
    )
    save_solution: bool = options.flag(
        False, "when optimising, try the best solution's value first"
    )
    save_progress: bool = options.flag(
        False, "until there is a solution, try first the values of the last run's deepest node"
    )
    gallop: bool = options.flag(True, "while improvements come easily, aim ever further ahead")
    patience: int | None = options.integer(
        None, "steps before it hands over; up to six times as many if it is near the end", 1, 2**60
    )
    tabulator: Any = options.plugin(None, "tabulator", "what merges constraints into relations")

    def __attrs_post_init__(self) -> None:
        if self.restarts == "constant" and not self.nogoods:
            raise ValueError("constant restarts without nogoods might never end")

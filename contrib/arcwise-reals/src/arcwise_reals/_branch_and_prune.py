"""Branch and prune: Van Hentenryck, McAllester and Kapur, 1997."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from attrs import frozen

from arcwise import Network, Spec, Stopped
from arcwise.plugin import options
from arcwise_reals._enumeration import Enumeration
from arcwise_reals._minimum import Minimum, cost_of
from arcwise_reals._model import Reals
from arcwise_reals._program import Program
from arcwise_reals._system import System
from arcwise_reals._tree import Tree


class BranchAndPrune:
    """Splits real domains down to a precision, and gives the boxes proved to hold a solution."""

    complete = True
    optimises = True
    decodes = Reals

    @frozen
    class Options:
        propagator: tuple[Spec, ...] = options.plugins(
            (), "propagator", "such as box-consistency; real constraints have hc4 by default"
        )
        precision: float = options.number(1e-8, "the width at which a domain is no longer split")
        newton: bool = options.flag(True, "narrow by interval Newton, and prove roots with it")
        tolerance: float = options.number(
            1e-6, "how close the bounds on a real objective must come, as a share of it or of 1"
        )

    def __init__(self, options: Options) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[Any]]:
        with self.rooted(network) as (tree, cost):
            if cost is not None:
                yield from Minimum(tree, cost, self.options.tolerance).improvements()
                return
            tally: Counter[str] = Counter()
            for holds, values in Enumeration(tree).leaves():
                tally[holds] += 1
                network.context.report(boxes=dict(tally))
                if holds != "unknown":
                    yield values
                if holds in ("some", "all") and network.context.goal == "count":
                    break
            if tally["some"] or tally["all"]:
                raise Stopped("a box may hold more than one solution")
            if tally["unknown"]:
                raise Stopped(f"small boxes are left undecided: {tally['unknown']:,}")

    @contextmanager
    def rooted(self, network: Network) -> Iterator[tuple[Tree, Program | None]]:
        """The tree at its root, and the cost if there is one."""
        with network.scope():
            network.maintain(self.options.propagator)
            if not network.total_count:
                network.auxiliary([0])  # a node is made of domains
            system = System(network)
            cost = None if network.problem.objective is None else cost_of(network)
            network.propagate()
            yield Tree(network, system, self.options.precision, self.options.newton), cost

"""A second search, on a network of its own, that takes turns with the learner.

Where reasons are long, a search that learns nothing visits many times the nodes. Each of the two
takes up the other's solutions, and whichever finishes first settles the problem.
"""

from contextlib import closing
from typing import Any

from attrs import frozen

from arcwise import InputError
from arcwise.plugin import options
from arcwise_plugins.learning import Learner, Request, Runs

_ZEAL = 200
"""Times the cube of the part of its tree that a run covers: near the end, it gets most work."""


class Rival:
    """Gives turns to another strategy, and shares solutions with it."""

    trial_share = 0.2

    @frozen
    class Options:
        share: float = options.number(0.1, "its work, where plain search has 1")
        steps: int = options.integer(2 * 10**6, "the work of one turn", minimum=1)
        strategy: Any = options.plugin(
            "mac(variable=dom-cacd-rate, restarts=geometric, cutoff=30, save-solution=true)",
            "strategy",
            "one that has `in_slices`",
        )

    def __init__(self, options: Options) -> None:
        self.spec, self.steps = options.strategy, options.steps
        self.share = self.least_share = options.share

    def runs(self, learner: Learner) -> Runs:
        network, context = learner.network, learner.network.context
        strategy = context.create("strategy", self.spec)
        if not hasattr(strategy, "in_slices"):
            raise InputError(f"{self.spec.name} cannot pause, so it cannot be a rival; mac can")
        yield from learner.wait(learner.setup_work)  # about what it takes to set the rival up
        # Deeper than the learner's own scope, an outer strategy may have cut the problem down.
        problem = network.problem if network.depth == 1 else network.to_problem()
        make: Any = type(network)  # not `context.network`: observers follow one network at a time
        own = make(problem, context, getattr(strategy, "tabulator", None))
        own.best, own.incumbent = network.best, network.incumbent
        with closing(strategy.in_slices(own, self.steps)) as slices:
            unshared = None
            for found in () if own.failed else slices:
                unshared = found or unshared
                if found is None or learner.objective < 0:
                    self.share = self.least_share + _ZEAL * getattr(strategy, "coverage", 0) ** 3
                    yield Request(conflicts=0) if unshared is None else learner.adopt(unshared)
                    own.best, own.incumbent, unshared = network.best, network.incumbent, None
        if unshared is not None:
            yield learner.adopt(unshared)
        if strategy.complete:
            network.enforce(False)

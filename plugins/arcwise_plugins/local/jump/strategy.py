"""Feasibility jump as a strategy. `search` describes the algorithm."""

from collections.abc import Iterator

from attrs import frozen

from arcwise import Network, Stopped
from arcwise_plugins.local.jump.search import Search
from arcwise_plugins.local.settings import max_steps

_WORK_PER_TERM = 60  # between reports of a solution, which cost a check of every constraint


class FeasibilityJump:
    """Local search: jumps to the values that lessen weighted distances from the constraints."""

    complete = False
    optimises = True

    @frozen
    class Options:
        max_steps: int = max_steps(1_000_000)

    def __init__(self, options: Options) -> None:
        self.options = options

    def solutions(self, network: Network) -> Iterator[list[int]]:
        if network.failed:
            return
        # Earlier stages may have added nogoods.
        constraints = dict.fromkeys([*network.problem.constraints, *network.constraints])
        with network.scope():  # a conflict counter may allocate
            search = Search(network, constraints)
            if network.incumbent is not None:
                search.start_from(network.incumbent)
            if network.best is not None:
                search.demand(network.best)
            work = _WORK_PER_TERM * (1 + network.variable_count + len(constraints))
            while search.steps < self.options.max_steps and not search.is_hopeless:
                if (values := search.run(work, self.options.max_steps)) is not None:
                    yield values
        raise Stopped("local search has no move left" if search.is_hopeless else "step limit")

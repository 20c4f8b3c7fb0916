"""Large neighbourhood search: keep most of the best solution, and search the rest for a better.

Each step frees some variables and gives an inner strategy a few nodes. A neighbourhood grows
when it is exhausted and shrinks when the nodes run out, and those that pay are tried more
often. Steps that find nothing raise the budget, so in the end nothing is kept: only then, or
when propagation refutes the bound, is the best solution known to be optimal. Shaw, 1998.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from math import ceil
from random import Random
from typing import TYPE_CHECKING, Any

from attrs import frozen

from arcwise import InputError, Spec, Stopped
from arcwise.plugin import evaluate, options
from arcwise_plugins.local.neighbourhoods import Neighbourhood, neighbourhoods

if TYPE_CHECKING:
    from arcwise import Network

_SPARE_BYTES = 2**24
_BUDGET_GROWTH = 1.01


class _AlreadyPosted:
    """What the inner strategy maintains, since its propagators stay posted between steps."""

    covers = ("relations", "unary", "constraints")

    def subscribe(self, network: "Network") -> None:
        """Nothing needs to wake it."""

    def propagate(self, network: "Network") -> bool:
        return True


class LargeNeighbourhoodSearch:
    """Frees part of the best solution, and solves it again with an inner strategy."""

    complete = False
    optimises = True

    @frozen
    class Options:
        inner: Any = options.plugin(
            "mac(restarts=geometric, cutoff=30, last-conflict=2, save-solution=true)",
            "strategy",
            "what searches each neighbourhood",
        )
        free: float = options.number(
            0.2, "the share of the variables to free at first", minimum=0.001, maximum=1
        )
        step_nodes: int = options.integer(300, "the nodes of a step at first", minimum=1)
        max_steps: int | None = options.integer(None, "steps before it hands over")

    def __init__(self, options: Options) -> None:
        self.options = options

    def solutions(self, network: "Network") -> Iterator[Sequence[int]]:
        self.complete = False
        if network.problem.objective is None:
            inner = network.context.create("strategy", self.options.inner)
            yield from inner.solutions(network)
            self.complete = getattr(inner, "complete", False)
            return
        search = _Search(network, self.options)
        try:
            yield from search.improvements()
        finally:
            network.context.report(steps=search.steps)
        self.complete = True


class _Search:
    def __init__(self, network: "Network", settings: LargeNeighbourhoodSearch.Options) -> None:
        context, spec = network.context, settings.inner
        assert network.problem.objective is not None
        self.network, self.settings, self.objective = network, settings, network.problem.objective
        self.rng = Random(network.stats.draw(2**31))
        self.neighbourhoods = neighbourhoods(settings.free)
        self.best, self.incumbent = network.best, list(network.incumbent or ())
        self.steps, self.budget, self.proved = 0, float(settings.step_nodes), False
        plugin = context.lookup("strategy", spec)
        if hasattr(plugin, "plan"):
            raise InputError(f"lns needs a strategy that searches, and {spec.name} only plans")
        if getattr(plugin, "optimises", False) and "propagator" in options.fields_of(plugin):
            self.propagators, self.searched = context.options("strategy", spec).propagator, network
            spec = Spec(spec.use, {**spec.options, "propagator": _AlreadyPosted})
        else:  # it expects a network with nothing posted, so it gets one of its own
            self.propagators, self.searched = ("ac3bit",), context.network(network.to_problem())
        self.inner = context.create("strategy", spec)

    def improvements(self) -> Iterator[Sequence[int]]:
        """Ends only on a proof that there are no more."""
        network, stats = self.network, self.network.stats
        while not self.proved:
            with network.scope():  # what the steps allocate is given back when this ends
                goal = network.operand(self.objective.term)
                network.maintain(self.propagators)
                full, self.posted_variables = 2 * stats.memory + _SPARE_BYTES, network.total_count
                while not self.proved and stats.memory < full:
                    if self.demand_better(goal):
                        yield from self.step()
                    else:
                        self.proved = True

    def demand_better(self, goal: int) -> bool:
        if self.best is not None:
            if self.objective.minimize:
                self.network.set_max(goal, self.best - 1)
            else:
                self.network.set_min(goal, self.best + 1)
        return self.network.propagate()

    def step(self) -> Iterator[Sequence[int]]:
        network, before = self.network, self.best
        if not self.incumbent:
            self.proved = yield from self.search(None)
            if not self.proved and not self.incumbent:
                raise Stopped(f"{self.settings.inner.name} found no solution to improve on")
            return
        if self.steps == self.settings.max_steps:
            raise Stopped("step limit")
        self.steps += 1
        network.stats.poll()
        neighbourhood, pool = self.choose()
        depth, ranked = (
            network.depth,
            neighbourhood.rank(network, pool, self.incumbent, self.rng) if pool else [],
        )
        self.keep(ranked[ceil(neighbourhood.share * len(ranked)) :])
        whole = network.depth == depth
        exhausted = yield from self.search(ceil(self.budget))
        while network.depth > depth:
            network.pop()
        self.proved, improved = whole and exhausted, self.best != before
        neighbourhood.learn(improved, exhausted)
        if improved:
            self.budget = self.settings.step_nodes
        elif whole and not getattr(self.inner, "complete", False):
            raise Stopped(f"{self.settings.inner.name} is not a complete search")
        else:
            self.budget = min(self.budget * _BUDGET_GROWTH, 2.0**60)

    def choose(self) -> tuple[Neighbourhood, list[int]]:
        network: Any = self.network
        unfixed = [x for x in range(len(self.incumbent)) if network.size(x) > 1]
        own = [x for x in unfixed if x < network.variable_count]
        added = [x for x in unfixed[len(own) :] if network.is_decision(x)]
        usable = [one for one in self.neighbourhoods if added or not one.auxiliary]
        chosen = self.rng.choices(usable, [one.merit for one in usable])[0]
        return chosen, added if chosen.auxiliary else own

    def keep(self, variables: list[int]) -> None:
        """Give them their values in the best solution, but for those that rule out a better."""
        network, incumbent = self.network, self.incumbent
        for x in reversed(variables):
            if network.size(x) > 1 and network.contains(x, incumbent[x]):
                network.push()
                if not (network.fix(x, incumbent[x]) and network.propagate()):
                    network.pop()

    def search(self, nodes: int | None) -> Generator[Sequence[int], None, bool]:
        """Yield improvements within so many nodes, or else the first. True if none is left."""
        stats = self.network.stats
        end = stats.nodes + (2**61 if nodes is None else nodes)
        with closing(self.candidates()) as found:
            while True:
                outer = stats.node_limit
                stats.node_limit = min(outer, end)
                try:
                    solution = next(found, None)
                except Stopped:
                    if stats.nodes >= outer:
                        raise
                    stats.poll()
                    return False
                finally:
                    stats.node_limit = outer
                if solution is None:
                    return bool(getattr(self.inner, "complete", False))
                self.remember(solution)
                yield solution
                if nodes is None:
                    return False

    def candidates(self) -> Generator[Sequence[int], None, None]:
        network, searched = self.network, self.searched
        searched.best = self.best
        if searched is network:
            yield from self.inner.solutions(network)
            return
        while True:
            with searched.scope():
                for x in range(network.variable_count):
                    searched.set_min(x, network.min(x))
                    searched.set_max(x, network.max(x))
                best, searched.best = self.best, None
                searched.add(
                    self.objective.defined() if best is None else self.objective.better_than(best)
                )
                if searched.failed:
                    return
                found = iter(self.inner.solutions(searched))
                try:
                    solution = next(found, None)
                finally:
                    getattr(found, "close", lambda: None)()
            if solution is None:
                return
            yield solution

    def remember(self, solution: Sequence[int]) -> None:
        network = self.network
        values = {network.variable(x): network.decode(x, code) for x, code in enumerate(solution)}
        self.best, self.incumbent = evaluate(self.objective.term, values), list(solution)
        if self.searched is network:
            self.incumbent += map(network.min, range(len(solution), self.posted_variables))

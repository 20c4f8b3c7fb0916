"""The observer of ABT: it waits for silence, and then asks for another or a better solution."""

from collections.abc import Iterator

from arcwise import Network
from arcwise.plugin import evaluate

from . import _options
from ._abt import AbtAgent, Exclude, Impose, Nogood
from ._local import Start, Values
from ._sharing import Dealer, constraints_of
from ._society import Roster


class ABT:
    """Asynchronous backtracking: agents exchange values and nogoods."""

    complete = True
    optimises = True
    Options = _options.Options

    def __init__(self, options: _options.Options) -> None:
        self.options = options
        self.reproducible = options.transport == "simulation"

    def solutions(self, network: Network) -> Iterator[list[int]]:
        roster = Roster(network, self.options, ("ok", "nogood", "add_link"))
        dealer, constraints = Dealer(network), constraints_of(network)
        objective, count = network.problem.objective, network.variable_count
        if objective is not None and network.best is not None:
            constraints.append(objective.better_than(network.best))
        if (shares := dealer.deal(constraints)) is None:
            return
        orders: list[tuple[int, object]] = [(x, Start()) for x in range(count)]
        values: Values = {}
        found = 0
        with roster.society(map(AbtAgent, shares)) as society:
            while True:
                for x, report in society.run(orders):
                    if isinstance(report, Nogood):
                        return
                    values[x] = report.value
                solution = [values[x] for x in range(count)]
                if objective is None:
                    yield solution
                    if not count:
                        return
                    found += 1
                    what = "abt's record of the solutions found"
                    network.context.limits.require("memory", found * (100 + 8 * count), what)
                    orders = [(count - 1, Exclude(tuple(solution)))]
                    continue
                if (score := evaluate(objective.term, dealer.decoded(values))) is None:
                    demand = objective.defined()
                else:
                    yield solution
                    demand = objective.better_than(score)
                if not (rule := dealer.rule(demand)).scope:
                    return
                orders = [(max(rule.scope), Impose(rule))]

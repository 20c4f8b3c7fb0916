"""The observer of DPOP: it starts each phase, and refuses tables that would not fit."""

from collections.abc import Iterator
from math import prod

from arcwise import Constraint, Domain, Network, Variable
from arcwise.plugin import variables_of

from . import _options
from ._dpop import DpopAgent, Go, Pick, Picked, Util
from ._local import LocalProblem, Start, Values
from ._pseudo_tree import Placed, Token
from ._sharing import Dealer, constraints_of, narrowed
from ._society import Roster, Society
from ._sums import Equation, Sum, defining_equation, terms_of, total

_KINDS = ("dfs", "util", "value")
_ROW_BYTES = 96
"""Two lists' cells, and the two integers in them."""


class DPOP:
    """Dynamic programming on a pseudo-tree: agents exchange tables, then values."""

    complete = True
    optimises = True
    Options = _options.Options

    def __init__(self, options: _options.Options) -> None:
        self.options = options
        self.reproducible = options.transport == "simulation"

    def counts(self, network: Network) -> Iterator[int]:
        yield _Observer(network, self.options).count()

    def solutions(self, network: Network) -> Iterator[list[int]]:
        observer = _Observer(network, self.options)
        if (objective := network.problem.objective) is None:
            yield from observer.solutions()
        elif (
            best := observer.optimum(1 if objective.minimize else -1, objective.term)
        ) is not None:
            yield [best[x] for x in range(network.variable_count)]


class _Observer:
    def __init__(self, network: Network, options: _options.Options) -> None:
        self.network, self.roster = network, Roster(network, options, _KINDS)
        self.dealer, self.constraints = Dealer(network), constraints_of(network)
        self.picked: dict[int, Picked] = {}
        self.top_down: list[int] = []

    def count(self) -> int:
        if (shares := self.dealer.deal(self.constraints)) is None:
            return 0
        with self.roster.society(DpopAgent(share, counting=True) for share in shares) as society:
            return prod(root or 0 for root in self._run(society, shares, counting=True))

    def solutions(self) -> Iterator[list[int]]:
        """Like an odometer: the last agent that has another value takes it, with no dead end."""
        if (shares := self.dealer.deal(self.constraints)) is None:
            return
        with self.roster.society(DpopAgent(share, counting=False) for share in shares) as society:
            if None in self._run(society, shares, counting=False):
                return
            while True:
                yield [self.picked[x].value for x in range(len(shares))]
                orders = []
                for x in reversed(self.top_down):
                    if not self.picked[x].is_last:
                        orders.append((x, Pick(self.picked[x].place + 1)))
                        break
                    if self.picked[x].place:
                        orders.append((x, Pick(0)))
                else:
                    return
                self.network.stats.add_nodes(1)
                self.picked.update(society.run(orders))

    def optimum(self, sign: int, objective: object) -> Values | None:
        costs = terms_of([(sign, objective)])
        varying = [(weight, term) for weight, term in costs if variables_of([term])]
        if len(varying) == 1 and isinstance(varying[0][1], Variable):
            weight, variable = varying[0]
            if weight and (equation := defining_equation(variable, self.constraints)):
                is_settled, best = self._optimum_through(equation, minimize=weight > 0)
                if is_settled:
                    return best
        return self._least(costs, self.constraints)

    def _optimum_through(self, equation: Equation, minimize: bool) -> tuple[bool, Values | None]:
        """Optimise the sum that defines a variable, leaving the variable out.

        That relaxes the problem. It settles it if the variable can take the value that results,
        or can only take better ones.
        """
        variable, x = equation.variable, self.network.number(equation.variable)
        own = [c for c in self.constraints if any(y is variable for y in c.scope)]
        if not (runs := narrowed(self.network, x, own)):
            return True, None
        sign = -1 if (equation.weight > 0) == minimize else 1
        costs, dropped = [(sign * weight, term) for weight, term in equation.rest], set(own)
        best = self._least(costs, [c for c in self.constraints if c not in dropped], without=x)
        if best is None or (rest := total(equation.rest, self.dealer.decoded(best))) is None:
            return True, None
        best[x], domain = -rest // equation.weight, Domain.from_intervals(runs)
        if best[x] not in domain:
            low, high = domain.bounds
            return (best[x] > high if minimize else best[x] < low), None
        values = self.dealer.decoded(best)
        return all(constraint.satisfied_by(values) for constraint in own), best

    def _least(
        self, costs: Sum, constraints: list[Constraint], without: int | None = None
    ) -> Values | None:
        if total([cost for cost in costs if not variables_of([cost[1]])], {}) is None:
            return None
        if (shares := self.dealer.deal(constraints, costs, without)) is None:
            return None
        with self.roster.society(DpopAgent(share, counting=False) for share in shares) as society:
            if None in self._run(society, shares, counting=False):
                return None
        return {x: picked.value for x, picked in self.picked.items()}

    def _run(
        self, society: Society, shares: list[LocalProblem], counting: bool
    ) -> list[int | None]:
        """The three phases. Returns the cost or the count of each connected part."""
        hellos = dict(society.run((share.variable, Start()) for share in shares))
        placed: dict[int, Placed] = {}
        for root in sorted(hellos, key=lambda x: (-hellos[x].degree, x)):
            if root not in placed:
                placed.update(society.run([(root, Token(0))]))
        self._require_room(shares, placed, counting)
        self.top_down, roots = sorted(placed, key=lambda x: (placed[x].depth, x)), []
        for x, report in society.run((x, Go()) for x in self.top_down):
            if isinstance(report, Util):
                roots += report.table
            else:
                self.picked[x] = report
        return roots

    def _require_room(
        self, shares: list[LocalProblem], placed: dict[int, Placed], counting: bool
    ) -> None:
        rows = {x: prod(place.separator_sizes) for x, place in placed.items()}
        largest = max(rows.values(), default=0)
        width = max((len(place.separator_sizes) for place in placed.values()), default=0)
        size = sum(rows[s.variable] * (_ROW_BYTES + len(s.domain) // 7) for s in shares)
        if counting:  # a count may have as many bits as the search space
            size += largest * sum(len(share.domain).bit_length() for share in shares) // 7
        context = self.network.context
        what = f"dpop, on a pseudo-tree of width {width},"
        context.limits.require("memory", size, what, "use abt")
        context.report(width=width, largest_table=largest)

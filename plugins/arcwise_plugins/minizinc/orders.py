"""The orders that follow a model's search annotations.

`problem.notes["search"]` lists phases, each the names of its variables, how to pick among them
and how to branch. A phase starts when the one before has nothing open. Variables in no phase
come last, by dom/wdeg.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    SparseSet,
    Value,
    ValueOrder,
    Var,
    VariableOrder,
    Vector,
    variable_order,
)

from arcwise_plugins.minizinc.annotated import splits
from arcwise_plugins.search.chooser import halves

INPUT_ORDER = cython.declare(Int, 0)
FIRST_FAIL = cython.declare(Int, 1)
ANTI_FIRST_FAIL = cython.declare(Int, 2)
SMALLEST = cython.declare(Int, 3)
LARGEST = cython.declare(Int, 4)
OCCURRENCE = cython.declare(Int, 5)
MOST_CONSTRAINED = cython.declare(Int, 6)
MAX_REGRET = cython.declare(Int, 7)
DOM_W_DEG = cython.declare(Int, 8)
PICKS = {
    "input_order": INPUT_ORDER,
    "first_fail": FIRST_FAIL,
    "anti_first_fail": ANTI_FIRST_FAIL,
    "smallest": SMALLEST,
    "largest": LARGEST,
    "occurrence": OCCURRENCE,
    "most_constrained": MOST_CONSTRAINED,
    "max_regret": MAX_REGRET,
    "dom_w_deg": DOM_W_DEG,
}

MIN = cython.declare(Int, 0)
MAX = cython.declare(Int, 1)
MEDIAN = cython.declare(Int, 2)
MIDDLE = cython.declare(Int, 3)
RANDOM = cython.declare(Int, 4)
EITHER_END = cython.declare(Int, 5)
BRANCHES = {
    "indomain_min": MIN,
    "indomain_max": MAX,
    "indomain_median": MEDIAN,
    "indomain_middle": MIDDLE,
    "indomain_random": RANDOM,
    "indomain_split": MIN,
    "indomain_reverse_split": MAX,
    "indomain_split_random": EITHER_END,
    "indomain_interval": MIN,
}


@cython.cfunc
def numbers(network: Network, names: Any) -> list[int]:
    """The variables of these names, less any that a reformulation took away."""
    problem, found = network.problem, []
    for name in names:
        if name in problem:
            found.append(network.number(problem[name]))
    return found


@cython.cclass
class AnnotatedVariables(VariableOrder):
    """As the model's search annotations say, then by dom/wdeg."""

    members: Vector  # the variables of all phases, end to end
    picks: Vector  # for each member: its phase's way of picking,
    ends: Vector  # the end of its phase,
    pursued: Vector  # and whether halving must go on until it has one value
    first_open: Cells  # reversible: no earlier member is a candidate
    current: Cells  # reversible: the variable being halved, or -1
    degrees: Cells
    failures: Cells
    others: VariableOrder

    @cython.ccall
    def setup(self, network: Network) -> None:
        halving = splits(network.problem)
        for names, pick, branch in network.problem.notes.get("search", ()):
            phase = numbers(network, names)
            end = self.members.size + len(phase)
            by_value = not halves(branch)
            for x in phase:
                network.append(cython.address(self.members), x)
                network.append(cython.address(self.picks), PICKS[pick])
                network.append(cython.address(self.ends), end)
                halved = halving or network.is_wide(x)
                network.append(cython.address(self.pursued), by_value and halved)
        self.first_open, self.current = network.allocate(1), network.allocate(1)
        self.current[0] = -1
        self.degrees = network.allocate(network.variable_count)
        self.failures = network.allocate(network.variable_count)
        for y in range(network.variable_count):
            self.degrees[y] = network.domains[y].degree + len(network.constraint_numbers(y))
        self.others = variable_order(network, "dom-wdeg")

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        if self.current[0] >= 0 and candidates.has(self.current[0]):
            return self.current[0]
        members, best = self.members.items, self.first_open[0]
        while best < self.members.size and not candidates.has(members[best]):
            best += 1
        network.trail.write(self.first_open, best)
        if best == self.members.size:
            return self.others.select(network, candidates)
        pick, end = self.picks.items[best], self.ends.items[best]
        if pick != INPUT_ORDER:
            network.stats.tick(end - best)
            for i in range(best + 1, end):
                if candidates.has(members[i]) and self.beats(
                    network, pick, members[i], members[best]
                ):
                    best = i
        if self.pursued.items[best]:
            network.trail.write(self.current, members[best])
        return members[best]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def beats(self, network: Network, pick: Int, x: Var, y: Var) -> cython.bint:
        a, b = network.domains + x, network.domains + y
        if pick == FIRST_FAIL or (pick == MOST_CONSTRAINED and a.size != b.size):
            return a.size < b.size
        if pick == ANTI_FIRST_FAIL:
            return a.size > b.size
        if pick == SMALLEST:
            return a.min < b.min
        if pick == LARGEST:
            return a.max > b.max
        if pick == MAX_REGRET:
            return regret(network, x) > regret(network, y)
        if pick == DOM_W_DEG:
            mine = cython.cast(cython.double, a.size) * (self.degrees[y] + self.failures[y])
            return mine < cython.cast(cython.double, b.size) * (self.degrees[x] + self.failures[x])
        return self.degrees[x] > self.degrees[y]

    @cython.ccall
    def conflict(self, network: Network) -> None:
        self.others.conflict(network)
        if network.revising >= 0:
            self.failures[network.arcs[network.revising].source] += 1
            self.failures[network.arcs[network.revising].target] += 1
            return
        for i in range(network.suspect_count):
            if network.suspects[i] < network.variable_count:
                self.failures[network.suspects[i]] += 1

    @cython.ccall
    def restarted(self, network: Network) -> None:
        self.current[0] = -1
        self.others.restarted(network)


@cython.cfunc
def regret(network: Network, x: Var) -> Value:
    domain = network.domains + x
    return network.next_value(x, domain.min) - domain.min if domain.size > 1 else 0


@cython.cclass
class AnnotatedValues(ValueOrder):
    """As the model's search annotations say; else the least, or the objective's best."""

    branches: Cells  # by variable
    hints: dict[int, int]
    aim: Cells  # reversible: a variable and the value that halving its domain is heading for

    @cython.ccall
    def setup(self, network: Network) -> None:
        problem = network.problem
        self.branches, self.aim = network.allocate(network.variable_count), network.allocate(2)
        self.aim[0] = -1
        objective = problem.objective
        if objective is not None and not objective.minimize and hasattr(objective.term, "name"):
            self.branches[network.number(objective.term)] = MAX
        for names, _, branch in problem.notes.get("search", ())[::-1]:
            for x in numbers(network, names):
                self.branches[x] = BRANCHES[branch]
        self.hints = {}
        for name, value in problem.notes.get("warm_start", {}).items():
            if name in problem and value in problem[name].domain:
                self.hints[network.number(problem[name])] = value

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        if self.hints and x in self.hints and network.contains(x, self.hints[x]):
            return self.hints[x]
        domain = network.domains + x
        branch = self.branches[x] if x < network.variable_count else MIN
        if branch == MIN:
            return domain.min
        if branch == MAX:
            return domain.max
        if branch == EITHER_END:
            return domain.max if network.stats.draw(2) else domain.min
        if self.aim[0] != x or not network.contains(x, self.aim[1]):
            if branch == MIDDLE:
                aim = middle(network, x)
            elif branch == MEDIAN:
                aim = ranked(network, x, (domain.size - 1) >> 1)
            else:
                aim = ranked(network, x, network.stats.draw(domain.size))
            network.trail.write(self.aim, x)
            network.trail.write(self.aim + 1, aim)
        return self.aim[1]


@cython.cfunc
def middle(network: Network, x: Var) -> Value:
    """The value nearest the mean of the bounds; the lesser of two that are as near."""
    domain = network.domains + x
    if domain.size == 1:
        return domain.min
    mean = domain.min + ((domain.max - domain.min) >> 1)
    below, above = network.previous_value(x, mean + 1), network.next_value(x, mean)
    return below if below - domain.min >= domain.max - above else above


@cython.cfunc
def ranked(network: Network, x: Var, rank: Int) -> Value:
    """The value that has `rank` others below it."""
    value = network.domains[x].min
    if network.is_wide(x):
        for low, high in network.intervals(x):
            value = low + rank
            if value <= high:
                break
            rank -= high - low + 1
        return value
    for _ in range(rank):
        value = network.next_value(x, value)
    return value

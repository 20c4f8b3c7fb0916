"""Nodes that keep a state of their own: the base class, and those that ask Python."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Network, Value
from cython.cimports.arcwise_plugins.local.jump.graph import Graph
from cython.cimports.arcwise_plugins.local.jump.nodes import MEASURED, zeroed

from arcwise import Variable

_MOST_COUNTED = 10**15


class Measure:
    """Adds itself to the graph. A place is an index into its operands, which start as 0."""

    def __init__(self, graph: Graph, operands: list[Any]) -> None:
        self.stats, self.arity, self.work = graph.network.stats, len(operands), 0
        self.memory: list[Any] = []
        self.values = zeroed(self.memory, self.arity)
        self.node = graph.operation(MEASURED, operands, 0, _MOST_COUNTED)
        graph.nodes[self.node].data = len(graph.measures)
        graph.measures.append(self)
        self.stats.tick(300)

    def assign(self, place: Int, value: Value) -> cython.int:
        self.values[place] = value
        return 0

    def measure(self) -> Int:
        """For a constraint, how far it is from holding: 0 exactly when it does."""
        raise NotImplementedError

    def blames(self, place: Int) -> cython.bint:
        """Whether another value at this place might lessen the violation."""
        return True

    def suggest(self, place: Int) -> Value:
        """A value worth trying, or the present one."""
        return self.values[place]

    def holder(self, value: Value) -> Int:
        """The one place that has this value and would do well to swap it, or -1."""
        return -1


@cython.final
@cython.cclass
class Evaluated(Measure):
    """Any function of an assignment to some variables."""

    network: Network
    variables: Any
    numbers: list[Any]
    function: Any

    def __init__(
        self, graph: Graph, variables: Sequence[Variable], function: Callable[[Any], int]
    ) -> None:
        self.network, self.variables, self.function = graph.network, variables, function
        self.numbers = [graph.network.number(variable) for variable in variables]
        Measure.__init__(self, graph, self.numbers)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        self.work += 2000 + 200 * self.arity
        self.stats.poll()  # there is no telling how long a user's function takes
        assignment = {}
        for i in range(self.arity):
            assignment[self.variables[i]] = self.network.decode(self.numbers[i], self.values[i])
        value: Int = self.function(assignment)
        return value


@cython.final
@cython.cclass
class Counted(Measure):
    """The conflicts that a `ConflictCounter` finds."""

    counter: Any

    def __init__(self, graph: Graph, variables: Sequence[Variable], counter: Any) -> None:
        numbers = [graph.network.number(variable) for variable in variables]
        Measure.__init__(self, graph, numbers)
        self.counter = counter
        for place, x in enumerate(numbers):
            self.assign(place, graph.network.min(x))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def assign(self, place: Int, value: Value) -> cython.int:
        self.counter.assign(place, value)
        self.values[place] = value
        self.work += 1000
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        self.work += 2000
        count: Int = min(self.counter.count_if(0, self.values[0]), _MOST_COUNTED)
        return count

"""The objective as one more root: by how much its loss exceeds what is allowed.

The loss is the objective's value, negated if it is maximised.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int
from cython.cimports.arcwise_plugins.local.jump.measures import Measure
from cython.cimports.arcwise_plugins.local.jump.nodes import SUM, push
from cython.cimports.arcwise_plugins.local.jump.state import State
from cython.cimports.arcwise_plugins.local.jump.terms import Terms

from arcwise.plugin import Objective, evaluate, variables_of
from arcwise_plugins.local.jump.measures import Evaluated


class Goal:
    def __init__(self, terms: Terms, objective: Objective) -> None:
        graph = self._graph = terms.graph
        self._term, self.sign = objective.term, 1 if objective.minimize else -1
        self.to_beat: Any = None
        try:
            node = terms.node(objective.term)
            graph.begin(0)
            graph.term(node, self.sign)
            graph.goal = graph.total(SUM, True)
            root = graph.nodes + graph.goal
            self._low, self._high, self._allowed = root.low, root.high, root.high
            root.constant -= root.high
            root.low, root.high = root.low - root.high, root.high - root.low + 1
        except (NotImplementedError, OverflowError):
            measure: Measure = Evaluated(graph, variables_of([objective.term]), self._falls_short)
            graph.goal = measure.node
        push(cython.address(graph.roots), graph.goal)

    def _falls_short(self, assignment: Any) -> int:
        value = evaluate(self._term, assignment)
        if value is None:
            return 1
        return 0 if self.to_beat is None or self.sign * value < self.to_beat else 1

    def loss(self) -> Any:
        graph, network = self._graph, self._graph.network
        if graph.nodes[graph.goal].kind == SUM:
            return self._allowed + graph.nodes[graph.goal].value
        assignment = {}
        for variable in variables_of([self._term]):
            x = network.number(variable)
            assignment[variable] = network.decode(x, graph.nodes[x].value)
        return self.sign * evaluate(self._term, assignment)

    def is_out_of_reach(self) -> cython.bint:
        return self._low is not None and self._allowed < self._low

    def demand(self, state: State, loss: Any) -> cython.int:
        """From now on, only a smaller loss will do."""
        self.to_beat, root = loss, self._graph.nodes + self._graph.goal
        if root.kind != SUM:
            return state.recompute()
        allowed: Any = max(self._low - 1, min(loss - 1, self._high))
        step: Int = self._allowed - allowed
        self._allowed = allowed
        root.constant += step
        root.value = root.total = root.total + step
        if not state.is_torn:
            state.file(self._graph.goal)
        return 0

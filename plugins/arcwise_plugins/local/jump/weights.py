"""The weights of the roots.

A violation is weighed in units of what one move usually changes it by, so that large coefficients
give a constraint no advantage. Old bumps decay as the new ones grow, as activities do in VSIDS.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int
from cython.cimports.arcwise_plugins.local.jump.graph import Graph
from cython.cimports.arcwise_plugins.local.jump.nodes import (
    DEFINED,
    DISTANCE,
    ELEMENT,
    FREE,
    GREATEST,
    LEAST,
    LOOKUP,
    PRODUCT,
    SUM,
    Reals,
    magnitude,
    zeroed,
)
from cython.cimports.libc.math import INFINITY

HEAVIEST = cython.declare(cython.double, 1e30)


class Weights:
    def __init__(self, graph: Graph) -> None:
        self._graph, self.growth, self.increment = graph, 1.0, 1.0
        self._memory: list[Any] = []
        self._scales = cython.cast(Reals, zeroed(self._memory, graph.size))
        for rank in range(graph.order.size):
            node = graph.nodes + graph.order.items[rank]
            scale: cython.double = 0
            if node.kind in (LEAST, GREATEST):
                scale = INFINITY
                for i in range(node.first, node.first + node.count):
                    scale = min(scale, self._scales[graph.inputs.items[i]])
            elif SUM <= node.kind <= DISTANCE or node.kind == DEFINED:
                for i in range(node.first, node.first + node.count):
                    factor = magnitude(graph.factors.items[i])
                    scale += factor * self._scales[graph.inputs.items[i]] / node.count
            elif node.kind in (FREE, LOOKUP, ELEMENT, PRODUCT):
                scale = (node.high - node.low) / 8.0
            self._scales[graph.order.items[rank]] = max(1.0, min(scale, 1e18))

    def reset(self) -> cython.void:
        """One bump for each constraint, and none for the objective."""
        graph = self._graph
        self.increment = 1.0
        for i in range(graph.roots.size):
            root: Int = graph.roots.items[i]
            graph.nodes[root].weight = 0
            if graph.nodes[root].is_root and root != graph.goal:
                self.bump(root)

    def bump(self, root: Int) -> cython.void:
        self._graph.nodes[root].weight += self.increment / self._scales[root]

    def decay(self) -> cython.void:
        graph = self._graph
        self.increment *= self.growth
        if self.increment > HEAVIEST:
            self.increment /= HEAVIEST
            for i in range(graph.roots.size):
                root = graph.nodes + graph.roots.items[i]
                root.weight /= HEAVIEST

"""The strongly connected components of a graph whose rows are bitsets.

Tarjan's depth-first search with sets in place of low links: a node closes a component when
nothing below it has an arc to a node that was stacked before it. Time O(n^2 / 64).
"""

from typing import TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Words,
    clear_bit,
    intersects,
    lowest_bit,
    next_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.inline import first_common, new_words

if not cython.compiled:  # declared in the .pxd
    Rows: TypeAlias = cython.pointer[Words]


class Components:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers

        def component_of(self, node: int) -> Words: ...

    def __init__(self, network: Network, nodes: Int, most_visited: Int) -> None:
        self.words = words = words_for(nodes)
        self.rows = cython.cast(Rows, network.allocate(nodes))
        self.numbers = network.allocate(nodes)
        self.unvisited, self.stacked = new_words(network, words), new_words(network, words)
        self.path, self.count = network.allocate(most_visited), 0
        self.members = new_words(network, most_visited * words)
        self.earlier = new_words(network, most_visited * words)
        self.reach = new_words(network, most_visited * words)

    def find(self) -> cython.int:
        words, stacked, unvisited = self.words, self.stacked, self.unvisited
        depth, self.count = -1, 0
        while True:
            if depth < 0:
                node = next_bit(unvisited, words, -1)
                if node < 0:
                    return 0
            else:
                node = first_common(self.rows[self.path[depth]], unvisited, words)
            if node >= 0:
                depth += 1
                self.path[depth] = node
                for w in range(words):
                    self.earlier[depth * words + w] = stacked[w]
                    self.reach[depth * words + w] = self.rows[node][w]
                clear_bit(unvisited, node)
                set_bit(stacked, node)
                continue
            earlier, reach = self.earlier + depth * words, self.reach + depth * words
            depth -= 1
            if intersects(reach, earlier, words):
                for w in range(words):
                    self.reach[depth * words + w] |= reach[w]
                continue
            for w in range(words):
                self.members[self.count * words + w] = closed = stacked[w] & ~earlier[w]
                stacked[w] = earlier[w]
                while closed:
                    self.numbers[(w << 6) + lowest_bit(closed)] = self.count
                    closed &= closed - 1
            self.count += 1

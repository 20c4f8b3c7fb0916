"""The values that a local search tries for a variable: all of them, or a sample if it is wide."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Value, Var, has_position, highest_bit
from cython.cimports.arcwise_plugins.local.counter import Counter
from cython.cimports.arcwise_plugins.local.table import ConflictTable


class Choices:
    def __init__(self, table: ConflictTable, sample: Int) -> None:
        self.network, self.table, self.sample = table.network, table, sample

    def count(self, x: Var) -> Int:
        domain = self.network.domains + x
        return domain.size if domain.bits != cython.NULL else min(domain.size, self.sample)

    def after(self, x: Var, previous: Value) -> Value:
        """The next value to try. For the first, `previous` is below the domain."""
        if self.count(x) < self.network.domains[x].size:
            return self.random(x)
        return self.network.next_value(x, previous)

    def random(self, x: Var) -> Value:
        """A value other than the present one, for a movable variable."""
        network, table, domain = self.network, self.table, self.network.domains + x
        present = table.values[x] if table.assigned[x] else domain.max + 1
        while domain.bits != cython.NULL:
            a = network.stats.draw(domain.capacity)
            if has_position(domain, a) and domain.values[a] != present:
                return domain.values[a]
        value = network.next_value(x, self._guess(x) - 1)
        if value != present:
            return value
        if value == domain.max or (value > domain.min and network.stats.draw(2)):
            return network.previous_value(x, value)
        return network.next_value(x, value)

    def _guess(self, x: Var) -> Value:
        """Within the bounds: a constraint's suggestion, a step of any scale, or any integer."""
        table, stats, domain = self.table, self.network.stats, self.network.domains + x
        first, links = table.first_link[x], table.first_link[x + 1] - table.first_link[x]
        if links and stats.draw(2):
            turn = stats.draw(links)
            for i in range(links):
                link = first + (turn + i) % links
                counter = cython.cast(Counter, table.parts[table.link_parts[link]].counter)
                hint: Any = counter.suggest(table.link_places[link])
                if hint is not None and domain.min <= hint <= domain.max:
                    value: Value = hint
                    return value
        if table.assigned[x] and stats.draw(2):
            scale = cython.cast(Int, 1) << stats.draw(highest_bit(domain.max - domain.min) + 1)
            step = (1 + stats.draw(scale)) * (2 * stats.draw(2) - 1)
            return table.values[x] + max(
                domain.min - table.values[x], min(step, domain.max - table.values[x])
            )
        return domain.min + stats.draw(domain.max - domain.min + 1)

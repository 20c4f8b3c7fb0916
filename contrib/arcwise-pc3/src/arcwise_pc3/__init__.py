"""PC-3 as it is usually taught. It is UNSOUND: it loses solutions.

It counts, for each allowed pair and each third variable, the values that go with the pair, as
AC-4 counts supports. When a count reaches zero it deletes both values of the pair, where only
the pair may go. Time O(n^3 d^3). Mohr and Henderson, 1986; Han and Lee's correction is `pc4`.
"""

import warnings
from collections import defaultdict
from itertools import combinations, product

from arcwise import ArcwiseWarning, Network


class PC3:
    """UNSOUND, for teaching: deletes both values of a pair that a third variable does not fit."""

    priority = 16
    idempotent = True

    def subscribe(self, network: Network) -> None:
        warnings.warn("pc3 is unsound: it may lose solutions", ArcwiseWarning, stacklevel=1)
        network.watch_domains()
        network.watch_relations()

    def propagate(self, network: Network) -> bool:
        variables = [x for x in range(network.variable_count) if not network.is_wide(x)]
        counters = {}
        supported_by = defaultdict(list)
        for i, j in combinations(variables, 2):
            # A variable that is next to neither fits every pair.
            thirds = sorted({*network.neighbours(i), *network.neighbours(j)} - {i, j})
            for (b, c), k in product(network.pairs(i, j), thirds):
                supports = supports_of(network, i, b, j, c, k)
                counters[i, b, j, c, k] = len(supports)
                for d in supports:
                    supported_by[k, d].append((i, b, j, c, k))
        unsupported = [path for path, count in counters.items() if count == 0]
        while unsupported:
            i, b, j, c, _ = unsupported.pop()
            if not (network.contains(i, b) and network.contains(j, c)):
                continue
            # The error: all that is justified here is network.forbid(i, b, j, c).
            for x, value in ((i, b), (j, c)):
                if not network.remove(x, value):
                    return False
                for path in supported_by[x, value]:
                    counters[path] -= 1
                    if counters[path] == 0:
                        unsupported.append(path)
        return True


def supports_of(network: Network, i: int, b: int, j: int, c: int, k: int) -> list[int]:
    return [
        d
        for d in network.values(k)
        if network.compatible(i, b, k, d) and network.compatible(k, d, j, c)
    ]

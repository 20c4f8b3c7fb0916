"""Neighbourhood inverse consistency: each value extends to all its variable's neighbours at once.

A value stays only if the network induced by its variable and that variable's neighbours has a
solution with it. A change can affect only the neighbours of the variable that changed.
The search is exponential in the degree. Freuder and Elfe, 1996.
"""

from arcwise import Network


class NIC:
    """Neighbourhood inverse consistency."""

    enforces = "maxrpc"
    covers = ("relations",)
    priority = 16

    def subscribe(self, network: Network) -> None:
        self.network = network
        self.doubted = set(range(network.variable_count))
        network.watch_domains()
        network.watch_relations()

    def domain_changed(self, x: int) -> None:
        self.doubted.update(self.network.neighbours(x))

    def relation_changed(self, x: int, y: int) -> None:
        self.doubted.update([x, *self.network.neighbours(x)])

    def edge_added(self, x: int, y: int) -> None:
        self.doubted.update([x, y])

    def abandon(self) -> None:
        self.doubted.clear()

    def propagate(self, network: Network) -> bool:
        while self.doubted:
            x = self.doubted.pop()
            around = sorted(network.neighbours(x), key=network.size)
            for v in network.values(x) if around else ():
                if not extends(network, x, v, around) and not network.remove(x, v):
                    return False
        return True


def extends(network: Network, x: int, v: int, around: list[int]) -> bool:
    """Whether x = v is part of a solution on x and `around`, by backtracking."""
    stack = [[(x, v)]]
    while stack:
        chosen = stack.pop()
        if len(chosen) > len(around):
            return True
        y = around[len(chosen) - 1]
        for w in network.values(y):
            if all(network.compatible(z, u, y, w) for z, u in chosen):
                stack.append([*chosen, (y, w)])
    return False

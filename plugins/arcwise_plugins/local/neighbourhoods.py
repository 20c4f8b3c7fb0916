"""Which variables to free. Each way ranks a pool of them, the first to be freed first."""

from collections.abc import Callable, Sequence
from random import Random
from typing import TYPE_CHECKING

from attrs import define

if TYPE_CHECKING:
    from arcwise import Network

Ranking = Callable[["Network", list[int], Sequence[int], Random], list[int]]


def at_random(network: "Network", pool: list[int], best: Sequence[int], rng: Random) -> list[int]:
    return rng.sample(pool, len(pool))


def in_a_row(network: "Network", pool: list[int], best: Sequence[int], rng: Random) -> list[int]:
    start = rng.randrange(len(pool))
    return pool[start:] + pool[:start]


def near_in_value(
    network: "Network", pool: list[int], best: Sequence[int], rng: Random
) -> list[int]:
    """In a schedule, a window of time; in a packing, a few bins."""
    shuffled = at_random(network, pool, best, rng)
    centre = best[shuffled[0]]
    return sorted(shuffled, key=lambda x: abs(best[x] - centre))


def connected(network: "Network", pool: list[int], best: Sequence[int], rng: Random) -> list[int]:
    """Outwards from one variable, along the constraints."""
    left, followed = dict.fromkeys(at_random(network, pool, best, rng)), set()
    ranked: list[int] = []
    for done in range(len(pool)):
        if done == len(ranked):
            ranked.append(left.popitem()[0])
        around = network.neighbours(ranked[done])
        for number in network.constraints_on(ranked[done]):
            if number not in followed:
                followed.add(number)
                around += map(network.number, network.constraints[number].scope)
        fresh = [x for x in dict.fromkeys(around) if x in left]
        rng.shuffle(fresh)
        for x in fresh:
            del left[x]
        ranked += fresh
        if not left:
            break
    return ranked


@define
class Neighbourhood:
    """A way to rank, with what has been learned of it."""

    rank: Ranking
    auxiliary: bool
    """Whether it keeps auxiliaries, such as the order of tasks, in place of the problem's own."""
    share: float
    """How much of the pool it frees."""
    merit: float = 1.0

    def learn(self, improved: bool, exhausted: bool) -> None:
        self.merit = 0.9 * self.merit + (1.0 if improved else 0.01)
        if not improved:
            self.share = min(1.0, self.share * 1.1) if exhausted else max(0.001, self.share / 1.1)


def neighbourhoods(share: float) -> list[Neighbourhood]:
    own = [
        Neighbourhood(rank, False, share)
        for rank in (at_random, in_a_row, near_in_value, connected)
    ]
    return own + [Neighbourhood(rank, True, share) for rank in (at_random, in_a_row)]

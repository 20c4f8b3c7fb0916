"""The lifetime of what a stage adds to a network."""

from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Int
from cython.cimports.arcwise.engine.bus import PRIORITIES, SlotPtr
from cython.cimports.arcwise.engine.network import Network
from cython.cimports.arcwise.engine.trail import Arena

from arcwise.engine.posting import Poster


@cython.cclass
class Scope:
    """On leaving, takes back the propagators, auxiliaries and memory added inside."""

    network: Network
    keep: cython.bint
    depth: Int
    posted: Int
    variables: Int
    constraints: Int
    arena: Arena
    running: SlotPtr
    poster: Any

    def __init__(self, network: Network, keep: bool) -> None:
        self.network, self.keep = network, keep

    def __enter__(self) -> None:
        network = self.network
        self.depth, self.posted = network.trail.depth, len(network._posted)
        self.variables, self.constraints = network.total_count, len(network.constraints)
        self.arena, self.running, self.poster = (
            network._arena,
            network._bus.running,
            network._poster,
        )
        if not self.keep:
            network.push()
        elif self.depth:
            raise RuntimeError("a scope can keep its changes only outside search")
        if not self.posted:  # else the outer propagators may allocate, and must keep what they get
            network._arena = Arena(network.stats, network.context.limits)
        network._poster = Poster(network, self.poster)

    def __exit__(self, *error: object) -> None:
        network = self.network
        network._bus.running = self.running
        while network.trail.depth > self.depth:
            network.pop()
        if self.keep:
            network._bus.flush(PRIORITIES)
            network.revising, network.suspect_count = -1, 0
        network._bus.retract(self.posted)
        del network._posted[self.posted :]
        while network.total_count > self.variables:
            del network._numbers[network._variables.pop()]
            network._holes.pop()
            network.total_count -= 1
        while not self.keep and len(network.constraints) > self.constraints:
            network._checkers.pop()
            for variable in network.constraints.pop().scope:
                network._constraints_on[network.number(variable)].pop()
        network._arena.closed = network._arena is not self.arena
        network._arena, network._poster = self.arena, self.poster

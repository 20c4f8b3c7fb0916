"""The lifetime of what a stage adds to a network."""

from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import DomainPtr, Int
from cython.cimports.arcwise.engine.bus import PRIORITIES
from cython.cimports.arcwise.engine.journal import Journal
from cython.cimports.arcwise.engine.levels import NARROW, Levels, Loan
from cython.cimports.arcwise.engine.trail import Arena

from arcwise.engine.posting import Poster
from arcwise.errors import PluginError


@cython.cclass
class Scope:
    """On leaving, takes back the propagators, auxiliaries and memory added inside."""

    network: Levels
    keep: cython.bint
    entered: cython.bint
    outer: Loan
    posted: Int
    variables: Int
    constraints: Int
    arena: Arena
    calls: Int
    poster: Any
    pinned: DomainPtr
    room: Int
    journal: Journal

    def __init__(self, network: Levels, keep: cython.bint) -> None:
        self.network, self.keep = network, keep

    def __enter__(self) -> Any:
        network = self.network
        if self.entered:
            raise RuntimeError("a scope is entered once: ask the network for another")
        if self.keep and (network.trail.depth or network._sealed or network._scopes):
            raise RuntimeError("a scope can keep its changes only outside search")
        depth, scopes = network.trail.depth, len(network._scopes)
        self.outer = Loan(network._lock, network._floor, depth, scopes, network._sealed)
        if not self.keep:
            network.push()
        self.entered, self.posted = True, len(network._posted)
        self.variables, self.constraints = network.total_count, len(network.constraints)
        self.arena, self.calls = network._arena, network._calls
        self.poster, self.pinned, self.room = network._poster, network._pinned, network._room
        if network._sealed:  # whoever lent it expects the domains to stay where they are
            network._pinned = network.domains
        if not self.posted and not network._sealed:  # else others may allocate, and must keep it
            network._arena = Arena(network.stats, network.context.limits)
        network._poster = Poster(network, self.poster)
        network._floor, network._sealed = network.trail.depth, False
        self.journal, network.journal = network.journal, None  # nothing in here will last
        network._scopes.append(self)
        return self

    def __exit__(self, *error: object) -> None:
        network = self.network
        if self not in network._scopes:  # an outer scope has closed it already
            return
        self.require_own()
        try:
            network._unwind(self.outer.scopes + 1, self.outer.depth)
        finally:
            if network.trail.depth == self.outer.depth:
                self.take_back()

    def paused(self) -> Any:
        """A block for a search to yield in: whoever gets the solution cannot undo its levels."""
        return Pause(self)

    @cython.cfunc
    def require_own(self) -> None:
        if self not in self.network._scopes:
            raise RuntimeError("this scope is over")
        if self.network._calls != self.calls:
            raise RuntimeError("a scope cannot be left or resumed from a call made inside it")

    @cython.cfunc
    def take_back(self) -> None:
        network = self.network
        network._scopes.pop()
        network.journal = self.journal
        network._floor, network._sealed = self.outer.floor, self.outer.sealed
        try:
            if self.keep:
                network._interrupted = False
                network._forget_cause()
                network._bus.flush(PRIORITIES)
        finally:
            network._bus.retract(self.posted)
            del network._posted[self.posted :]
            while network.total_count > self.variables:
                del network._numbers[network._variables.pop()]
                network._holes.pop()
                network.total_count -= 1
            if self.outer.sealed and network.domains != network._pinned:
                network._move_domains(network._pinned, self.room)
            if not self.keep:
                network._drop_constraints(self.constraints)
            network._arena.closed = network._arena is not self.arena
            network._arena, network._poster, network._pinned = self.arena, self.poster, self.pinned


@cython.cclass
class Pause:
    scope: Scope
    loan: Loan
    lent: cython.bint

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def __enter__(self) -> None:
        self.scope.require_own()
        if self.lent or self.scope is not self.scope.network._scopes[-1]:
            raise RuntimeError("only the innermost scope can pause, and once at a time")
        self.loan, self.lent = self.scope.network._lend(NARROW), True

    def __exit__(self, error: object, *details: object) -> None:
        network = self.scope.network
        if not self.lent or (error is not None and self.scope not in network._scopes):
            return
        self.scope.require_own()
        self.lent = False
        if not network._reclaim(self.loan) and error is None:
            raise PluginError(f"{network.context.stage_name} resumed a search with a level open")

"""Operations on one arc: Mackworth's REVISE, the search for a support, and per-arc storage."""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Int,
    Network,
    Position,
    VectorPtr,
    allows,
    first_position,
    next_position,
)

if not cython.compiled:  # inline in the .pxd

    def still_supports(network: Network, arc: Arc, a: Position, b: Position) -> bool: ...


def revise(network: Network, arc: Arc) -> cython.bint:
    """Remove the values of the arc's source with no support in its target. True if any went.

    If they all go, the network is left `failed`.
    """
    network.note_revision(arc)
    relation = network.arcs + arc
    source, target = network.domains + relation.source, network.domains + relation.target
    changed, checks = False, 0
    a = first_position(source)
    while a >= 0:
        b = first_position(target)
        while b >= 0:
            checks += 1
            if allows(relation, a, b):
                break
            b = next_position(target, b)
        if b < 0:
            network.remove_position(relation.source, a)
            changed = True
        a = next_position(source, a)
    network.stats.checks += checks
    network.stats.tick(checks)
    return changed


def seek_support(network: Network, arc: Arc, a: Position, after: Position) -> Position:
    """The first support of a beyond `after`, or -1. Each value tried is one check."""
    relation = network.arcs + arc
    target, checks = network.domains + relation.target, 0
    b = next_position(target, after)
    while b >= 0:
        checks += 1
        if allows(relation, a, b):
            break
        b = next_position(target, b)
    network.stats.checks += checks
    network.stats.tick(checks)
    return b


def cells_of(network: Network, table: VectorPtr, arc: Arc, count: Int) -> Cells:
    """An arc's own cells, zeroed at first use: so an edge added later has them too."""
    while table.size <= arc:
        network.append(table, 0)
    if not table.items[arc]:
        table.items[arc] = cython.cast(Int, network.allocate(count))
    return cython.cast(Cells, table.items[arc])

"""Whether a pair of values extends to the third variable of a triangle."""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Network,
    Position,
    Word,
    lowest_bit,
    supports,
)


def extension(network: Network, x_to_z: Arc, a: Position, y_to_z: Arc, b: Position) -> Position:
    """The first value of z that goes with both x = a and y = b, or -1."""
    third = network.domains + network.arcs[x_to_z].target
    with_a, with_b = supports(network.arcs + x_to_z, a), supports(network.arcs + y_to_z, b)
    network.stats.tick(third.words)
    for w in range(third.words):
        network.stats.words += 1
        common: Word = with_a[w] & with_b[w] & third.bits[w]
        if common:
            return (w << 6) + lowest_bit(common)
    return -1


def extends(network: Network, arc: Arc, a: Position, b: Position) -> cython.bint:
    """Whether the pair (a, b) of an arc extends to every common neighbour of its ends."""
    source, y = network.domains + network.arcs[arc].source, network.arcs[arc].target
    network.stats.tick(source.degree)
    for i in range(source.degree):
        y_to_z = network.arc_between(y, network.arcs[source.arcs[i]].target)
        if y_to_z >= 0 and extension(network, source.arcs[i], a, y_to_z, b) < 0:
            return False
    return True

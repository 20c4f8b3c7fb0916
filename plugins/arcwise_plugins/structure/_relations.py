"""Reads the network's bit matrices a word at a time."""

import cython
from cython.cimports.arcwise.compiled import Int, Network, Var, Words, count_bits, supports


def support_rows(network: Network, x: Var) -> list[bytes]:
    """For each initial value of x, its supports in all its neighbours, end to end."""
    domain = network.domains + x
    words: Int = 0
    for i in range(domain.degree):
        words += network.arcs[domain.arcs[i]].words
    rows = []
    for a in range(domain.capacity):
        network.stats.tick(100 + words)
        row = bytearray(8 * words)
        target = cython.cast(Words, cython.cast(cython.p_char, row))
        for i in range(domain.degree):
            arc = network.arcs + domain.arcs[i]
            for w in range(arc.words):
                target[w] = supports(arc, a)[w]
            target += arc.words
        rows.append(bytes(row))
    return rows


def tightnesses(network: Network) -> list[float]:
    """For each binary relation, the share of the pairs of initial values that it forbids."""
    shares = []
    for number in range(0, network.arc_count, 2):
        arc = network.arcs + number
        height: Int = network.domains[arc.source].capacity
        pairs: cython.double = height * network.domains[arc.target].capacity
        allowed: Int = 0
        for w in range(height * arc.words):
            allowed += count_bits(arc.rows[w])
        network.stats.tick(height * arc.words)
        shares.append(1 - allowed / pairs)
    return shares

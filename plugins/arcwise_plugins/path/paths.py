"""The revision of a path: R_ij &= R_ik . D_k . R_kj."""

import cython
from cython.cimports.arcwise.compiled import (
    Network,
    Var,
    Word,
    Words,
    first_position,
    intersects,
    lowest_bit,
    next_position,
    supports,
)


def scratch_row(network: Network) -> Words:
    """Room for one row of any relation."""
    widest = 1
    for x in range(network.variable_count):
        widest = max(widest, network.domains[x].words)
    return cython.cast(Words, network.allocate(widest))


def revise_path(network: Network, i: Var, k: Var, j: Var, row: Words) -> cython.bint:
    """Remove the pairs of i and j that no value of k goes with. True if any went.

    k must be a neighbour of both. R_ii is the domain of i, so with i == j values go, and
    if they all do the network is left `failed`. The edge (i, j) is added only if it loses a pair.
    """
    network.note_path(i, k, j)
    first, middle, last = network.domains + i, network.domains + k, network.domains + j
    if i != j and first.words == 1 and middle.words == 1 and last.words == 1:
        return revise_within_a_word(network, i, k, j, row)
    i_to_k, k_to_j = network.arc_between(i, k), network.arc_between(k, j)
    i_to_j = network.arc_between(i, j)
    changed, words = False, 0
    a = first_position(first)
    while a >= 0:
        through = supports(network.arcs + i_to_k, a)
        words += middle.words
        if i == j:
            if not intersects(through, middle.bits, middle.words):
                network.remove_position(i, a)
                changed = True
        else:
            for w in range(last.words):  # start from what needs no support, to stop early
                row[w] = ~last.bits[w]
                if i_to_j >= 0:
                    row[w] |= ~supports(network.arcs + i_to_j, a)[w]
            unsupported: Word = 0
            for w in range(last.words):
                unsupported |= ~row[w]
            for v in range(middle.words):
                values = through[v] & middle.bits[v]
                while values and unsupported:
                    onward = supports(network.arcs + k_to_j, (v << 6) + lowest_bit(values))
                    values &= values - 1
                    unsupported = 0
                    for w in range(last.words):
                        row[w] |= onward[w]
                        unsupported |= ~row[w]
                    words += last.words
            if unsupported:
                i_to_j = network.connect(i, j)
                changed |= network.keep_supports(i_to_j, a, row)
        a = next_position(first, a)
    network.stats.words += words
    network.stats.tick(words)
    return changed


@cython.cfunc
@cython.inline
def revise_within_a_word(network: Network, i: Var, k: Var, j: Var, row: Words) -> cython.bint:
    """The same for three domains of up to 64 values, where a row is one word."""
    i_to_j = network.arc_between(i, j)
    direct: Words = network.arcs[i_to_j].rows if i_to_j >= 0 else cython.NULL
    inward = network.arcs[network.arc_between(i, k)].rows
    onward = network.arcs[network.arc_between(k, j)].rows
    sources: Word = network.domains[i].bits[0]
    middle: Word = network.domains[k].bits[0]
    targets: Word = network.domains[j].bits[0]
    changed, words = False, 0
    while sources:
        a = lowest_bit(sources)
        sources &= sources - 1
        unsupported: Word = targets & direct[a] if direct != cython.NULL else targets
        through: Word = inward[a] & middle
        while through and unsupported:
            unsupported &= ~onward[lowest_bit(through)]
            through &= through - 1
            words += 1
        if unsupported:
            row[0] = ~unsupported
            changed |= network.keep_supports(network.connect(i, j), a, row)
    network.stats.words += words
    network.stats.tick(words)
    return changed

"""The reasons that a learner would be given, listed for checking."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import ABOVE, AT_MOST, GAP, Int, Literal, Network
from cython.cimports.arcwise_plugins.learning.reasons import Reasons

from arcwise import plugin


def reasons_so_far(network: Network) -> list[tuple[Any, list[Any]]]:
    """(atom, premises) for each deduction in the open journal, and (None, premises) for a failure.

    Each level must begin with a decision that changed a domain. A bound is listed twice: as it
    was set, and weakened to the first step that it took.
    """
    reasons: Reasons = Reasons(network)
    journal, found = network.journal, []
    for number in range(journal.failed_at if journal.failed_at >= 0 else journal.length):
        change = journal.changes + number
        if change.level > reasons.decisions.size:
            while change.level > reasons.decisions.size:
                network.append(cython.address(reasons.decisions), number)
        elif change.kind != GAP:
            atom: Literal = change.atom
            found.append(_reason(reasons, number, atom))
            if atom.op >= AT_MOST and network.domains[atom.x].capacity != 2:
                reasons.past.rewind(number)
                low, high = reasons.past.low(atom.x), reasons.past.high(atom.x)
                atom.value = low if atom.op == ABOVE else high - 1
                found.append(_reason(reasons, number, atom))
    if reasons.decisions.size != network.depth - journal.root:
        raise ValueError("some level has no decision")
    if network.failed and reasons.decisions.size:
        reasons.cite_failure()
        found.append((None, _premises(reasons)))
    return found


@cython.cfunc
def _reason(reasons: Reasons, number: Int, atom: Literal) -> tuple[Any, list[Any]]:
    reasons.cite_change(number, atom)
    return plugin.Literal(atom.x, atom.op, atom.value), _premises(reasons)


@cython.cfunc
def _premises(reasons: Reasons) -> list[Any]:
    past, listed = reasons.past, []
    while past.premise_count:
        past.premise_count -= 1
        premise = past.premises[past.premise_count]
        if reasons.journal.changes[premise.change].kind == GAP:
            reasons.cite_decisions(reasons.journal.changes[premise.change].level)
        else:
            listed.append(plugin.Literal(premise.atom.x, premise.atom.op, premise.atom.value))
    return listed

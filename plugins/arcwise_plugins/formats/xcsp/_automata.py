"""Automata and decision diagrams in the shape that the format's tools expect."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from arcwise import Domain, Mdd, Regular

Arc = tuple[Hashable, Hashable, Hashable]


def layered(mdd: Mdd, domains: Sequence[Domain]) -> list[Arc]:
    """The arcs on whole paths, level by level, from a single root to a single terminal."""
    sources, targets = ({arc[i]: None for arc in mdd.transitions} for i in (0, 2))
    leaving = _leaving(mdd.transitions)
    nodes, levels = [node for node in sources if node not in targets], []
    for domain in domains:
        levels.append([arc for node in nodes for arc in leaving[node] if arc[1] in domain])
        nodes = list({arc[2]: None for arc in levels[-1]})
    alive, last = {node for node in nodes if node not in sources}, len(domains) - 1
    for depth in reversed(range(len(levels))):
        levels[depth] = [arc for arc in levels[depth] if arc[2] in alive]
        alive = {arc[0] for arc in levels[depth]}
    arcs = (
        ((depth, a) if depth else "root", value, (depth + 1, b) if depth < last else "end")
        for depth, level in enumerate(levels)
        for a, value, b in level
    )
    return list(dict.fromkeys(arcs))


def reachable(regular: Regular, domains: Iterable[Domain]) -> list[Arc]:
    """The arcs that values of the domains lead to from the start."""
    distinct = set(domains)
    leaving = _leaving(a for a in regular.transitions if any(a[1] in d for d in distinct))
    arcs, states, seen = [], [regular.start], {regular.start}
    for state in states:
        for arc in leaving[state]:
            arcs.append(arc)
            if arc[2] not in seen:
                seen.add(arc[2])
                states.append(arc[2])
    return arcs


def is_deterministic(arcs: Sequence[Arc]) -> bool:
    return len({arc[:2] for arc in arcs}) == len(arcs)


def determinised(arcs: list[Arc], finals: list[Hashable]) -> tuple[list[Arc], list[Hashable]]:
    """By the subset construction, unless that grows too much. The first arc leaves the start."""
    leaving, accepting = _leaving(arcs), set(finals)
    rank = {state: i for i, state in enumerate(dict.fromkeys(arc[2] for arc in arcs))}
    subsets: list[tuple[Hashable, ...]] = [(arcs[0][0],)]
    seen, built = set(subsets), list[Arc]()
    for subset in subsets:
        following: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
        for _, value, state in (arc for member in subset for arc in leaving[member]):
            following[value].add(state)
        for value, states in following.items():
            built.append((subset, value, target := tuple(sorted(states, key=rank.__getitem__))))
            if target not in seen:
                seen.add(target)
                subsets.append(target)
        if len(built) > 1000 + 10 * len(arcs):
            return arcs, finals
    return built, [subset for subset in subsets if not accepting.isdisjoint(subset)]


def _leaving(arcs: Iterable[Arc]) -> defaultdict[Hashable, list[Arc]]:
    leaving: defaultdict[Hashable, list[Arc]] = defaultdict(list)
    for arc in dict.fromkeys(arcs):
        leaving[arc[0]].append(arc)
    return leaving

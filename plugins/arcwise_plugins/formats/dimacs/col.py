"""The reader of DIMACS graphs, as colouring problems."""

from collections.abc import Collection
from itertools import count

from arcwise import Domain, InputError, NValues, Problem
from arcwise.plugin import Formula, Intension, Source
from arcwise_plugins.formats.dimacs._lines import has_header, integers, read_header, warn

_FORMATS = ("edge", "edges", "col")
_DIFFERENT = Formula(2, (("ne", (0, 1)),))
_Edge = tuple[int, int]


class ColouringReader:
    """A DIMACS graph: a colouring with `-D colours=K`, or else one with the fewest colours."""

    parameters = ("colours", "colors")

    def recognises(self, source: Source) -> bool:
        return has_header(source, _FORMATS)

    def read(self, source: Source) -> Problem:
        given = _given_colours(source)
        size, edges = _read_graph(source)
        colours = _enough_colours(size, edges) if given is None else given
        problem, palette = Problem(), Domain.of(range(1, colours + 1))
        v = {i: problem.variable(f"v[{i}]", palette) for i in range(1, size + 1)}
        for (a, b), line in edges.items():
            problem.constraints.append(Intension(_DIFFERENT, (v[a], v[b]), line=line))
        if given is None:
            problem.minimize(NValues(problem.variables))
        return problem


def _given_colours(source: Source) -> int | None:
    texts = list(source.parameters.values())
    if len(texts) > 1:
        raise InputError("give only one of colours and colors")
    if texts and not (texts[0].isdecimal() and len(texts[0]) < 19):
        raise InputError(f"colours takes a whole number, not {texts[0]!r}")
    return int(texts[0]) if texts else None


def _read_graph(source: Source) -> tuple[int, dict[_Edge, int]]:
    """The number of vertices, and each distinct edge with its line."""
    size, promised, lines = read_header(source, _FORMATS)
    edges: dict[_Edge, int] = {}
    loops, weights, listed = [], [], 0
    for line, words in lines:
        if words[0] in ("n", "N") and len(words) == 3:
            weights.append(line)
            continue
        if words[0] not in ("e", "E") or len(words) != 3:
            found = " ".join(words)[:40]
            raise InputError(f"expected an edge such as 'e 1 2', not {found!r}", line=line)
        a, b = sorted(integers(words[1:], line))
        if a < 1 or b > size:
            cause = f"vertex {a if a < 1 else b} is outside the header's 1..{size}"
            raise InputError(cause, line=line)
        listed += 1
        if a == b:
            loops.append((line, a))
        else:
            edges.setdefault((a, b), line)
    if loops:
        others = len({vertex for _, vertex in loops}) - 1
        more = f", and those on {others} more" if others else ""
        warn(source, f"ignoring the self loop on vertex {loops[0][1]}{more}", loops[0][0])
    if weights:
        warn(source, "ignoring the weights of vertices", weights[0])
    if promised not in (listed, len(edges), 2 * len(edges)):  # some headers count both directions
        warn(source, f"the header declares {promised} edges, but there are {listed}")
    return size, edges


def _enough_colours(size: int, edges: Collection[_Edge]) -> int:
    """How many a greedy colouring takes, the vertices with most neighbours first."""
    neighbours: dict[int, list[int]] = {vertex: [] for vertex in range(1, size + 1)}
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    colours: dict[int, int] = {}
    for vertex in sorted(neighbours, key=lambda vertex: -len(neighbours[vertex])):
        taken = {colours.get(other) for other in neighbours[vertex]}
        colours[vertex] = next(colour for colour in count(1) if colour not in taken)
    return max(colours.values(), default=0)

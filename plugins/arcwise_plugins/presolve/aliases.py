# cython: binding=True, annotation_typing=False
"""Variables that follow from one other, x == a * y + b, are replaced by it.

They come from equations of two variables, and from cycles of implications: the literals in a
strongly connected component of the binary clauses are all equal (Aspvall, Plass and Tarjan, 1979).
As an implication is an inequality, the same graph finds integers with x <= y <= z <= x.
Time is linear in the size of the problem.
"""

from collections.abc import Iterator

from arcwise import AllEqual, Variable
from arcwise_plugins.presolve._draft import Draft
from arcwise_plugins.presolve._rows import ALWAYS, Row
from arcwise_plugins.presolve._step import Step
from arcwise_plugins.presolve._store import Store


class Aliases(Step):
    """Replaces each variable that is fixed, or is an affine function of one other."""

    def apply(self, draft: Draft) -> None:
        store, items = draft.store, draft.items
        at_least: dict[int, list[int]] = {}  # the node 2x stands for x, and 2x + 1 for 1 - x
        for position, row in draft.rows():
            if len(row.terms) == 1 and row.converse:
                if _equates_flag(row, store):
                    items[position] = None
            elif len(row.terms) == 2 and row.condition == ALWAYS:
                (x, a), (y, b) = row.terms.items()
                if row.relation != "<=":
                    if _equates_pair(row, store):
                        items[position] = None
                elif abs(a) == 1 == abs(b) and row.constant == (a + b) // 2:
                    low, high = 2 * x + (a < 0), 2 * y + (b > 0)
                    at_least.setdefault(low, []).append(high)
                    at_least.setdefault(high ^ 1, []).append(low ^ 1)
        for first, *others in _cycles(at_least):
            for node in others:
                _equate_nodes(store, first, node)
        for position, constraint in draft.others():
            if type(constraint) is AllEqual and _equates_all(constraint, store):
                items[position] = None


def _equate_nodes(store: Store, u: int, v: int) -> None:
    store.equate(1 - 2 * (u & 1), u >> 1, 2 * (v & 1) - 1, v >> 1, (v & 1) - (u & 1))


def _equates_pair(row: Row, store: Store) -> bool:
    (x, a), (y, b) = row.terms.items()
    if row.relation == "==":
        return store.equate(a, x, b, y, row.constant)
    least, most = row.span(store)
    if most - least != 2 or row.constant != least + 1:
        return False
    # Each term has two values, and exactly one being at its greater is ruled out.
    gap = min(a * store.lows[x], a * store.highs[x]) - min(b * store.lows[y], b * store.highs[y])
    return abs(a) == 1 == abs(b) and _both_open(store, x, y) and store.equate(a, x, -b, y, gap)


def _both_open(store: Store, x: int, y: int) -> bool:
    return store.lows[x] < store.highs[x] and store.lows[y] < store.highs[y]


def _equates_flag(row: Row, store: Store) -> bool:
    """A test on a variable of two neighbouring values tells which one it has."""
    ((x, a),) = row.terms.items()
    low = store.lows[x]
    if store.highs[x] != low + 1:
        return False
    at_low, at_high = _holds(row, a * low), _holds(row, a * (low + 1))
    if at_low == at_high:
        return False
    flag = row.condition >> 1
    if at_high != row.condition & 1:
        return store.equate(1, x, -1, flag, low)
    return store.equate(1, x, 1, flag, low + 1)


def _holds(row: Row, total: int) -> bool:
    if row.relation == "<=":
        return bool(total <= row.constant)
    return bool((total == row.constant) == (row.relation == "=="))


def _equates_all(constraint: AllEqual, store: Store) -> bool:
    terms = constraint.terms
    if not all(type(term) is Variable and term in store.number for term in terms):
        return False
    for term in terms:
        if not store.equate(1, store.number[terms[0]], -1, store.number[term], 0):
            return False
    return True


def _cycles(successors: dict[int, list[int]]) -> Iterator[list[int]]:
    """The strongly connected components of several nodes, by Tarjan's algorithm."""
    lowest: dict[int, int] = {}  # the least height on the stack that each node reaches
    stack: list[int] = []
    finished = len(successors)
    for root in successors:
        if root in lowest:
            continue
        lowest[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            node, height, ahead = path[-1]
            for following in ahead:
                if following in lowest:
                    lowest[node] = min(lowest[node], lowest[following])
                elif following in successors:
                    lowest[following] = len(stack)
                    path.append((following, len(stack), iter(successors[following])))
                    stack.append(following)
                    break
            else:
                path.pop()
                if lowest[node] < height:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
                    continue
                component = stack[height:]
                del stack[height:]
                for member in component:
                    lowest[member] = finished
                if len(component) > 1:
                    yield component

"""Assorted models with no objective, in the style of the XCSP3 competitions."""

from itertools import combinations, groupby, permutations, product

import pycsp3 as cp
from pycsp3 import VarArray  # PyCSP3 reads a name off the line that declares it
from seeded import graph, numbers, random


def car_sequencing(cars):
    """Order cars so that no option's station is overloaded."""
    limits, line = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)], []
    for _ in range(cars):  # a hidden line that keeps the limits
        room = [sum(car[o] for car in line[1 - q :]) < p for o, (p, q) in enumerate(limits)]
        line.append(tuple(int(free and random.random() < 0.8) for free in room))
    kinds = sorted(set(line))
    x = VarArray(size=cars, dom=range(len(kinds)))
    y = VarArray(size=[cars, 5], dom={0, 1})
    cp.satisfy(
        cp.Cardinality(x, occurrences={k: line.count(kind) for k, kind in enumerate(kinds)}),
        [(x[i], *y[i]) in {(k, *kind) for k, kind in enumerate(kinds)} for i in range(cars)],
    )
    for o, (p, q) in enumerate(limits):
        total = sum(car[o] for car in line)
        cp.satisfy(
            [cp.Sum(y[i : i + q, o]) <= p for i in range(cars - q + 1)],
            [cp.Sum(y[: cars - k * q, o]) >= total - k * p for k in range(total // p)],
        )


def golfers(groups, size, weeks):
    """No two golfers share a group twice."""
    players = range(groups * size)
    x = VarArray(size=[weeks, len(players)], dom=range(groups))
    cp.satisfy(
        [
            (x[v][p] != x[v][q]) | (x[w][p] != x[w][q])
            for v, w in combinations(range(weeks), 2)
            for p, q in combinations(players, 2)
        ],
        [cp.Cardinality(row, occurrences=dict.fromkeys(range(groups), size)) for row in x],
        [x[0][p] == p // size for p in players],
        [x[w][p] == p for w in range(1, weeks) for p in range(size)],
        cp.LexIncreasing(x, matrix=True),
    )


def sports(teams):
    """A round robin in which a team plays at most twice in any period."""
    weeks, periods = teams - 1, teams // 2
    games = [(a, b, k) for k, (a, b) in enumerate(combinations(range(teams), 2))]
    h = VarArray(size=[weeks, periods], dom=range(teams))
    a = VarArray(size=[weeks, periods], dom=range(teams))
    m = VarArray(size=[weeks, periods], dom=range(len(games)))
    twice = dict.fromkeys(range(teams), range(1, 3))
    cp.satisfy(
        [(h[w][p], a[w][p], m[w][p]) in games for w in range(weeks) for p in range(periods)],
        cp.AllDifferent(m),
        [cp.AllDifferent(*h[w], *a[w]) for w in range(weeks)],
        [cp.Cardinality(*h[:, p], *a[:, p], occurrences=twice) for p in range(periods)],
        [h[0][p] == 2 * p for p in range(periods)],
        [cp.Count(m[w], value=w) == 1 for w in range(weeks)],
    )


def bibd(points, size, meetings):
    """A balanced incomplete block design."""
    each = meetings * (points - 1) // (size - 1)
    blocks = points * each // size
    x = VarArray(size=[points, blocks], dom={0, 1})
    cp.satisfy(
        [cp.Sum(row) == each for row in x],
        [cp.Sum(x[:, b]) == size for b in range(blocks)],
        [x[i] * x[j] == meetings for i, j in combinations(range(points), 2)],
        cp.LexIncreasing(x, matrix=True),
    )


def langford(copies, n):
    """Successive copies of k have k numbers between them."""
    x = VarArray(size=[copies, n], dom=range(copies * n))
    cp.satisfy(
        cp.AllDifferent(x),
        [x[c + 1][k] == x[c][k] + k + 2 for c in range(copies - 1) for k in range(n)],
    )


def all_interval(n):
    """A permutation whose steps are all different."""
    x = VarArray(size=n, dom=range(n))
    y = VarArray(size=n - 1, dom=range(1, n))
    cp.satisfy(
        cp.AllDifferent(x),
        cp.AllDifferent(y),
        [y[i] == cp.abs(x[i + 1] - x[i]) for i in range(n - 1)],
        x[0] < x[-1],
        y[0] < y[1],
    )


def magic_square(n):
    """Rows, columns and both diagonals have the same sum."""
    x = VarArray(size=[n, n], dom=range(1, n * n + 1))
    lines = [*x, *cp.columns(x), cp.diagonal_down(x), cp.diagonal_up(x)]
    cp.satisfy(cp.AllDifferent(x), [cp.Sum(line) == n * (n * n + 1) // 2 for line in lines])


def magic_sequence(n):
    """The i-th number counts the occurrences of i."""
    x = VarArray(size=n, dom=range(n))
    cp.satisfy(
        cp.Cardinality(x, occurrences={i: x[i] for i in range(n)}),
        cp.Sum(x) == n,
        cp.Sum((i - 1) * x[i] for i in range(n)) == 0,
    )


def quasigroup(n):
    """An idempotent quasigroup with ((b * a) * b) * b = a."""
    x = VarArray(size=[n, n], dom=range(n))
    cp.satisfy(
        cp.AllDifferent(x, matrix=True),
        [x[i][i] == i for i in range(n)],
        [x[:, b][x[:, b][x[b][a]]] == a for a, b in permutations(range(n), 2)],
        [x[i][-1] + 2 >= i for i in range(2, n)],
    )


def latin_holes(n, holes):
    """Complete a Latin square; the holes are a percentage."""
    square = [[(i + j) % n for j in range(n)] for i in range(n)]
    for _ in range(n * n):  # swap two rows along a cycle, then transpose
        a, b = random.sample(square, 2)
        cycle = [random.randrange(n)]
        while (j := a.index(b[cycle[-1]])) != cycle[0]:
            cycle.append(j)
        for j in cycle:
            a[j], b[j] = b[j], a[j]
        square = [list(column) for column in zip(*square, strict=True)]
    given = random.sample(list(product(range(n), repeat=2)), n * n * (100 - holes) // 100)
    x = VarArray(size=[n, n], dom=range(n))
    cp.satisfy(cp.AllDifferent(x, matrix=True), [x[i][j] == square[i][j] for i, j in given])


def clues(n, density):
    """The runs in the rows, then the columns, of a random picture."""
    rows = [[random.randrange(100) < density for _ in range(n)] for _ in range(n)]
    return [
        [len(list(run)) for on, run in groupby(line) if on]
        for line in [*rows, *zip(*rows, strict=True)]
    ]


def nonogram_regular(n, density):
    """A nonogram with an automaton a line."""
    x = VarArray(size=[n, n], dom={0, 1})
    for line, runs in zip([*x, *cp.columns(x)], clues(n, density), strict=True):
        word = [0] + [bit for run in runs for bit in [1] * run + [0]]
        arcs = [(f"q{i}", 0, f"q{i}") for i, bit in enumerate(word) if not bit]
        arcs += [(f"q{i}", bit, f"q{i + 1}") for i, bit in enumerate(word[1:])]
        ends = [f"q{i}" for i in range(len(word))][-2:]
        cp.satisfy(line in cp.Automaton(start="q0", final=ends, transitions=arcs))


def nonogram_table(n, density):
    """A nonogram with a table a line."""
    x = VarArray(size=[n, n], dom={0, 1})
    for line, runs in zip([*x, *cp.columns(x)], clues(n, density), strict=True):
        rows = []
        for gaps in combinations(range(n - sum(runs) + 1), len(runs)):
            row = [0] * (n - sum(runs))
            for gap, run in reversed(list(zip(gaps, runs, strict=True))):
                row[gap:gap] = [1] * run
            rows.append(tuple(row))
        cp.satisfy(cp.Table(scope=line, supports=sorted(rows)))


def crossword(height, width, words):
    """Fill a blank grid from a generated dictionary with skewed letter frequencies."""
    weights = [0.85**letter for letter in range(26)]
    x = VarArray(size=[height, width], dom=range(26))
    for lines, length in (x, width), (cp.columns(x), height):
        known = {tuple(random.choices(range(26), weights, k=length)) for _ in range(words)}
        cp.satisfy([cp.Table(scope=line, supports=sorted(known)) for line in lines])
        cp.satisfy(cp.AllDifferentList(lines))


def short_tables(variables, count, rows):
    """Random tables of arity seven over six values, half of whose cells are stars."""
    x = VarArray(size=variables, dom=range(6))
    for _ in range(count):
        scope = [x[i] for i in sorted(random.sample(range(variables), 7))]
        fixed = [random.sample(range(7), random.randint(3, 4)) for _ in range(rows)]
        table = [tuple(random.randrange(6) if i in f else cp.ANY for i in range(7)) for f in fixed]
        cp.satisfy(cp.Table(scope=scope, supports=table))


def negative_tables(variables, values, arity, count, tightness):
    """Random tables of forbidden tuples; the tightness is a percentage."""
    x = VarArray(size=variables, dom=range(values))
    tuples = list(product(range(values), repeat=arity))
    for _ in range(count):
        scope = [x[i] for i in sorted(random.sample(range(variables), arity))]
        rows = sorted(random.sample(tuples, len(tuples) * tightness // 100))
        cp.satisfy(cp.Table(scope=scope, conflicts=rows))


def subgraph(small, large, density):
    """Map a half-dense pattern into a target graph."""
    arcs = sorted(arc for a, b in graph(large, density) for arc in ((a, b), (b, a)))
    x = VarArray(size=small, dom=range(large))
    cp.satisfy(cp.AllDifferent(x), [(x[i], x[j]) in arcs for i, j in graph(small, 50)])


def kakuro(n, black):
    """Runs of different digits with given sums; the black cells are a percentage."""
    grid = {}
    for i, j in product(range(n), repeat=2):
        free = set(range(1, 10))
        for di, dj in (1, 0), (0, 1):
            k = 1
            while (i - k * di, j - k * dj) in grid:
                free.discard(grid[i - k * di, j - k * dj])
                k += 1
        if free and random.randrange(100) >= black:
            grid[i, j] = random.choice(sorted(free))
    x = VarArray(size=[n, n], dom=lambda i, j: range(1, 10) if (i, j) in grid else None)
    rows = [[(i, j) for j in range(n)] for i in range(n)]
    for line in [*rows, *zip(*rows, strict=True)]:
        for run in [list(run) for white, run in groupby(line, grid.__contains__) if white]:
            cells = [x[i][j] for i, j in run]
            cp.satisfy(cp.Sum(cells) == sum(map(grid.get, run)), cp.AllDifferent(cells))


def schur(n, boxes):
    """Put 1..n in boxes so that no box holds different a, b and a + b."""
    x = VarArray(size=n, dom=range(boxes))
    pairs = [(a, b) for a, b in combinations(range(1, n), 2) if a + b <= n]
    cp.satisfy([cp.NValues(x[a - 1], x[b - 1], x[a + b - 1]) > 1 for a, b in pairs])


def market_split(items, rows):
    """Split every row of weights in half with one choice of items."""
    x = VarArray(size=items, dom={0, 1})
    cp.satisfy([x * row == sum(row) // 2 for row in [numbers(items, 1, 99) for _ in range(rows)]])


def sat(variables):
    """Random 3-SAT at the threshold, as disjunctions: cosoco reads no <clause>."""
    x = VarArray(size=variables, dom={0, 1})
    for _ in range(variables * 426 // 100):
        scope = [x[i] for i in random.sample(range(variables), 3)]
        signs = numbers(3, 0, 1)
        cp.satisfy(cp.disjunction(v == sign for v, sign in zip(scope, signs, strict=True)))


def diagrams(variables, count, density):
    """Random MDDs of arity eight, five values and width twelve; arc density is a percentage."""
    x = VarArray(size=variables, dom=range(5))
    for _ in range(count):
        arcs, layer = [], ["root"]
        for depth in range(8):
            below = [f"n{depth}k{k}" for k in range(12 if depth < 7 else 1)]
            out = [
                (node, v, random.choice(below))
                for node in layer
                for v in [v for v in range(5) if random.randrange(100) < density] or [0]
            ]
            arcs, layer = arcs + out, sorted({arc[2] for arc in out})
        cp.satisfy([x[i] for i in random.sample(range(variables), 8)] in cp.MDD(arcs))

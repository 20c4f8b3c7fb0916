"""Assorted models with an objective, in the style of the XCSP3 competitions."""

from itertools import combinations, permutations, product

import pycsp3 as cp
from pycsp3 import Var, VarArray  # PyCSP3 reads a name off the line that declares it
from seeded import distances, graph, numbers, random


def open_shop(n):
    """n jobs visit n machines in any order, with nearly equal loads; least makespan."""
    lengths = [[300 // n] * n for _ in range(n)]
    for _ in range(n * n):
        (a, b), (c, d) = random.sample(range(n), 2), random.sample(range(n), 2)
        moved = random.randrange(min(lengths[a][c], lengths[b][d]))
        for j, m, sign in (a, c, -1), (b, d, -1), (a, d, 1), (b, c, 1):
            lengths[j][m] += sign * moved
    s = VarArray(size=[n, n], dom=range(600))
    cp.satisfy(
        [cp.NoOverlap(origins=s[j], lengths=lengths[j]) for j in range(n)],
        [cp.NoOverlap(origins=s[:, m], lengths=[row[m] for row in lengths]) for m in range(n)],
    )
    cp.minimize(cp.Maximum(s[j][m] + lengths[j][m] for j in range(n) for m in range(n)))


def flow_shop(jobs, machines):
    """Every job visits the machines in the same order; least makespan."""
    lengths = [numbers(machines, 1, 99) for _ in range(jobs)]
    s = VarArray(size=[jobs, machines], dom=range(sum(map(sum, lengths))))
    cp.satisfy(
        [cp.Increasing(s[j], lengths=lengths[j][:-1]) for j in range(jobs)],
        [cp.NoOverlap(origins=s[:, m], lengths=[r[m] for r in lengths]) for m in range(machines)],
    )
    cp.minimize(cp.Maximum(s[j][-1] + lengths[j][-1] for j in range(jobs)))


def flexible_shop(jobs, steps, machines):
    """A job shop in which each step chooses one of two machines; least makespan."""
    tasks = range(jobs * steps)
    able = [random.sample(range(machines), 2) for _ in tasks]
    lengths = [numbers(2, 2, 20) for _ in tasks]
    s = VarArray(size=len(tasks), dom=range(sum(map(max, lengths)) // 2))
    d = VarArray(size=len(tasks), dom=lambda t: set(lengths[t]))
    b = VarArray(size=[len(tasks), 2], dom={0, 1})
    on = [[(t, able[t].index(m)) for t in tasks if m in able[t]] for m in range(machines)]
    cp.satisfy(
        [s[t] + d[t] <= s[t + 1] for t in tasks if (t + 1) % steps],
        [cp.Sum(b[t]) == 1 for t in tasks],
        [cp.imply(b[t][k], d[t] == lengths[t][k]) for t in tasks for k in range(2)],
        [cp.Cumulative(tasks=[(s[t], lengths[t][k], b[t][k]) for t, k in o]) <= 1 for o in on],
    )
    cp.minimize(cp.Maximum(s[t] + d[t] for t in tasks[steps - 1 :: steps]))


def nurses(staff, days):
    """Two shifts a day, runs of two to four working days, bounded hours; least dislike."""
    arcs = [("off", 0, "off"), ("off", 1, "s1d1"), ("off", 2, "s2d1"), ("home", 0, "off")]
    for shift, run in product((1, 2), range(1, 5)):
        arcs += [(f"s{shift}d{run}", 0, "home")] * (run > 1)
        arcs += [(f"s{shift}d{run}", to, f"s{to}d{run + 1}") for to in range(shift, 3) if run < 4]
    rules = cp.Automaton(start="off", final=sorted({arc[0] for arc in arcs}), transitions=arcs)
    cells = list(product(range(staff), range(days)))
    cover = {1: range(staff // 3, staff // 2 + 1), 2: range(staff // 4, staff // 2 + 1)}
    x = VarArray(size=[staff, days], dom=range(3))
    h = VarArray(size=[staff, days], dom={0, 8, 10})
    c = VarArray(size=[staff, days], dom=range(5))
    cp.satisfy(
        [x[n] in rules for n in range(staff)],
        [cp.Cardinality(x[:, d], occurrences=cover) for d in range(days)],
        [(x[n][d], h[n][d]) in {(0, 0), (1, 8), (2, 10)} for n, d in cells],
        [(x[n][d], c[n][d]) in set(enumerate(numbers(3, 0, 4))) for n, d in cells],
        [cp.Sum(h[n]) in range(4 * days, 6 * days + 1) for n in range(staff)],
    )
    cp.minimize(cp.Sum(c))


def multi_knapsack(items, limits):
    """The most valuable items that fit; value is correlated with weight."""
    weights = [numbers(items, 1, 200) for _ in range(limits)]
    values = [sum(item) // limits + random.randint(1, 100) for item in zip(*weights, strict=True)]
    x = VarArray(size=items, dom={0, 1})
    cp.satisfy([x * row <= sum(row) // 2 for row in weights])
    cp.maximize(x * values)


def bin_packing(items):
    """The fewest bins of capacity 100."""
    weights = sorted(numbers(items, 20, 60), reverse=True)
    x = VarArray(size=items, dom=range(items * 3 // 5))
    cp.satisfy(cp.BinPacking(x, sizes=weights) <= 100, [x[i] <= i for i in range(items // 2)])
    cp.minimize(cp.NValues(x))


def warehouses(sites, stores):
    """Open warehouses of limited capacity and supply every store; least cost."""
    costs = [numbers(sites, 1, 99) for _ in range(stores)]
    w = VarArray(size=stores, dom=range(sites))
    c = VarArray(size=stores, dom=lambda i: set(costs[i]))
    o = VarArray(size=sites, dom={0, 1})
    cp.satisfy(
        [cp.Count(w, value=j) <= random.randint(2, 4 * stores // sites) for j in range(sites)],
        [o[w[i]] == 1 for i in range(stores)],
        [cp.cp_array(costs[i])[w[i]] == c[i] for i in range(stores)],
    )
    cp.minimize(cp.Sum(c) + cp.Sum(o) * 50)


def qap(n):
    """Place facilities so that flow times distance is least."""
    far, pairs = distances(n), graph(n, 50)
    table = [(a, b, far[a][b]) for a, b in permutations(range(n), 2)]
    x = VarArray(size=n, dom=range(n))
    d = VarArray(size=len(pairs), dom={row[2] for row in table})
    cp.satisfy(cp.AllDifferent(x), [(x[i], x[j], d[k]) in table for k, (i, j) in enumerate(pairs)])
    cp.minimize(d * numbers(len(pairs), 1, 9))


def still_life(height, width):
    """The densest stable pattern in the game of life."""
    stable = [t for t in product((0, 1), repeat=9) if (sum(t) in (3, 4)) >= t[4] >= (sum(t) == 3)]
    x = VarArray(size=[height + 4, width + 4], dom={0, 1})
    cells = list(product(range(height + 4), range(width + 4)))
    cp.satisfy(
        [x[i][j] == 0 for i, j in cells if not (2 <= i < height + 2 and 2 <= j < width + 2)],
        [
            cp.Table(scope=cp.flatten(x[i : i + 3, j : j + 3]), supports=stable)
            for i, j in product(range(height + 2), range(width + 2))
        ],
    )
    cp.maximize(cp.Sum(x))


def autocorrelation(n):
    """A sequence of signs with the least sum of squared autocorrelations."""
    x = VarArray(size=n, dom={-1, 1})
    y = VarArray(size=[n - 1, n - 1], dom=lambda k, i: {-1, 1} if i + k < n - 1 else None)
    c = VarArray(size=n - 1, dom=lambda k: range(k + 1 - n, n - k))
    s = VarArray(size=n - 1, dom=lambda k: {v * v for v in range(n - k)})
    cp.satisfy(
        [y[k][i] == x[i] * x[i + k + 1] for k in range(n - 1) for i in range(n - k - 1)],
        [cp.Sum(y[k]) == c[k] for k in range(n - 1)],
        [s[k] == c[k] * c[k] for k in range(n - 1)],
    )
    cp.minimize(cp.Sum(s))


def colouring(nodes, density):
    """Colour a graph; least greatest colour."""
    x = VarArray(size=nodes, dom=lambda i: range(i + 1))
    cp.satisfy([x[i] != x[j] for i, j in graph(nodes, density)])
    cp.minimize(cp.Maximum(x))


def board_colouring(height, width):
    """The fewest colours that leave no rectangle with four corners alike."""
    x = VarArray(size=[height, width], dom=range(height * width))
    cp.satisfy(
        [
            cp.NValues(x[a][c], x[a][d], x[b][c], x[b][d]) > 1
            for a, b in combinations(range(height), 2)
            for c, d in combinations(range(width), 2)
        ],
        cp.LexIncreasing(x, matrix=True),
    )
    cp.minimize(cp.Maximum(x))


def strip_packing(boxes, width):
    """Pack rectangles in a strip; least height."""
    shapes = [tuple(numbers(2, 2, 8)) for _ in range(boxes)]
    x = VarArray(size=boxes, dom=lambda i: range(width - shapes[i][0] + 1))
    y = VarArray(size=boxes, dom=range(sum(h for _, h in shapes)))
    cp.satisfy(cp.NoOverlap(origins=list(zip(x, y, strict=True)), lengths=shapes))
    cp.minimize(cp.Maximum(y[i] + shapes[i][1] for i in range(boxes)))


def steel_mill(orders):
    """Put orders on slabs, at most two colours a slab; least waste."""
    weights, slabs, made = numbers(orders, 4, 25), orders * 2 // 3, (0, 26, 35, 44)
    colours = numbers(orders, 0, orders // 2)
    alike = [[i for i in range(orders) if colours[i] == c] for c in sorted(set(colours))]
    waste = [(load, min(m for m in made if m >= load) - load) for load in range(45)]
    x = VarArray(size=orders, dom=range(slabs))
    y = VarArray(size=[slabs, orders], dom={0, 1})
    load = VarArray(size=slabs, dom=range(45))
    loss = VarArray(size=slabs, dom={w for _, w in waste})
    cp.satisfy(
        [y[s][i] == (x[i] == s) for s in range(slabs) for i in range(orders)],
        [y[s] * weights == load[s] for s in range(slabs)],
        [(load[s], loss[s]) in waste for s in range(slabs)],
        [cp.Sum(cp.disjunction(row[i] for i in same) for same in alike) <= 2 for row in y],
        cp.Sum(load) == sum(weights),
        cp.Decreasing(load),
    )
    cp.minimize(cp.Sum(loss))


def bacp(courses, periods):
    """Spread courses with prerequisites over periods; least greatest load."""
    credits, level = numbers(courses, 2, 12), sorted(numbers(courses, 0, periods - 1))
    x = VarArray(size=courses, dom=range(periods))
    n = VarArray(size=periods, dom=range(2, courses // periods + 3))
    load = VarArray(size=periods, dom=range(2 * sum(credits) // periods))
    cp.satisfy(
        [x[i] < x[j] for i, j in graph(courses, 10) if level[i] < level[j]],
        [cp.Count(x, value=p) == n[p] for p in range(periods)],
        [
            cp.Sum((x[i] == p) * credits[i] for i in range(courses)) == load[p]
            for p in range(periods)
        ],
    )
    cp.minimize(cp.Maximum(load))


def tsp_circuit(cities):
    """The shortest tour, by successors."""
    far = cp.cp_array(distances(cities))
    x = VarArray(size=cities, dom=lambda i: set(range(cities)) - {i})
    cp.satisfy(cp.Circuit(x))
    cp.minimize(cp.Sum(far[i][x[i]] for i in range(cities)))


def tsp_windows(cities, slack):
    """The shortest tour that keeps time windows, by positions and matrix elements."""
    far, due = cp.cp_array(distances(cities)), [0]
    for i in range(1, cities):  # a hidden tour that keeps the windows
        due.append(due[-1] + far[i - 1][i])
    windows = [
        range(max(0, t - random.randrange(slack)), t + random.randint(1, slack)) for t in due
    ]
    x = VarArray(size=cities + 1, dom=range(cities))
    d = VarArray(size=cities, dom=range(142))
    t = VarArray(size=cities, dom=lambda i: windows[i])
    cp.satisfy(
        [x[0] == 0, x[-1] == 0, t[0] == 0],
        cp.AllDifferent(x[:-1]),
        [far[x[i], x[i + 1]] == d[i] for i in range(cities)],
        [t[x[i]] + d[i] <= t[x[i + 1]] for i in range(cities - 1)],
    )
    cp.minimize(cp.Sum(d))


def ramsey(n):
    """Colour the edges of a clique with no triangle of one colour; fewest colours."""
    x = VarArray(size=[n, n], dom=lambda i, j: range(n * (n - 1) // 2) if i < j else None)
    cp.satisfy([cp.NValues(x[i][j], x[i][k], x[j][k]) > 1 for i, j, k in combinations(range(n), 3)])
    cp.minimize(cp.Maximum(x))


def armies(height, width):
    """The largest two equal armies of queens that do not attack each other."""
    x = VarArray(size=[height, width], dom=range(3))
    size = Var(dom=range(height * width // 2))
    cp.satisfy(
        [
            x[a][b] + x[c][d] != 3
            for (a, b), (c, d) in combinations(list(product(range(height), range(width))), 2)
            if a == c or b == d or abs(a - c) == abs(b - d)
        ],
        [cp.Count(x, value=side) == size for side in (1, 2)],
    )
    cp.maximize(size)


def frequencies(links, density):
    """Radio links in duplex pairs keep their distances; fewest frequencies."""
    low = range(16, 157, 14)
    f = VarArray(size=links, dom={*low, *(v + 238 for v in low)})
    cp.satisfy(
        [cp.abs(f[i] - f[i + 1]) == 238 for i in range(0, links, 2)],
        [cp.abs(f[i] - f[j]) > random.randint(5, 60) for i, j in graph(links, density)],
    )
    cp.minimize(cp.NValues(f))

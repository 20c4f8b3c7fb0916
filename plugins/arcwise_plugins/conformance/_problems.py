"""Small random problems by shape: for one kind of constraint, or whole networks."""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations, pairwise, product
from math import prod
from random import Random
from typing import Any

from arcwise import AllDifferent, InputError, Linear, Maximum, Problem, Table, Variable, Within
from arcwise.plugin import as_constraint
from arcwise_plugins.conformance._kinds import GENERATORS, Generator, Residue
from arcwise_plugins.conformance._sampler import Sampler
from arcwise_plugins.conformance._trial import WIDE, WINDOW, Inapplicable, Subject, Trial, listed

_ATTEMPTS = 60
_MOST_SOLUTIONS = 150


def sample(subject: Subject, shape: str, seed: int) -> Trial:
    """The same arguments give the same problem. It is shared, so it must not be changed."""
    if subject.serves is None:
        return _network(shape, seed)
    plugin = subject.plugin
    own, accepts = getattr(plugin, "sample", None), getattr(plugin, "accepts", None)
    known = [g for kind, g in GENERATORS.items() if subject.serves in (kind, "any")]
    generators = known + [own] * (len(known) or 1) if own else known
    if not generators:
        raise Inapplicable(f"the kind {subject.serves!r} needs a static method sample(draw)")
    return _served(tuple(generators), accepts, subject.serves, shape, seed)


@lru_cache(maxsize=512)
def _served(
    generators: tuple[Generator, ...], accepts: Any, kind: str, shape: str, seed: int
) -> Trial:
    random, trial = Random(f"{shape} {seed}"), None
    wanted = random.choice([0, 0, 1, 2, 2, 2, 3, 3, 3, 3])
    wanted = 3 if shape == "roomy" else wanted
    for attempt in range(_ATTEMPTS):
        draw = Sampler(random, shape)
        problem = draw._problem
        for _ in range(random.randint(2, 3) if shape == "several" else 1):
            draw._share()
            problem.add(as_constraint(random.choice(generators)(draw)))
        if shape == "extreme":
            draw._add_extremes()
        stretched = draw._stretch(random.choice([64, 70, 130])) if shape == "large" else []
        stretched = draw._stretch(WIDE + 100) if shape == "wide" else stretched
        drawn = {variable: variable.domain for variable in problem.variables}
        draw._trim(2000 if stretched or seed % 16 == 15 else 250, stretched)
        if not all(_is_served(constraint, kind, accepts) for constraint in problem.constraints):
            continue
        if shape == "labels" and not any(v.domain.labels for v in problem.variables):
            continue
        try:
            candidate = Trial(problem, seed)
            found = candidate.solutions
        except InputError:  # the meaning itself refuses, as for a vast power
            continue
        trial = candidate
        interest = _interest(trial)
        if found and shape == "wide":  # without a solution, bounds may rightly creep for ever
            _make_vast(stretched)
        if shape == "roomy":  # its check needs no exhaustive search, so the trimming is undone
            for variable, domain in drawn.items():
                variable.domain = domain
            trial, interest = Trial(problem, seed), interest * _has_interior(problem)
        if interest >= wanted - attempt // 6:
            break
    if trial is None:
        raise Inapplicable("it accepts none of the samples; give it a static method sample(draw)")
    return trial


def _interest(trial: Trial) -> int:
    """0 with no solution; else 1, 2 if some tuple is none, and 3 if some value is in none."""
    sizes, found = [len(listed(v)) for v in trial.problem.variables], trial.solutions
    prunable = any(len({row[x] for row in found}) < size for x, size in enumerate(sizes))
    return 1 + (len(found) < prod(sizes)) + prunable if found else 0


def _has_interior(problem: Problem) -> bool:
    return any(variable.domain.size > 2 for variable in problem.variables)


def _is_served(constraint: Any, kind: str, accepts: Any) -> bool:
    right_kind = kind in (constraint.kind, "any") and bool(constraint.scope)
    return right_kind and (accepts is None or bool(accepts(constraint)))


def _make_vast(variables: list[Variable]) -> None:
    for variable in variables:
        domain = variable.domain
        low, high = domain.bounds
        ends = [(-(10**9), low)] * (low < -WIDE) + [(high, 10**9)] * (high > WIDE)
        variable.domain = domain.from_intervals([*domain.intervals, *ends])


@lru_cache(maxsize=2048)
def _network(shape: str, seed: int) -> Trial:
    if shape == "hard":
        return Trial(_pigeons(), seed)
    random = Random(f"{shape} {seed}")
    base, _, goal = shape.partition(" ")
    wants_solution = random.random() < 0.75
    for _ in range(_ATTEMPTS):
        problem = Problem()
        _SHAPES[base](problem, random)
        if goal:
            _set_objective(problem, random)
        trial = Trial(problem, seed)
        if wants_solution <= len(trial.solutions) <= _MOST_SOLUTIONS:
            break
    return trial


def _variables(problem: Problem, random: Random, count: int, *sizes: int) -> list[Variable]:
    low = random.choice([0, 0, -2])
    for _ in range(count):
        size = random.choice(sizes)
        values = random.sample(range(low, low + size + random.choice([0, 0, 2])), size)
        problem.variable(f"x{len(problem.variables)}", values)
    return problem.variables


def _relate(problem: Problem, random: Random, x: Variable, y: Variable, density: float) -> None:
    """Usually arc consistent to begin with, so that stronger levels have work to do."""
    left, right = listed(x), listed(y)
    rows = {pair: None for pair in product(left, right) if random.random() < density}
    if random.random() < 0.9:
        rows |= {(a, random.choice(right)): None for a in left if all(a != v for v, _ in rows)}
        rows |= {(random.choice(left), b): None for b in right if all(b != w for _, w in rows)}
    problem.add(Table([x, y], rows))


def _connect(problem: Problem, random: Random, edges: Any, density: float) -> None:
    for edge in edges:
        x, y = random.sample(edge, 2)
        k = random.randint(0, 2)
        if random.random() < 0.85:
            _relate(problem, random, x, y, density)
        else:
            problem.add(random.choice([x != y, x <= y + k, abs(x - y) != k]))
        if random.random() < 0.07:
            problem.add(y != x + k)


def _some_pairs(random: Random, variables: list[Variable], *shares: float) -> list[Any]:
    share = random.choice(shares)
    return [pair for pair in combinations(variables, 2) if random.random() < share]


def _binary(problem: Problem, random: Random) -> None:
    variables = _variables(problem, random, random.choice([3, 4, 4, 5, 5]), 2, 3, 3, 3, 4)
    edges = _some_pairs(random, variables, 0.6, 0.8, 1)
    _connect(problem, random, edges, random.choice([0.4, 0.55, 0.7]))


def _roomy(problem: Problem, random: Random) -> None:
    """Values between the bounds, with so few supports that losing one matters."""
    variables = _variables(problem, random, 3, 4, 5)
    _connect(problem, random, _some_pairs(random, variables, 0.8, 1), random.choice([0.25, 0.5]))


def _deep(problem: Problem, random: Random) -> None:
    """Enough variables for backjumps, restarts and cutsets to happen."""
    variables = _variables(problem, random, random.randint(6, 8), 2, 3, 3)
    _connect(problem, random, _some_pairs(random, variables, 0.3, 0.5), 0.55)
    for _ in range(random.choice([0, 0, 2])):
        problem.add(Residue(3, 0), random.sample(variables, 3))


def _forest(problem: Problem, random: Random) -> None:
    variables = _variables(problem, random, random.randint(2, 6), 1, 2, 3, 3)
    random.shuffle(variables)
    edges = [(x, random.choice(variables[:i])) for i, x in enumerate(variables) if i]
    _connect(problem, random, [edge for edge in edges if random.random() < 0.85], 0.3)


def _unary(problem: Problem, random: Random) -> None:
    random.choice([_binary, _forest])(problem, random)
    for x in random.choices(problem.variables, k=random.randint(1, 3)):
        value = random.choice(listed(x))
        choices: list[Any] = [x != value, x * x >= value, Within(x, range(value, 9))]
        problem.add(random.choice(choices))


def _mixed(problem: Problem, random: Random) -> None:
    """Constraints of any arity, some with a variable repeated."""
    variables = _variables(problem, random, random.randint(3, 5), 1, 2, 3, 3, 3)
    _connect(problem, random, _some_pairs(random, variables, 0.1, 0.4), 0.6)
    for _ in range(random.randint(1, 3)):
        pick: Any = random.sample if random.random() < 0.75 else random.choices
        scope = pick(variables, k=min(random.choice([3, 3, 4]), len(variables)))
        (x, y, z), k = scope[:3], random.randint(0, 2)
        rows = [row for row in product(*map(listed, scope)) if random.random() < 0.5]
        weights = [random.randint(-2, 2) for _ in scope]
        choices: list[Any] = [
            *(Table(scope, rows, allowed) for allowed in (True, False)),
            AllDifferent([x, y + k % 2, z]),
            AllDifferent([x, y, z]),
            Linear(scope, weights, random.choice(["<=", "==", "!="]), k),
            random.choice([x + y != z, x * y >= z, x // y <= z, x != k]),
        ]
        problem.add(random.choice(choices))


def _hidden(problem: Problem, random: Random) -> None:
    """An auxiliary that the other variables do not determine."""
    _forest(problem, random)
    _relate(problem, random, random.choice(problem.variables), problem.auxiliary(range(3)), 0.5)


def _labels(problem: Problem, random: Random) -> None:
    """Colouring: values that are not integers, and many of them interchangeable."""
    colours = ["red", "green", (0, 1), 7]
    for i in range(random.randint(2, 5)):
        problem.variable(f"x{i}", colours[: random.choice([2, 3, 3, 4])])
    for x, y in _some_pairs(random, problem.variables, 0.4, 0.8):
        if random.random() < 0.8:
            problem.add(x != y)
        else:
            _relate(problem, random, x, y, 0.5)


def _large(problem: Problem, random: Random) -> None:
    """Domains that take more than one machine word."""
    sizes = [random.choice([65, 70, 129]), random.choice([2, 3, 3, 66]), 3]
    for size in random.sample(sizes, 3):
        _variables(problem, random, 1, size)
    for x, y in _some_pairs(random, problem.variables, 0.8, 1):
        _relate(problem, random, x, y, 1.5 / max(x.domain.size, y.domain.size))


def _many(problem: Problem, random: Random) -> None:
    """More variables and neighbours than a word has bits. Most are fixed, to keep it small."""
    free = _variables(problem, random, random.randint(0, 2), 3)
    fixed = _variables(problem, random, 66, 1)[len(free) :]
    free += _variables(problem, random, 5 - len(free), 2, 3, 3)[len(free) + 66 :]
    hub, is_forest = random.choice(free), random.random() < 0.3
    for x in fixed:
        _relate(problem, random, x, hub, 1)
    edges = pairwise(free) if is_forest else _some_pairs(random, free, 0.7)
    _connect(problem, random, edges, 0.55)


def _wide(problem: Problem, random: Random) -> None:
    """A domain kept as intervals. A constraint confines it to what exhaustive search covers."""
    small = _variables(problem, random, 2, 2)
    wide = problem.variable("w", range(random.choice([0, -2]), WIDE + 9))
    _relate(problem, random, small[0], small[1], 0.6)
    problem.add(wide <= WINDOW[-1] if random.random() < 0.5 else Within(wide, [0, 2, 3]))
    x, y = random.sample(small, 2)
    problem.add(random.choice([wide != x, wide + 1 > x, wide == x + y]))


def _degenerate(problem: Problem, random: Random) -> None:
    """No variable, no constraint, an empty domain, or a constraint on nothing."""
    _variables(problem, random, random.randint(0, 2), 0, 1, 1, 2, 2)
    if random.random() < 0.4:
        problem.add(as_constraint(random.random() < 0.5))


def _pigeons() -> Problem:
    """No search finishes it soon, exhaustive search included."""
    problem = Problem()
    for x, y in combinations([problem.variable(f"x{i}", range(13)) for i in range(14)], 2):
        problem.add(x != y)
    return problem


def _set_objective(problem: Problem, random: Random) -> None:
    x, y = random.sample(problem.variables, 2)
    total = sum(random.randint(-2, 3) * variable for variable in problem.variables)
    term = random.choice([x, x, total, total, x * y, Maximum([x, y]), 6 // x])
    random.choice([problem.minimize, problem.maximize])(term)


_SHAPES: dict[str, Callable[[Problem, Random], None]] = {
    shape.__name__[1:]: shape
    for shape in (
        *(_binary, _roomy, _deep, _forest, _unary, _mixed, _hidden),
        *(_labels, _large, _many, _wide, _degenerate),
    )
}

import random
from itertools import product

import pytest
from hypothesis import given

import arcwise
from arcwise import AllDifferent, Circuit, Clause, Cumulative, PluginError, Problem
from arcwise.plugin import ABOVE, AT_MOST, DIFFERENT, EQUAL, FIXED, Literal, Registry
from arcwise_plugins.conformance import cases
from learners import FORGETFUL, holds, learner
from planted import planted
from problems import as_tuples, brute_force, pigeons, problems, queens


@given(problems())
def test_it_finds_what_brute_force_does(problem):
    assert as_tuples(arcwise.solutions(problem, FORGETFUL)) == sorted(brute_force(problem))


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("spec", ["lcg", FORGETFUL, "lcg(variable=dom-wdeg, tabulator=matrices)"])
@pytest.mark.slow
def test_it_counts_and_optimises_as_mac_does(spec, wide):
    conflicts = 0
    for seed in range(25):
        problem, _ = planted(seed, 8, 8 + 6 * wide, wide)
        assert arcwise.count(problem, spec) == arcwise.count(problem, "mac"), seed
        problem, _ = planted(seed, 12, 11, wide)
        weights = random.Random(seed).choices(range(-3, 4), k=len(problem.variables))
        problem.minimize(sum(w * x for w, x in zip(weights, problem.variables, strict=True)))
        result = arcwise.solve(problem, spec)
        assert result.status == "optimal"
        assert result.objective == arcwise.solve(problem, "mac").objective, seed
        conflicts += result.stats["conflicts"]
    assert conflicts > 30


@pytest.mark.parametrize(
    "propagator", ["ac3", "ac4", "ac2001", "ac-lanes", "rpc", "maxrpc", "sac", "pc2"]
)
def test_any_consistency_may_be_maintained(propagator):
    assert arcwise.count(queens(7), f"lcg(propagator={propagator}, cutoff=2)") == 40


def planted_formula(seed, size):
    rng, problem = random.Random(seed), Problem()
    xs = list(problem.array("b", size, range(2)))
    values = {x: rng.randrange(2) for x in xs}
    while len(problem.constraints) < 4.4 * size:
        chosen, cut = rng.sample(xs, 3), rng.randint(0, 3)
        clause = Clause(chosen[:cut], chosen[cut:])
        if clause.satisfied_by(values) and clause.satisfied_by({x: 1 - values[x] for x in chosen}):
            problem.add(clause)
    return problem, values


def planted_schedule(seed, size):
    rng, problem = random.Random(seed), Problem()
    lengths, heights, values = [], [], {}
    for row in range(3):
        time = 0
        while time < size:
            lengths.append(min(rng.randint(2, 7), size - time))
            heights.append(row + 2)
            values[problem.variable(f"s{len(lengths)}", range(size - lengths[-1] + 1))] = time
            time += lengths[-1]
    problem.add(Cumulative(list(values), lengths, heights, 9))
    return problem, values


def planted_tour(seed, size):
    rng, problem = random.Random(seed), Problem()
    order = rng.sample(range(size), size)
    following = dict(zip(order, order[1:] + order[:1], strict=True))
    xs = [
        problem.variable(f"n{i}", {following[i], *rng.sample(range(size), 2)}) for i in range(size)
    ]
    problem.add(Circuit(xs))
    return problem, {x: following[i] for i, x in enumerate(xs)}


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: planted(seed, 120, 90, wide=True),
        lambda seed: planted_formula(seed, 120),
        lambda seed: planted_schedule(seed, 18),
        lambda seed: planted_tour(seed, 80),
    ],
)
@pytest.mark.slow
def test_no_learned_clause_cuts_off_a_planted_solution(make):
    checked = 0
    for seed in range(8):
        problem, values = make(seed)
        strategy, network = learner(problem, "lcg(cutoff=5, max-clauses=20, value=max)")
        clauses, planted_values = [], [values[x] for x in problem.variables]
        strategy.on_clause = clauses.append
        assert strategy.assuming(network, [])[0] is not None
        for clause in clauses:
            if all(literal.x < len(values) for literal in clause):
                assert any(holds(literal, planted_values[literal.x]) for literal in clause)
                checked += 1
    assert checked > 5


def test_a_core_is_some_assumptions_that_no_solution_allows():
    cores = 0
    for seed in range(60):
        rng, (problem, _) = random.Random(seed), planted(seed, 6, 4)
        solutions = brute_force(problem)
        assumptions = [
            Literal(rng.randrange(6), rng.randrange(4), rng.randrange(3)) for _ in range(4)
        ]
        strategy, network = learner(problem)
        found, core = strategy.assuming(network, assumptions)
        if found is None:
            cores += len(core) < 4
            assert set(core) <= set(assumptions)
            assert not any(all(holds(a, values[a.x]) for a in core) for values in solutions)
        else:
            assert tuple(found) in solutions
            assert all(holds(a, found[a.x]) for a in assumptions)
    assert cores > 10


def test_a_limit_gives_unknown_with_the_counts_so_far():
    result = arcwise.solve(pigeons(11), "lcg", node_limit=300)
    assert result.status == "unknown"
    assert result.stats["learned_literals"] > result.stats["conflicts"] > 0


class Silent:
    serves = "all-different"

    def __init__(self, constraint, variables):
        self.variables = variables

    def subscribe(self, network):
        for x in self.variables:
            network.watch(x, FIXED)

    def propagate(self, network):
        for x, y in product(self.variables, repeat=2):
            if x != y and network.size(x) == 1:
                network.because(x)
                if not network.remove(y, network.min(x)):
                    return False
        return True


class Local(Silent):
    local = True


class Explaining(Silent):
    def explain(self, past, atom, note):
        return [Literal(note, EQUAL, past.min(note))]


class Overriding(Explaining):
    def propagate(self, network):
        return super().propagate(network)


class Unrelated(Silent):
    def explain(self):
        return "all different"


class Forgetting(Silent):
    def explain(self, past, atom, note):
        return []


class Lying(Silent):
    def explain(self, past, atom, note):
        return [Literal(note, DIFFERENT, past.min(note))]


class Babbling(Silent):
    def explain(self, past, atom, note):
        return [(10**6, ABOVE, 0), (note, AT_MOST)]


def solve_with(propagator):
    """Four pigeons in three holes, behind variables that have nothing to do with it."""
    problem, registry = Problem(), Registry()
    problem.array("idle", 6, range(2))
    problem.add(AllDifferent(problem.array("p", 4, range(3))))
    registry.add("propagator", "mine", propagator)
    return arcwise.solve(
        problem, "lcg(variable=input, propagator=[ac3bit, mine])", registry=registry
    )


def test_better_reasons_mean_fewer_conflicts():
    results = [solve_with(cls) for cls in (Silent, Overriding, Local, Explaining)]
    assert {result.status for result in results} == {"unsatisfiable"}
    silent, overriding, local, explaining = (result.stats["conflicts"] for result in results)
    assert silent == overriding > 20 * local >= 20 * explaining > 0


def test_an_explain_that_means_something_else_is_left_alone():
    assert solve_with(Unrelated).stats["conflicts"] == solve_with(Silent).stats["conflicts"]


@pytest.mark.parametrize(("cls", "cause"), [(Lying, "did not hold"), (Babbling, "no variable")])
def test_a_reason_that_is_no_fact_is_an_error_that_names_the_plugin(cls, cause):
    with pytest.raises(PluginError, match=f"mine.*{cause}"):
        solve_with(cls)


def test_the_kit_catches_a_reason_that_is_too_weak():
    def outcome(cls):
        return next(case for case in cases(cls) if case.name == "reasons-hold").run()

    assert outcome(Explaining).status == outcome(Local).status == "passed"
    assert "too weak" in outcome(Forgetting).message


def test_auto_learns_on_a_formula_but_not_on_a_binary_network():
    assert arcwise.solve(planted_formula(0, 150)[0]).stats["conflicts"] > 0
    assert "conflicts" not in arcwise.solve(queens(50)).stats

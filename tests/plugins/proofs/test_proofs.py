"""True proofs are accepted, by us and by dratify, and false ones are not."""

import json
import os
import re
from itertools import combinations, product
from random import Random

import dratify
import pytest
from attrs import field, frozen

from arcwise import (
    AllDifferent,
    Constraint,
    Element,
    InputError,
    Maximum,
    NoOverlap,
    Problem,
    Run,
    Spec,
    Table,
    Within,
    load,
    solve,
)
from arcwise.plugin import (
    AT_MOST,
    Literal,
    Registry,
    as_constraint,
    is_numeric,
    run_command,
    to_terms,
)
from arcwise_plugins.conformance._kinds import GENERATORS
from arcwise_plugins.conformance._sampler import Sampler
from arcwise_plugins.proofs import check_proof
from arcwise_plugins.proofs.checker.flat import is_true
from arcwise_plugins.proofs.checker.spellings import SPELLINGS


def outside_opinion(formula, proof):
    return dratify.check_proof(dratify.parse_dimacs(formula.read_text()), proof.read_text()).ok


def pigeons(holes, count=None):
    problem = Problem()
    x = problem.integers("x", count or holes + 1, 1, holes)
    problem.add(a != b for a, b in combinations(x, 2))
    return problem


def shop(seed, extra=0):
    random, problem = Random(seed), Problem()
    lengths = [[random.randint(1, 9) + extra for _ in range(3)] for _ in range(5)]
    tasks = [
        [problem.task((j, k), d, 90) for k, d in enumerate(job)] for j, job in enumerate(lengths)
    ]
    problem.add(job[k].before(job[k + 1]) for job in tasks for k in range(2))
    problem.add(NoOverlap([job[(j + m) % 3] for j, job in enumerate(tasks)]) for m in range(3))
    problem.minimize(Maximum([job[-1].end for job in tasks]))
    return problem


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.drcp"


@pytest.mark.parametrize("kind", GENERATORS)
def test_every_kind_of_constraint_gets_proofs_that_check(kind, path):
    for seed in range(16):
        draw = Sampler(Random(seed), ["plain", "plain", "tangled", "labels"][seed % 4])
        problem = draw._problem
        kinds = kind, kind, draw.choice("linear", "all-different", "table")
        for each in kinds[: [2, 3, 2, 1][seed % 4]]:
            problem.constraints.append(as_constraint(GENERATORS[each](draw)))
            draw._share()
        numbers = list(filter(is_numeric, problem.variables))
        total = sum(draw.integer(-3, 3) * x for x in numbers) + problem.boolean("spare")
        (problem.minimize if seed % 3 else problem.maximize)(total)
        expected, result = solve(problem, "mac"), solve(problem, proof=path)
        verdict = check_proof(problem, path, export=path.with_suffix(""))
        assert verdict, (seed, verdict, problem.constraints)
        assert (result.status, result.objective) == (expected.status, expected.objective)
        assert (verdict.claim, verdict.objective) == (expected.status, expected.objective)
        assert outside_opinion(path.with_suffix(".cnf"), path.with_suffix(".drat")), seed


@pytest.mark.parametrize("suffix", ["drcp", "drcp.gz", "xz", "bz2", "lzma"])
@pytest.mark.parametrize("pipeline", [None, "lcg(cutoff=1, max-clauses=5)"])
def test_a_search_with_restarts_and_forgetting_is_proved(suffix, pipeline, tmp_path):
    path = tmp_path / f"proof.{suffix}"
    for problem in shop(len(suffix)), pigeons(6):
        result = solve(problem, pipeline, proof=path)
        assert path.read_bytes().startswith(b"a 1") == (suffix == "drcp")
        verdict = check_proof(problem, path, export=tmp_path / "out")
        assert (verdict.status, verdict.objective) == ("valid", result.objective)
        assert outside_opinion(tmp_path / "out.cnf", tmp_path / "out.drat")


def test_trimming_keeps_a_proof_and_names_what_it_rests_on(path, tmp_path):
    problem = pigeons(4)
    needed = list(problem.constraints)
    y = problem.integers("y", 4, 0, 9)
    problem.add([AllDifferent(y), y.sum() >= 30, y[0] <= problem["x[0]"] + 9])
    solve(problem, "lcg(variable=random)", proof=path)
    verdict = check_proof(problem, path, trim=tmp_path / "short")
    again = check_proof(problem, tmp_path / "short")
    assert verdict.constraints == again.constraints == needed
    assert again.steps == again.checked == verdict.checked <= verdict.steps


@pytest.mark.parametrize("problem", [shop(1), pigeons(4)])
@pytest.mark.parametrize("name", ["proof", "proof.gz"])
def test_a_proof_cut_short_anywhere_is_rejected(problem, name, tmp_path):
    solve(problem, proof=(path := tmp_path / name))
    whole = path.read_bytes()
    for length in {
        *range(0, len(whole), len(whole) // 40),
        *range(len(whole) - 60, len(whole) - 1),
    }:
        path.write_bytes(whole[:length])
        assert check_proof(problem, path).status == "invalid", length


def test_a_proof_for_a_neighbouring_problem_is_rejected(path):
    solve(problem := pigeons(4), proof=path)
    for i in range(len(problem.constraints)):
        weaker = problem.copy()
        weaker.constraints[i] = as_constraint(weaker.constraints[i].expression | True)
        assert not check_proof(weaker, path)
    assert not check_proof(pigeons(5, 5), path)
    solve(shop(2, extra=1), proof=path)
    assert not check_proof(shop(2), path)
    solve(shop(2), proof=path)
    assert "the solution" in check_proof(shop(2, extra=1), path).reason


def test_a_mutation_that_makes_a_step_false_is_rejected_at_that_step(path):
    problem = Problem()
    x = problem.integers("x", 5, 1, 4)
    pairs = list(combinations(range(5), 2))
    problem.add(x[i] != x[j] for i, j in pairs)
    solve(problem, proof=path)
    check_proof(problem, path, trim=path)
    lines, random, false_steps = path.read_text().splitlines(), Random(0), 0
    atoms = {
        int(n): (int(v), 0 if op == "==" else AT_MOST, int(value))
        for n, v, op, value in re.findall(r"a (\d+) \[x(\d+) (..) (\d+)\]", "\n".join(lines))
    }

    def holds(number, values):
        variable, op, value = atoms[abs(number)]
        return is_true(op, value, values[variable]) == (number > 0)

    for place in random.choices([i for i, line in enumerate(lines) if line[0] == "i"], k=60):
        *words, tag, label = lines[place].split()
        k = random.choice([k for k in range(2, len(words)) if words[k] != "0"])
        words[k] = str(random.choice(list(atoms)) * random.choice([1, -1]))
        numbers = list(map(int, words[2:]))
        clash = [*numbers[:-2], -numbers[-1]] if 0 in numbers else numbers
        i, j = pairs[int(tag[2:]) - 1]
        tuples = product(range(1, 5), repeat=5)
        if any(v[i] != v[j] and all(holds(n, v) for n in clash) for v in tuples):
            false_steps += 1
            path.write_text(
                "\n".join([*lines[:place], " ".join([*words, tag, label]), *lines[place + 1 :]])
            )
            verdict = check_proof(problem, path)
            assert (verdict.status, verdict.line, verdict.plugin) == (
                "invalid",
                place + 1,
                label[2:],
            )
    assert false_steps > 25


def test_no_mutation_proves_what_is_false(path):
    """The proof of a tighter shop, edited at random, never holds of one that can do better."""
    problem, random = shop(3), Random(0)
    best = solve(problem).objective
    worse = problem.copy()
    worse.add(problem.objective.term > best)
    solve(worse, proof=path)
    text = path.read_text()
    assert check_proof(worse, path)
    for _ in range(60):
        words = re.split(r"( |\n)", text)
        for k in random.sample(range(0, len(words), 2), 2):
            words[k] = random.choice(["", "0", "l:improving", random.choice(words), "-" + words[k]])
        path.write_text("".join(words))
        assert not check_proof(problem, path)


@pytest.mark.parametrize(
    "text",
    [
        "n 1\nc UNSAT",
        "n 1 0 1\nc UNSAT",
        "i 1\nn 2 0 1\nc UNSAT",
        "i 1 l:improving\nn 2 0 1\nc UNSAT",
        "i 1 l:unexplained:me\nn 2 0 1\nc UNSAT",
        "i 1 c:99\nn 2 0 1\nc UNSAT",
        "n 1 0 2\nn 2 0 1\nc UNSAT",
        "a 1 [x0 <= 0]\nn 1 1\nc UNSAT",
        "a 1 [x0 <= 9]\nc 1\ns 1 2\n",
        "c UNSAT",
        "0\n",
        "",
    ],
)
def test_forgeries_are_rejected(text, path):
    path.write_text(text)
    assert not check_proof(pigeons(2, 2), path)


@frozen(eq=False, slots=False, repr=False)
class Below(Constraint):
    kind = "below"
    terms: tuple = field(converter=to_terms)

    def holds(self, values):
        return sum(values[:-1]) < values[-1]


def stranger(margin=1, cites_all=True):
    class Bounds:
        serves = "below"

        def __init__(self, constraint, variables):
            *self.parts, self.total = variables

        def subscribe(self, network):
            for x in *self.parts, self.total:
                network.watch(x)

        def propagate(self, network):
            return network.set_min(self.total, sum(map(network.min, self.parts)) + margin)

    class Forgetful(Bounds):
        def explain(self, past, atom, note):
            return [~Literal(x, AT_MOST, past.min(x) - 1) for x in self.parts[1:]] if atom else None

    registry = Registry()
    registry.add("propagator", "below-bounds", plugin := Bounds if cites_all else Forgetful)
    registry.add("constraint", "below", plugin)
    return registry


def with_a_stranger():
    problem = Problem()
    x = problem.integers("x", 4, 0, 12)
    problem.add([AllDifferent(x), Below([x[0], x[1] + 1, x[2], x[3]])])
    problem.minimize(x[3])
    return problem


def test_a_strangers_propagator_is_checked_by_its_constraints_meaning(path):
    problem = with_a_stranger()
    assert solve(problem, proof=path, registry=stranger()).objective == 5
    assert check_proof(problem, path).objective == 5
    assert "l:below-bounds" in path.read_text()
    verdict = check_proof(problem, path, effort=20)
    assert (verdict.status, verdict.plugin, bool(verdict)) == ("unchecked", "below-bounds", False)
    registry = Registry()
    registry.add("proof-rule", "below", lambda _, r: sum(x.low for x in r[:-1]) >= r[-1].high)
    assert check_proof(problem, path, effort=20, registry=registry)


@pytest.mark.parametrize("bug", [{"margin": 2}, {"cites_all": False}])
def test_a_planted_bug_is_laid_at_its_propagators_door(bug, path):
    problem = with_a_stranger()
    solve(problem, proof=path, registry=stranger(**bug))
    verdict = check_proof(problem, path)
    assert (verdict.status, verdict.plugin) == ("invalid", "below-bounds")


def test_an_unfinished_run_leaves_no_file(path):
    def interrupt(_):
        raise KeyboardInterrupt

    path.write_text("old")
    assert solve(pigeons(9), proof=path, node_limit=50).status == "unknown"
    assert not path.exists()
    assert solve(pigeons(3, 3), proof=path).status == "satisfiable"
    assert not path.exists()
    with pytest.raises(KeyboardInterrupt):
        solve(shop(1), proof=path, on_solution=interrupt)
    assert not path.exists()


def test_a_run_can_be_stopped_while_it_is_flattened(path, monkeypatch):
    problem, flattened = Problem(), []
    problem.add(AllDifferent(row) for row in problem.integers("x", (5, 3), 0, 1))
    run = Run(problem, proof=path)

    def stop(flattener, constraint, terms):
        flattened.append(constraint)
        run.stop()

    monkeypatch.setitem(SPELLINGS, "all-different", stop)
    assert (run.solve().status, len(flattened), path.exists()) == ("unknown", 1, False)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("holes", [2, 8])
def test_a_full_disk_is_an_error(holes):
    with pytest.raises(InputError, match="No space left"):
        solve(pigeons(holes), proof="/dev/full")


@pytest.mark.parametrize(
    ("pipeline", "name"),
    [
        ("mac", "mac"),
        ("presolve, lcg", "presolve"),
        ("lcg(tactics=[jumping, cores])", "cores"),
        (Spec("lcg", {"propagator": "sac"}), "sac"),
        ("lcg(node-limit=5), lcg", "lcg"),
    ],
)
def test_what_cannot_be_justified_is_refused_by_name(pipeline, name, path):
    path.write_text("old")
    with pytest.raises(InputError, match=name):
        solve(pigeons(3), pipeline, proof=path)
    assert path.read_text() == "old"


def random_formula(seed, file, size=40):
    random = Random(seed)
    clauses = [
        [v * random.choice([1, -1]) for v in random.sample(range(1, size + 1), 3)]
        for _ in range(6 * size)
    ]
    clauses += [[1]] * (seed % 2)
    lines = [f"p cnf {size} {len(clauses)}", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    file.write_text("\n".join(lines))
    return load(file)


@pytest.mark.parametrize("seed", range(8))
def test_a_dimacs_formula_gets_plain_drat(seed, tmp_path):
    problem, path = random_formula(seed, tmp_path / "f.cnf"), tmp_path / "f.drat"
    assert solve(problem, "lcg(max-clauses=8)", proof=path).status == "unsatisfiable"
    assert outside_opinion(tmp_path / "f.cnf", path)
    verdict = check_proof(problem, path, trim=tmp_path / "short")
    assert solve(problem.copy(verdict.constraints)).status == "unsatisfiable"
    assert outside_opinion(tmp_path / "f.cnf", tmp_path / "short")
    assert not check_proof(problem.copy(problem.constraints[:100]), path)
    path.write_text(path.read_text().removesuffix("0\n"))
    assert "cut short" in check_proof(problem, path).reason
    path.write_text("0\n")
    assert check_proof(problem, path).line == 1


def test_the_commands(tmp_path, capsys):
    def cli(*arguments):
        with pytest.raises(SystemExit) as end:
            run_command(arguments=list(map(str, arguments)))
        return end.value.code, *capsys.readouterr()

    file, proof = tmp_path / "f.cnf", tmp_path / "f.drcp"
    random_formula(0, file)
    assert cli("solve", file, "--proof", proof)[0] == 0
    code, out, _ = cli("check-proof", file, proof, "--json")
    assert (code, json.loads(out)["valid"], json.loads(out)["claim"]) == (0, True, "unsatisfiable")
    random_formula(1, file)
    code, out, _ = cli("check-proof", file, proof)
    assert (code, out.startswith("invalid: line")) == (1, True)
    assert cli("solve", file, "--proof", file)[0] == cli("check-proof", file, "nowhere")[0] == 2
    assert cli("solve", file, "--proof", proof, "--count")[0] == 2


def test_a_sum_that_python_nests_is_one_part(path):
    problem = Problem()
    x = problem.booleans("x", 3000)
    problem.add([sum(x) >= 3000, ~x[7]])
    assert solve(problem, proof=path).status == "unsatisfiable"
    assert check_proof(problem, path).constraints == problem.constraints


@pytest.mark.parametrize("seed", range(12))
def test_holes_in_wide_domains_never_make_a_true_proof_invalid(seed, path):
    random, problem = Random(seed), Problem()
    x, i = problem.integers("x", 3, 0, 10**6), problem.integers("i", 2, 0, 3)
    costs = [random.randrange(10**6) for _ in range(4)]
    rows = [(k, random.randrange(10**6)) for k in range(4) for _ in range(2)]
    problem.add([Element(costs, i[0]) == x[0], Table([i[1], x[1]], rows), i[0] != i[1]])
    problem.add([Within(x[2], costs), x[2] != x[0], x[0] + x[2] >= x[1]])
    problem.minimize(abs(x[0] - x[1]) + x[2])
    assert solve(problem, proof=path).objective == solve(problem).objective
    verdict = check_proof(problem, path)
    assert verdict.status != "invalid", verdict

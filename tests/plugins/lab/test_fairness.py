"""What keeps a comparison from misleading: the order of runs, cautions, and counters."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from arcwise import Problem, Run, dumps, propagate
from arcwise.plugin import default_registry
from arcwise_plugins.generators import generate
from arcwise_plugins.lab import Row, _exports, _tables
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._batches import shuffled
from arcwise_plugins.lab._cautions import cautions, why_incomparable
from arcwise_plugins.lab._experiment import read_experiment
from arcwise_plugins.lab._statistics import interval
from arcwise_plugins.lab._summary import summarise
from plugins.lab.support import csv_rows, run, write

TWINS = """instances = [{use = "queens", n = 4, samples = 12}]
repeats = 2
pipelines = {a = "fc", b = "fc"}"""


def plan_of(folder, text):
    return read_experiment(write(folder, text), default_registry())


def test_twins_differ_no_more_than_the_level_on_a_machine_that_favours_some_turns(tmp_path):
    plan, random = plan_of(tmp_path, TWINS), Random(0)

    def misses(order):
        load, rows = 1, []
        for turn, trial in enumerate(order):
            load = random.choice([1, 3]) if random.random() < 0.1 else load
            seconds = load * (1.3 if turn % 2 else 1) * random.uniform(1, 1.1)
            names = trial.instance.name, trial.entrant.name
            rows.append(Row(*names, 0, 0, "solve", "satisfiable", True, seconds=seconds))
        low, high = interval([pair.ratio for pair in Analysis(plan, rows).pairs(["b"], "seconds")])
        return not low <= 1 <= high

    trials = plan.trials()
    assert sum(misses(trials) for _ in range(100)) > 50
    # At a true 5%, more than 90 of 1,000 has a chance of under one in ten million.
    assert sum(misses(shuffled(trials)) for _ in range(1000)) <= 90


def test_each_turn_keeps_its_runs_together(tmp_path):
    trials = plan_of(tmp_path, TWINS).trials()
    order = shuffled(trials)
    assert Counter(trial.key for trial in order) == Counter(trial.key for trial in trials)
    assert [(t.instance, t.repeat) for t in order] == [(t.instance, t.repeat) for t in trials]


@pytest.mark.parametrize(
    ("fields", "caution"),
    [
        (lambda name, repeat: {}, None),
        (lambda name, repeat: {"seconds": 0.001, "cpu_seconds": 0.001}, "too short"),
        (lambda name, repeat: {"cpu_seconds": 0.5}, "busy"),
        (lambda name, repeat: {"cpu_seconds": 0.01 if name == "a" else 1}, None),
        (lambda name, repeat: {"seconds": 1 + repeat, "cpu_seconds": 1 + repeat}, "noisy"),
        (lambda name, repeat: {"sitting": name}, "different sittings"),
    ],
)
def test_times_that_cannot_be_trusted_get_a_caution(tmp_path, fields, caution):
    plan, usual = (
        plan_of(tmp_path, TWINS),
        {"seconds": 1, "cpu_seconds": 1, "counters": {"nodes": 1}},
    )
    rows = [
        Row(one.name, name, 0, repeat, "solve", "satisfiable", True, **usual | fields(name, repeat))
        for one, repeat, name in product(plan.instances, range(2), "ab")
    ]
    analysis = Analysis(plan, rows)
    assert [caution in text for text in cautions(analysis)] == [True] * bool(caution)
    _exports.write(summarise(analysis), tmp_path)
    assert ("% Caution" in (tmp_path / "table.tex").read_text()) == bool(caution)


def test_a_tiny_run_that_fails_in_a_batch_costs_only_its_own_row(tmp_path):
    text = """instances = ["q4.xml", "q5.xml", "q6.xml"]
    seeds = {from = 1, to = 8}
    pipelines = ["faulty(how=exit, size=5)", "fc"]"""
    rows = run(tmp_path, text, executor="local(workers=1)").rows
    failed = [(row.instance, row.pipeline[:6]) for row in rows if row.status != "satisfiable"]
    assert (len(rows), failed) == (48, [("q5.xml", "faulty")] * 8)


@pytest.mark.parametrize(
    ("pipelines", "marked"),
    [
        (["mac(propagator=ac3)", "mac(propagator=rpc)"], {"checks", "words", "revisions"}),
        (["mac(propagator=ac3)", "mac(propagator=ac2001)"], {"revisions"}),
        (["mac(propagator=ac3)", "mac(propagator=ac3, variable=dom)"], set()),
    ],
)
def test_counters_that_do_not_compare_are_marked(tmp_path, pipelines, marked):
    efforts = ["nodes", "checks", "words", "revisions", "lookups", "prunings"]
    text = f'instances = ["q*.xml"]\neffort = {efforts}\npipelines = {pipelines}'
    found = run(tmp_path, text)
    analysis = Analysis(plan_of(tmp_path, text), found.rows)
    assert {name for name in efforts if why_incomparable(analysis, name)} >= marked
    assert not any(why_incomparable(analysis, name) for name in {*efforts} - marked - {"words"})
    assert "propagators is not among the lookups" in found.summary
    assert "not among the nodes" not in found.summary
    for name in marked:
        assert f"median {name} (not comparable)" in found.summary
        assert any(f"counter {name} " in caution for caution in found.cautions)


def test_prunings_are_the_same_for_all_that_reach_one_fixpoint():
    problem = generate("model-b(n=12, d=6, density=0.5, tightness=0.5)", seed=3)
    for names in (
        ["ac1", "ac3", "ac4", "ac6", "ac2001", "ac3bit", "ac-lanes"],
        ["pc1", "pc2", "pc4"],
    ):
        for name in names:
            left = propagate(problem, name)
            assert left.stats["lookups"] == left.stats["checks"] + left.stats["words"] > 0
            if left.consistent:
                assert left.stats["prunings"] == 72 - sum(map(len, left.domains.values())) > 0
    assert propagate(problem, "ac3").consistent


def test_a_wide_domain_counts_one_pruning_for_each_narrowing():
    problem = Problem()
    problem.add(problem.variable("x", range(10**12)) > 10**9)
    assert propagate(problem, "nc").stats["prunings"] == 1


def test_the_swept_parameter_is_a_column(tmp_path):
    run(tmp_path, 'instances = [{use = "queens", n = [4, 6]}]\npipelines = ["fc", "bt"]')
    assert [row["n"] for row in csv_rows(tmp_path)] == ["4", "4", "6", "6"]
    assert "instance & answer & n & fc" in (tmp_path / "out/instances.tex").read_text()
    assert "n & instances & fc & bt" in (tmp_path / "out/sweeps.tex").read_text()


def test_an_optimisation_is_recorded_over_time_and_drawn(tmp_path):
    problem = Problem()
    x = problem.array("x", 5, range(6))
    problem.add([x[i] != x[i + 1] for i in range(4)])
    problem.maximize(sum(x))
    (tmp_path / "best.xml").write_text(dumps(problem))
    text = 'instances = "best.xml"\npipelines = ["bt", "mac"]'
    run(tmp_path, text)
    found = run(tmp_path, text, report=True)  # from the database
    times, values, bounds = zip(*found.rows[0].progress, strict=True)
    assert list(times) == sorted(times)
    assert [*dict.fromkeys(values)] == [s.objective for s in Run(problem, "bt").solutions()]
    assert bounds[0] > bounds[-1] == found.rows[0].bound == 23
    assert "Contest points" in found.summary
    assert (tmp_path / "out/figures/progress.png").read_bytes().startswith(b"\x89PNG")


def test_contest_points_of_a_worked_case(tmp_path):
    answers = {  # the objective, and the seconds to a proof
        "better": [(5, None), (6, None)],
        "proved": [(5, None), (5, 9)],
        "faster": [(5, 1), (5, 3)],
        "level": [(5, None), (5, None)],
        "neither": [(None, None), (None, None)],
    }
    rows = [
        Row(
            one,
            name,
            0,
            0,
            "solve",
            "",
            bool(at),
            objective=value,
            sense="minimize",
            seconds=at or 60,
        )
        for one, pair in answers.items()
        for name, (value, at) in zip("ab", pair, strict=True)
    ]
    table = _tables.contest(Analysis(plan_of(tmp_path, TWINS), rows))
    assert table.rows == [["a", "2.2", "-"], ["b", "1.8", "44%"]]

"""Learners that race on one problem, and share what they find."""

import os
import pickle

import pytest

import linear_models
from arcwise import ArcwiseWarning, Spec, count, solve
from arcwise_plugins.learning import Request
from arcwise_plugins.parallel._exchange import Exchange, _read
from problems import pigeons, queens


def in_turn(problem, folder, *racers):
    """Racers one after another, so that what the later ones hear is certain."""
    exchanges = [Exchange(str(folder), number, len(racers)) for number in range(len(racers))]
    for exchange in exchanges:
        (folder / str(exchange.number)).touch()
    return [
        solve(problem, Spec("lcg", {"tactics": [exchange], "cutoff": 1}), node_limit=nodes)
        for exchange, nodes in zip(exchanges, racers, strict=True)
    ]


@pytest.fixture(autouse=True)
def _frequent_exchanges(monkeypatch):
    monkeypatch.setattr(Exchange, "share", 2)


@pytest.mark.parametrize("model", linear_models.MODELS)
def test_what_is_shared_changes_no_optimum(model, tmp_path):
    for seed in range(4):
        (folder := tmp_path / str(seed)).mkdir()
        expected = solve(problem := model(seed), "lcg")
        nodes = expected.stats["nodes"]
        *_, last = in_turn(problem, folder, nodes // 3, nodes // 2, None)
        assert (last.status, last.objective) == (expected.status, expected.objective)


@pytest.mark.slow
def test_a_racer_takes_up_solutions_and_clauses(tmp_path):
    first, second = in_turn(linear_models.cover(0), tmp_path, None, None)
    assert second.objective == first.objective
    assert second.stats["clauses_received"] > 10
    assert second.stages[0].details["tactics"]["Exchange"]["solutions"] == 1
    assert second.stats["conflicts"] < first.stats["conflicts"] / 2


def test_half_a_record_waits_for_the_rest(tmp_path):
    record = len(pickled := pickle.dumps("news")).to_bytes(8) + pickled
    with open(tmp_path / "log", "wb", 0) as writer, open(tmp_path / "log", "rb") as reader:
        for part, news in (record[:3], []), (record[3:12], []), (record[12:], ["news"]):
            writer.write(part)
            assert list(_read(reader)) == news


@pytest.mark.external
def test_the_workers_of_auto_share():
    stats = solve(linear_models.cover(0, 200), workers=2, node_limit=40_000).stats
    assert stats["clauses_received"] > 0


@pytest.mark.external
@pytest.mark.parametrize("workers", [2, 7])
@pytest.mark.slow
def test_workers_give_the_same_answers(workers):
    problem = linear_models.cover(0)
    result = solve(problem, workers=workers)
    assert (result.status, result.bound) == ("optimal", solve(problem, "lcg").objective)
    assert result.stages[-1].name == "portfolio"
    assert solve(pigeons(7), workers=workers).status == "unsatisfiable"
    assert count(queens(6), workers=workers) == 4


class Dying:
    share = 1000

    def runs(self, learner):
        while learner.solution is None:
            yield Request()
        os._exit(1)


@pytest.mark.external
def test_a_worker_that_dies_loses_no_solution():
    dying = Spec("lcg", {"tactics": Dying, "cutoff": 1})
    racers = {"pipelines": [dying, "lcg(node-limit=0)"], "workers": 1}
    with pytest.warns(ArcwiseWarning, match="goes on without"):
        result = solve(linear_models.cover(0), Spec("portfolio", racers))
    assert result.status == "satisfiable"

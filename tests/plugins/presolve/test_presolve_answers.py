"""Each step, and all together, against brute force."""

from functools import cache

import pytest

from arcwise import ArcwiseError, count, solutions, solve
from arcwise.plugin import as_constraint
from arcwise_plugins.presolve import _draft, _locks, _store
from plugins.presolve.redundant import assignments, model, optimum, visible

pytestmark = pytest.mark.filterwarnings("ignore::arcwise.ArcwiseWarning")

STEPS = [
    "aliases",
    "common-subexpressions",
    "divisibility",
    "linear-feasibility(min-width=0)",
    "probing",
    "objective-bounds",
    "at-most-one",
]
PIPELINES = [*STEPS, "presolve", f"presolve(steps=[{', '.join(reversed(STEPS))}], rounds=3)"]
SEEDS = range(70)


@cache
def answers(seed):
    plain, costed = model(seed), model(seed, objective=True)
    return plain, {visible(plain, one) for one in assignments(plain)}, costed, optimum(costed)


def check(stage, seed):
    plain, expected, costed, best = answers(seed)
    pipeline = f"{stage}, {'lcg' if seed % 2 else 'mac'}"
    listed = [visible(plain, one) for one in solutions(plain, pipeline)]
    assert sorted(listed) == sorted(expected), seed
    assert count(plain, pipeline) == len(expected), seed
    assert solve(plain, pipeline).status == ("satisfiable" if expected else "unsatisfiable"), seed
    result = solve(costed, pipeline)
    assert (result.complete, result.objective) == (True, best), seed


@pytest.mark.parametrize("stage", PIPELINES)
def test_answers_are_those_of_brute_force(stage):
    for seed in SEEDS:
        check(stage, seed)


@pytest.mark.parametrize(
    ("stage", "owner", "name", "fault"),
    [
        ("presolve", _draft.Draft, "_definition", lambda self, x: as_constraint(True)),
        ("objective-bounds", _locks.Locks, "both_ways", lambda self, variables: None),
        ("presolve", _store, "_preimage", lambda intervals, a, b: intervals),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, stage, owner, name, fault):
    monkeypatch.setattr(owner, name, fault)
    with pytest.raises((AssertionError, ArcwiseError)):
        test_answers_are_those_of_brute_force(stage)

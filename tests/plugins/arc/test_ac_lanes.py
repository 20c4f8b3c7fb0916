import pytest
from hypothesis import given

from arcwise import Run, Spec, count, propagate
from arcwise_plugins.arc.ac_lanes import ACLanes
from problems import brute_force, model_b, problems, queens
from vectors import with_each_instruction_set


@pytest.fixture(params=list(with_each_instruction_set("ac-lanes")), scope="module")
def lanes(request):
    return request.param


@given(problem=problems())
def test_reaches_the_fixpoint_of_ac3(lanes, problem):
    ours, theirs = propagate(problem, lanes), propagate(problem, "ac3")
    assert ours.consistent == theirs.consistent
    assert not ours.consistent or ours.domains == theirs.domains
    assert count(problem, f"mac(propagator=[{lanes}, pc2])") == len(brute_force(problem))


@pytest.mark.parametrize(
    "shape", [(14, 7, 0.8, 0.3), (70, 4, 0.1, 0.25), (24, 40, 0.2, 0.82), (12, 150, 0.3, 0.96)]
)
@pytest.mark.parametrize("partner", ["", ", pc2"])
def test_searches_the_same_tree_as_ac3(lanes, shape, partner):
    problem = model_b(*shape, seed=1)
    ours, theirs = (
        Run(problem, f"mac(propagator=[{name}{partner}], variable=dom)", node_limit=150).count()
        for name in (lanes, "ac3")
    )
    assert ours.count == theirs.count
    for counter in ("nodes", "failures"):
        assert ours.stats[counter] == theirs.stats[counter]
    assert partner or ours.stats["failures"] > 0


def test_one_instance_serves_one_run_after_another():
    mac = Spec("mac", {"propagator": ACLanes(ACLanes.Options())})
    assert [count(queens(n), mac) for n in (8, 4, 7, 5)] == [92, 2, 40, 10]

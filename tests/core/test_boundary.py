"""Nothing that plain Python does with the public API may crash or corrupt the engine."""

import subprocess
import sys
from pathlib import Path

import pytest

from arcwise import AllDifferent, PluginError, Problem, Spec, count, propagate, solve
from arcwise.plugin import FIXED, VALUES, default_registry


def model(*build):
    problem = Problem()
    x = problem.array("x", 3, range(3))
    problem += [make(x) for make in build or [AllDifferent]]
    return problem, x


@pytest.mark.parametrize("first", range(0, 840, 210))
@pytest.mark.slow
def test_the_whole_api_called_clumsily_in_every_phase(first):
    script = [sys.executable, Path(__file__).with_name("clumsy.py"), str(first), str(first + 210)]
    done = subprocess.run(script, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, f"at seed {done.stdout.split()[-1:]}: {done.stderr[-2000:]}"
    assert done.stdout.split()[-1] == str(first + 209)


@pytest.mark.parametrize("auxiliaries", [0, 100])
def test_a_propagator_may_probe_in_a_scope_of_its_own(auxiliaries):
    problem, x = model()
    refuted = []

    class Probe:
        def subscribe(self, network):
            network.watch_domains()

        def propagate(self, network):
            with network.scope():
                for _ in range(auxiliaries):
                    network.auxiliary(range(2))
                network.enforce(x[0] * x[1] * x[2] > 8)
                refuted.append(not network.propagate())
            return True

    assert count(problem, [Spec("mac", {"propagator": ["ac3", Probe]})]) == 6
    assert refuted
    assert all(refuted)


@pytest.mark.parametrize(
    ("misuse", "complaint"),
    [
        (lambda network, _: network.pop(), "without a push"),
        (lambda network, _: network.push(), "still open|level or a scope open"),
        (lambda network, _: network.remove(2, 0), "cannot be changed here"),
        (lambda network, _: network.auxiliary(range(2)), "cannot be changed here"),
        (lambda network, _: network.constraints.clear(), "belongs to the network"),
        (lambda network, _: network.decode(1000, 0), "no variable number 1000"),
        (lambda network, _: network.satisfies(99, [0, 1, 2]), "no constraint number 99"),
        (lambda _, candidates: candidates.discard(0), "belong to the search"),
        (
            lambda network, candidates: network.context.create("variable-order", "dom-wdeg").select(
                network, candidates
            ),
            r"needs its setup\(\)",
        ),
    ],
)
def test_an_orders_misuse_is_an_error_that_names_it(misuse, complaint):
    class Clumsy:
        def select(self, network, candidates):
            misuse(network, candidates)
            return min(candidates)

    with pytest.raises(PluginError, match=f"'Clumsy'.*({complaint})"):
        count(model()[0], [Spec("mac", {"variable": Clumsy})])


def test_an_order_may_probe_and_may_drain_its_own_lists():
    class Probing:
        def select(self, network, candidates):
            network.constraints_on(0).clear()
            network.push()
            network.fix(min(candidates), network.max(min(candidates)))
            network.pop()
            return min(candidates)

    assert count(model(lambda x: sum(x) == 3)[0], [Spec("bt", {"variable": Probing})]) == 7


def test_callbacks_and_observers_see_whole_domains_and_change_none():
    class Hasty:
        def subscribe(self, network):
            self.network = network
            network.watch_domains(VALUES | FIXED)

        def value_removed(self, x, value):
            assert self.network.min(x) == self.network.values(x)[0] != value
            self.network.remove(x, self.network.max(x))

        def propagate(self, network):
            return True

    with pytest.raises(PluginError, match=r"'Hasty'.*cannot be changed here"):
        count(model()[0], [Spec("mac", {"propagator": ["ac3", Hasty]})])

    def meddle(event):
        event.network.fix(0, 0)

    with pytest.raises(PluginError, match=r"observer.*meddle.*cannot be changed here"):
        count(model()[0], observers=[meddle])


def test_a_built_in_order_takes_any_collection_of_candidates():
    class Dive:
        complete = False

        def solutions(self, network):
            order = network.context.create("variable-order", "dom")
            order.setup(network)
            network.remove(1, 0)
            yield [order.select(network, [0, 1]), order.select(network, {0, 2}), 2]

    assert solve(model()[0], Dive).solution["x"] == [1, 0, 2]


def test_a_built_in_propagator_may_be_wrapped_but_not_misled():
    class Wrapper:
        covers, tag_offset = ("relations",), 0

        def subscribe(self, network):
            self.inner = network.context.create("propagator", "ac3")
            self.inner.subscribe(network)

        def domain_changed(self, tag):
            self.inner.domain_changed(tag + self.tag_offset)

        def propagate(self, network):
            return self.inner.propagate(network)

    problem, _ = model(lambda x: x[0] != x[1], lambda x: x[1] != x[2])
    assert count(problem, [Spec("mac", {"propagator": Wrapper})]) == 12
    Wrapper.tag_offset = 10**6
    with pytest.raises(PluginError, match="watches nothing with the tag"):
        count(problem, [Spec("mac", {"propagator": Wrapper})])


def test_what_is_posted_on_a_level_ends_with_it():
    problem, x = model(lambda x: x[0] >= 0)
    network = propagate(problem, "ac3").network
    network.push()
    network.enforce(AllDifferent(x))
    network.pop()
    assert network.fix(0, 1)
    assert network.fix(1, 1)
    assert network.propagate()


def test_a_constraints_propagator_refuses_other_operands():
    problem, x = model()
    network = propagate(problem, "ac3").network
    made = default_registry().get("propagator", "alldiff-matching")(AllDifferent(x), [0, 1, 1])
    with pytest.raises(ValueError, match="distinct operand"):
        network.post(made)

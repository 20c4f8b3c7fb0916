import random

import pytest

from arcwise import Domain, Problem
from arcwise.plugin import (
    BOUNDS,
    FIXED,
    LOWER,
    REMOVED,
    UPPER,
    VALUES,
    Context,
    Reversible,
    ReversibleBitset,
    ReversibleInts,
    SparseSet,
)

DOMAINS = {
    "one word": [-3, -1, 0, 1, 2, 7, 9],
    "several words": range(-70, 130),
    "sparse": range(-400, 400, 5),
    "wide": range(-10, 4200),
    "wide with holes": Domain.from_intervals([(-9, 5), (8, 8), (20, 4200), (4210, 4300)]),
}


def network_of(*domains):
    problem = Problem()
    for number, domain in enumerate(domains):
        problem.variable(number, domain)
    return Context().network(problem)


def random_change(rng, network, values):
    """Apply one change to the network; return whether it held and the values it should leave."""
    near = rng.choice([*values[:12], *values[-12:], values[len(values) // 2]]) + rng.randint(-1, 1)
    end = near + rng.choice([0, 2, 70])
    method, arguments, keeps = rng.choice(
        [
            ("remove", [near], lambda v: v != near),
            ("remove", [near], lambda v: v != near),
            ("remove_range", [near, end], lambda v: not near <= v <= end),
            ("remove_range", [near, end], lambda v: not near <= v <= end),
            ("set_min", [near], lambda v: v >= near),
            ("set_max", [near], lambda v: v <= near),
            ("fix", [near], lambda v: v == near),
        ]
    )
    return getattr(network, method)(0, *arguments), [v for v in values if keeps(v)]


@pytest.mark.parametrize("name", DOMAINS)
def test_a_domain_follows_a_plain_list_through_changes_and_backtracks(name):
    rng, network = random.Random(1), network_of(DOMAINS[name])
    assert network.is_wide(0) == name.startswith("wide")
    values, saved = list(Domain.of(DOMAINS[name])), []
    for _ in range(600):
        if not saved or rng.random() < 0.25:
            network.push()
            saved.append(values)
        held, left = random_change(rng, network, values)
        assert held == bool(left) != bool(network.failed)
        values = left
        if not held or rng.random() < 0.25:
            network.pop()
            values = saved.pop()
        assert (network.min(0), network.max(0)) == (values[0], values[-1])
        assert network.size(0) == len(values)
        assert list(Domain(tuple(network.intervals(0)))) == values
        probe = rng.choice(values) + rng.randint(-2, 2)
        assert network.contains(0, probe) == (probe in values)
        if probe < values[-1]:
            assert network.next_value(0, probe) == min(v for v in values if v > probe)
        if probe > values[0]:
            assert network.previous_value(0, probe) == max(v for v in values if v < probe)


def test_a_wide_domain_takes_no_memory():
    assert network_of(range(10**9), range(-(2**61), 2**61)).stats.memory == 0


class Listener:
    def __init__(self, on):
        self.on, self.runs, self.lost = on, 0, []

    def subscribe(self, network):
        network.watch(0, self.on)

    def value_removed(self, x, value):
        self.lost.append(value)

    def propagate(self, network):
        self.runs += 1
        return True


@pytest.mark.parametrize(
    ("change", "woken"),
    [
        (("remove", 0, 5), {REMOVED, VALUES}),
        (("remove", 0, 99), set()),
        (("set_min", 0, 2), {REMOVED, VALUES, LOWER, BOUNDS}),
        (("remove", 0, 9), {REMOVED, VALUES, UPPER, BOUNDS}),
        (("fix", 0, 0), {REMOVED, VALUES, UPPER, BOUNDS, FIXED}),
    ],
)
def test_a_change_wakes_only_who_asked_for_it(change, woken):
    network = network_of(range(10))
    listeners = {on: Listener(on) for on in (REMOVED, LOWER, UPPER, BOUNDS, FIXED, VALUES)}
    for listener in listeners.values():
        network.post(listener)
    network.propagate()
    getattr(network, change[0])(*change[1:])
    network.propagate()
    assert {on for on, listener in listeners.items() if listener.runs == 2} == woken
    assert listeners[VALUES].lost == sorted(set(range(10)) - set(network.values(0)))
    assert listeners[REMOVED].lost == []


def test_plugin_state_is_restored():
    network = network_of(range(3))
    name, numbers = Reversible(network, "a"), ReversibleInts(network, [1, 2])
    members, bits = SparseSet(network, 4), ReversibleBitset(network, 100)

    def state():
        return name.value, list(numbers), list(members), list(bits)

    states = []
    for step in range(3):
        states.append(state())
        network.push()
        name.value = "passing"
        name.value, numbers[step % 2] = step, 10 + step
        members.discard(step)
        bits.add(63 + step)
        bits.discard(63)
    assert state() == (2, [12, 11], [3], [64, 65])
    while states:
        network.pop()
        assert state() == states.pop()


def test_a_scope_takes_back_propagators_auxiliaries_and_constraints():
    network, listener = network_of(range(10), range(10)), Listener(REMOVED)
    x, y = network.problem.variables
    with network.scope():
        network.remove(0, 3)
        for k in range(40):  # enough to move the domains while the trail points into them
            network.operand(x + y + k)
        network.add(network.problem.copy().add(x != 1))
        network.post(listener)
        state = Reversible(network, 0)
    assert (network.total_count, network.constraints, network.size(0)) == (2, [], 10)
    network.remove(0, 4)
    assert network.propagate()
    assert listener.runs == 0
    with pytest.raises(RuntimeError, match="outlive"):
        state.value = 1


def test_misuse_raises_instead_of_crashing():
    network = network_of(range(3))
    for call in (network.size, network.values, network.neighbours, lambda x: network.fix(x, 0)):
        for x in (-1, 1):
            with pytest.raises(IndexError):
                call(x)
    with pytest.raises(RuntimeError, match="without a push"):
        network.pop()
    with pytest.raises(RuntimeError, match="only a propagator"):
        network.watch(0)

"""Who is woken, by what, and in which order."""

import random

import pytest

from arcwise import Problem
from arcwise.plugin import BOUNDS, FIXED, LOWER, REMOVED, UPPER, Context


class Listener:
    def __init__(self, on, answer=None, idempotent=False):
        self.on, self.answer, self.idempotent = on, answer, idempotent
        self.told = self.runs = 0

    def subscribe(self, network):
        network.watch(0, self.on, 0)

    def domain_changed(self, tag):
        self.told += 1
        return self.answer

    def propagate(self, network):
        self.runs += 1
        return True


def one_variable():
    problem = Problem()
    problem.variable("x", range(10))
    return Context().network(problem)


CHANGES = [
    ("remove", 5, REMOVED),
    ("set_min", 5, REMOVED | LOWER),
    ("set_max", 5, REMOVED | UPPER),
    ("fix", 0, REMOVED | UPPER | FIXED),
    ("fix", 5, REMOVED | BOUNDS | FIXED),
]


@pytest.mark.parametrize("seed", range(20))
def test_each_watcher_hears_just_its_events_also_after_a_scope_has_left(seed):
    rng, network = random.Random(seed), one_variable()

    def post_some():
        kinds = rng.choices([REMOVED, LOWER, UPPER, BOUNDS, FIXED, LOWER | FIXED], k=seed % 7)
        listeners = [Listener(on, idempotent=rng.random() < 0.5) for on in kinds]
        for listener in listeners:
            network.post(listener)
        network.propagate()
        return listeners

    with network.scope():
        staying = post_some()
        with network.scope():
            gone = post_some()
        staying += post_some()
        for method, value, events in CHANGES:
            for listener in staying:
                listener.told = listener.runs = 0
            network.push()
            getattr(network, method)(0, value)
            network.propagate()
            network.pop()
            assert [(w.told, w.runs) for w in staying] == [
                (1, 1) if w.on & events else (0, 0) for w in staying
            ]
        assert not any(listener.told for listener in gone)


@pytest.mark.parametrize(("answer", "runs"), [(None, 2), (True, 2), (0, 2), (False, 1)])
def test_only_false_declines_to_be_woken(answer, runs):
    network, listener = one_variable(), Listener(REMOVED, answer)
    with network.scope():
        network.post(listener)
        network.propagate()
        network.remove(0, 3)
        network.propagate()
    assert (listener.told, listener.runs) == (1, runs)


@pytest.mark.parametrize("idempotent", [False, True])
def test_a_change_by_the_first_watcher_reaches_the_others(idempotent):
    class Cutter(Listener):
        def propagate(self, network):
            return super().propagate(network) and network.set_max(0, 4)

    network, cutter, other = one_variable(), Cutter(REMOVED, None, idempotent), Listener(UPPER)
    with network.scope():
        network.post(cutter)
        network.post(other)
        network.propagate()
    assert (cutter.told, other.told) == (0 if idempotent else 1, 1)

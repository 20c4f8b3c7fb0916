"""Plugins with no base class, mixed with the compiled ones."""

import pytest

import arcwise
from arcwise import PluginError, Problem, Run, Spec, count, propagate, solve
from arcwise.plugin import (
    EQUAL,
    Backtrack,
    Context,
    Decision,
    DomainChanged,
    RelationChanged,
    SolutionFound,
    WipeOut,
    default_registry,
)
from problems import queens


class Lookahead:
    """Forward checking, as a propagator."""

    def __init__(self):
        self.removed = 0

    def subscribe(self, network):
        network.watch_domains()

    def propagate(self, network):
        for x in range(network.variable_count):
            for y in network.neighbours(x) if network.size(x) == 1 else ():
                for w in network.values(y):
                    if not network.compatible(x, network.min(x), y, w):
                        self.removed += 1
                        if not network.remove(y, w):
                            return False
        return True


class Recursive:
    complete = True

    def __init__(self, *propagators):
        self.propagators = propagators

    def solutions(self, network):
        with network.scope():
            network.maintain(self.propagators)
            if network.propagate():
                yield from self.below(network, 0)

    def below(self, network, x):
        if x == network.variable_count:
            yield network.solution()
            return
        for value in network.values(x):
            if network.decide(x, EQUAL, value) and network.propagate():
                yield from self.below(network, x + 1)
            network.pop()


class Last:
    def select(self, network, candidates):
        return max(candidates)


class Recorder:
    def __init__(self):
        self.events = []

    def notify(self, event):
        self.events.append(event)

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]


def test_they_satisfy_the_protocols():
    assert isinstance(Lookahead(), arcwise.Propagator)
    assert isinstance(Recursive(), arcwise.SearchStrategy)
    assert isinstance(Context().network(Problem()), arcwise.Network)


def test_a_python_strategy_propagator_and_observer_run_with_compiled_ones():
    lookahead, recorder = Lookahead(), Recorder()
    lookahead.priority = 1
    pipeline = ["ac3", Recursive(lookahead, "pc2")]
    assert count(queens(6), pipeline, observers=[recorder]) == 4
    assert lookahead.removed > 0
    assert len(recorder.of(SolutionFound)) == 4
    assert {event.cause.name for event in recorder.of(RelationChanged)} == {"pc2"}
    assert {"Lookahead", "pc2"} <= {event.cause.name for event in recorder.of(DomainChanged)}
    assert recorder.of(WipeOut)


@pytest.mark.parametrize("propagator", [Lookahead, [Lookahead, "ac3bit"], "pc2"])
def test_mac_takes_python_propagators_and_orders(propagator):
    assert count(queens(6), Spec("mac", {"propagator": propagator, "variable": Last})) == 4


def test_events_are_enough_to_follow_the_domains():
    problem, recorder = queens(5), Recorder()
    result = Run(problem, "mac(propagator=ac3)", observers=[recorder]).count()
    levels, at_solutions = {0: {v: set(v.domain) for v in problem.variables}}, []
    current = levels[0]
    for event in recorder.events:
        if isinstance(event, Backtrack) or event.depth not in levels:
            levels = {depth: seen for depth, seen in levels.items() if depth <= event.depth}
            current = levels.setdefault(event.depth, dict(levels[max(levels)]))
        if isinstance(event, DomainChanged):
            assert set(event.removed) == current[event.variable] - set(event.remaining) != set()
            assert event.fixed == (event.remaining.size == 1)
            current[event.variable] = set(event.remaining)
            at_solutions.append(all(len(values) == 1 for values in current.values()))
    assert sum(at_solutions) >= result.count == 10
    assert sum(not event.refutation for event in recorder.of(Decision)) == result.stats["nodes"]


def test_an_added_edge_is_announced():
    problem, recorder = Problem(), Recorder()
    a, b, c = (problem.variable(name, ["red", "blue"]) for name in "abc")
    problem.add(a != c)
    problem.add(b != c)
    propagate(problem, "pc2", observers=[recorder.notify])
    added, *tightened = recorder.of(RelationChanged)
    assert added.edge_added
    assert [variable.name for variable in added.variables] == ["a", "b"]
    assert {pair for e in tightened for pair in e.removed} == {("red", "blue"), ("blue", "red")}


def test_a_python_override_of_a_compiled_method_is_honoured():
    revised = []

    class Spy(default_registry().get("propagator", "ac3")):
        def revise(self, arc):
            revised.append(arc)
            return super().revise(arc)

    assert propagate(queens(4), Spy).stats["revisions"] == len(revised) == 12


def test_a_forgotten_return_does_not_prove_unsatisfiability():
    class Forgetful(Lookahead):
        def propagate(self, network):
            super().propagate(network)

    with pytest.raises(PluginError, match=r"Forgetful.*True or False"):
        solve(queens(4), Spec("mac", {"propagator": Forgetful}))


@pytest.mark.parametrize("run", [solve, count])
def test_a_propagator_that_lies_about_its_cover_is_caught(run):
    class Idle(Lookahead):
        covers = ("relations",)

        def propagate(self, network):
            return True

    with pytest.raises(PluginError, match=r"Idle.*wrong solution"):
        run(queens(4), Spec("mac", {"propagator": Idle}))


def test_a_split_between_two_symbolic_values_is_announced_at_the_lower():
    problem, recorder = Problem(), Recorder()
    problem.variable("x", [1, "a"])
    assert count(problem, "mac(branching=split)", observers=[recorder.notify]) == 2
    assert [(e.relation, e.value) for e in recorder.of(Decision)] == [("<=", 1), (">", 1)]

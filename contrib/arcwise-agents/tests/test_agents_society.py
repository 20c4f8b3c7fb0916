"""Ownership, privacy, counters and lost agents, in the simulation."""

import os
import pickle
import subprocess
import sys
from collections import defaultdict
from io import BytesIO
from itertools import pairwise

import pytest
from arcwise_agents._abt import AbtAgent
from arcwise_agents._dpop import DpopAgent
from arcwise_agents._host import Host
from arcwise_agents._ownership import owners
from arcwise_agents._simulation import Simulation

from arcwise import AllDifferent, InputError, Network, Problem, Run, Spec, Variable, count, solve

both = pytest.mark.parametrize("name", ["abt", "dpop"])


def ring(length=6):
    problem = Problem()
    x = problem.array("x", length, range(3))
    problem.add(a != b for a, b in pairwise([*x, x[0]]))
    return problem


def named():
    problem = Problem()
    problem.array("m", (3, 2), range(2))
    for name in ("Big_X", 7, ("a", 1), "s*", "st"):
        problem.variable(name, range(2))
    return problem


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("m[2]*", ["m[2][0]", "m[2][1]"]),
        ("m[1]", ["m[1][0]", "m[1][1]"]),
        ("m[*][1]", ["m[0][1]", "m[1][1]", "m[2][1]"]),
        (["Big_X", 7, "7"], ["Big_X", 7]),
        (("a", 1), [("a", 1)]),
        (["('a', 1)"], [("a", 1)]),
        (("st", 7), [7, "st"]),
        ("s*", ["s*"]),
    ],
)
def test_what_an_entry_names(entry, expected):
    variables = named().variables
    names, owner = owners(variables, {"alice": entry})
    assert [v.name for v, agent in zip(variables, owner, strict=True) if agent == 0] == expected
    assert names[1:] == [v.name for v in variables if v.name not in expected]


@both
def test_ownership_inline_in_toml_and_from_python(name, tmp_path):
    problem, file = named(), tmp_path / "owners.toml"
    file.write_text(
        f'[[stage]]\nuse = "{name}"\n[stage.agents]\nA_b = ["Big_X", 7]\na-b = ["m[2]*", "m[0]"]'
    )
    inline = name + '(agents={A_b=[Big_X, 7], a-b=["m[2]*", m[0]]})'
    grid = problem.arrays["m"]
    python = Spec(name, {"agents": {1: [problem["Big_X"], 7], (2,): [grid[2], grid[0]]}})
    for pipeline in (inline, file, python):
        assert solve(problem, pipeline).stages[0].details["agents"] == 7


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("agents={a=[Big_Y]}", "'Big_Y', which names no variable; did you mean 'Big_X'"),
        ('agents={a=["q*"]}', r"pattern 'q\*' of agent 'a' matches no variable"),
        ("agents={a=[m], b=[m[1][0]]}", r"'m\[1\]\[0\]' is given to both 'a' and 'b'"),
        ("agents={a=[]}", "agent 'a' is given no variable"),
        ("agents={a={b=c}}", "agent 'a' needs a list"),
        ("agents=[a]", "expected a table"),
        ("lose=nobody", "no agent 'nobody'"),
        ("lose-after=3", "needs lose"),
        ("lose=st, transport=dask", "needs transport=simulation"),
        ("address=somewhere", "needs transport=dask"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(named(), f"abt({options})")


def contents(item):
    found = []

    class Lister(pickle.Pickler):
        def persistent_id(self, part):
            found.append(part)

    Lister(BytesIO()).dump(item)
    return found


@both
def test_an_agent_holds_only_its_own_part(name, monkeypatch):
    problem, step, seen = ring(), Host.step, set()
    x = problem.variables

    def inspected(host, *arguments):
        if host.running is None:
            (me,) = host.agents
            parts = contents(host)
            assert not any(isinstance(part, Problem | Network) for part in parts)
            assert len({id(p) for p in parts if isinstance(p, AbtAgent | DpopAgent)}) == 1
            names = {part.name for part in parts if isinstance(part, Variable)}
            assert names == {x[(me + i) % 6].name for i in (-1, 0, 1)}
            held = {id(part) for part in parts} & set(map(id, problem.constraints))
            assert held == {id(problem.constraints[me]), id(problem.constraints[me - 1])}
            seen.add(me)
        return step(host, *arguments)

    monkeypatch.setattr(Host, "step", inspected)
    assert len(list(Run(problem, name).solutions(5))) == 5
    assert len(seen) == 6


def star():
    problem = Problem()
    hub, left, right = (problem.variable(n, range(d)) for n, d in (("h", 2), ("l", 3), ("r", 5)))
    problem.add([hub != left, hub != right, hub >= 0])
    return problem


@pytest.mark.parametrize("seed", range(5))
def test_dpop_counters_by_definition(seed):
    """The leaves make 2 * 3 and 2 * 5 checks side by side, and then the hub makes 2."""
    stats = solve(star(), "dpop", seed=seed).stats
    assert (stats["checks"], stats["nccc"]) == (6 + 10 + 2, 10 + 2)
    assert [stats[f"messages_{kind}"] for kind in ("dfs", "util", "value")] == [8, 2, 2]
    hellos, tokens, returns = (1 + 2) * 2 + (1 + 3) + (1 + 5), 2, (1 + 2) * 2
    assert stats["message_size_dfs"] == hellos + tokens + returns
    assert (stats["message_size_util"], stats["message_size_value"]) == (2 + 2, 2 + 2)
    assert (stats["messages"], stats["message_size"]) == (12, 24 + 4 + 4)
    together = solve(star(), "dpop(agents={leaves=[l, r]})", seed=seed).stats
    assert together["nccc"] == 6 + 10 + 2


def test_abt_counters_by_definition():
    """The hub checks its value once. Each leaf then checks 0, which fails, and 1."""
    stats = solve(star(), "abt(delay=1)").stats
    assert (stats["checks"], stats["nccc"]) == (1 + 2 + 2, 1 + 2)
    assert (stats["messages"], stats["messages_ok"], stats["message_size"]) == (2, 2, 2)


@both
def test_one_agent_sends_nothing_and_checks_in_sequence(name):
    stats = Run(ring(), name + "(agents={all=x})").count().stats
    assert stats["messages"] == stats["message_size"] == 0
    assert stats["nccc"] == stats["checks"] > 0


def test_channels_keep_their_order_and_overtake_each_other(monkeypatch):
    sent, taken, send, step = [], [], Simulation.send, Host.step
    monkeypatch.setattr(Simulation, "send", lambda *a: (sent.append(a[-1]), send(*a)))
    monkeypatch.setattr(Host, "step", lambda *a: (taken.extend(a[1]), step(*a))[1])
    problem = Problem()
    problem.add(AllDifferent(problem.array("x", 5, range(5))))
    solve(problem, "abt(delay=50)")
    channels = defaultdict(list), defaultdict(list)
    for envelopes, by_channel in zip((sent, taken), channels, strict=True):
        for envelope in envelopes:
            by_channel[envelope.sender, envelope.receiver].append(id(envelope))
    assert channels[0] == channels[1]
    assert list(map(id, sent)) != list(map(id, taken))


def test_the_seed_alone_settles_a_run():
    script = """
from itertools import combinations
from arcwise import Problem, Spec, solve
p = Problem()
p.add(a != b for a, b in combinations([p.variable(n, {"r", "g", "b"}) for n in "abcde"], 2))
for name, seed in ("abt", 1), ("abt", 2), ("dpop", 1):
    stats = solve(p, Spec(name, {"agents": {"one": {"a", "c"}}}), seed=seed).stats
    print(stats["messages"], stats["message_size"], stats["nccc"])
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    )
    assert first == second
    assert len(set(first.splitlines())) == 3


@both
def test_a_lost_agent_gives_unknown_or_the_right_answer(name):
    problem, statuses = ring(5), []
    problem.minimize(sum(problem.variables))
    for after in (0, 1, 2, 3, 5, 8, 10**6):
        result = solve(problem, f"{name}(agents={{bob=[x[2]]}}, lose=bob, lose-after={after})")
        statuses.append(result.status)
        if result.complete:
            assert result.objective == 4
        else:
            assert "agent 'bob' was lost" in result.stopped
    assert (statuses[0], statuses[-1]) == ("unknown", "optimal")
    assert count(ring(5), f"{name}(lose=x[1], lose-after=6), mac") == 30

"""Plugins that call the whole public API at random: wrong indexes, types and moments included.

`python clumsy.py FIRST LAST` tries those seeds. It runs apart, since a fault may be a crash.
"""

import random
import sys
import warnings
from contextlib import suppress

from arcwise import (
    AllDifferent,
    ArcwiseError,
    Circuit,
    Clause,
    Element,
    Expression,
    Linear,
    Network,
    NoOverlap,
    PluginError,
    Problem,
    Spec,
    Table,
    count,
)
from arcwise.plugin import (
    Reversible,
    ReversibleBitset,
    ReversibleInts,
    SparseSet,
    default_registry,
)
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.search import ObjectiveBound, Restarts, SavedValues

METHODS = [name for name in vars(Network) if callable(getattr(Network, name)) and name[0] != "_"]
KINDS = ("propagator", "variable-order", "value-order", "tabulator", "conflict-counter")
BUILT_INS = [(one.kind, one.name) for one in default_registry().components(*KINDS)]
BUILT_INS += [("strategy", name) for name in ("mac", "bt", "fc-cbj", "tabu", "tree", "lns")]
PARTS = [Reversible, ReversibleBitset, ReversibleInts, SparseSet, ObjectiveBound, SavedValues]
ODDITIES = [None, -1, 99, 2**31, 2**63 - 1, -(2**63), 2**70, "x", 1.5, [], [99], (0, 0), object()]
PHASES = (
    *("subscribe", "propagate", "domain_changed", "value_removed", "relation_changed", "abandon"),
    *("pair_removed", "setup", "select", "conflict", "restarted", "value", "notify", "solutions"),
)
MAY_NARROW = ("propagate", "solutions")


def model(wide=True):
    problem = Problem()
    x = problem.array("x", 4, range(4))
    total = problem.variable("total", range(10**6 if wide else 70))
    long = problem.variable("long", range(130))
    for constraint in (x[0] != x[1], x[1] < x[2] + 2, x[0] != x[2], long == 40 * x[0]):
        problem.add(constraint)
    problem.add(AllDifferent([x[1], x[2], x[3]]))
    problem.add(total == 20 * x[3] + x[0])
    return problem


class Meddler:
    """Makes a few random calls whenever it is in its phase, and swallows what they raise."""

    def __init__(self, seed, phase):
        self.random, self.phase, self.calls = random.Random(seed), phase, 60
        self.network, self.things, self.busy = None, [], False

    def meddle(self, phase, network=None, *given):
        self.network = network or self.network
        if phase != self.phase or self.busy:
            return
        self.busy = True
        self.things += [thing for thing in given if thing is not None]
        for _ in range(min(self.calls, self.random.choice([0, 1, 4, 20]))):
            self.calls -= 1
            with suppress(Exception):
                self.things.append(self.act())
        self.busy = False

    def act(self):
        choose, network = self.random.choice, self.network
        match self.random.randrange(9):
            case 0 | 1 | 2:
                return self.call(getattr(network, choose(METHODS)))
            case 3:
                return self.make()
            case 4:
                part = choose([*PARTS, Restarts, ClauseStore])
                return choose([part.__new__, lambda _: self.call(part, network)])(part)
            case 5:
                return choose([self.scoped, lambda: network.shared(ClauseStore), self.drain])()
        thing = choose(self.things[-4:])
        if isinstance(thing, Problem | Expression | int):  # not the engine's, and slow to misuse
            return None
        names = [name for name in dir(thing) if name[0] != "_"]
        names += [name for name in ("__enter__", "__exit__", "__next__") if hasattr(thing, name)]
        member = getattr(thing, choose(names))
        return self.call(member, *choose([[], [network]])) if callable(member) else member

    def call(self, function, *first):
        """With as many arguments as it takes."""
        for size in self.random.sample(range(5), 5):
            try:
                return function(*first, *(self.argument() for _ in range(size)))
            except TypeError:
                continue
        return None

    def argument(self):
        roll, choose = self.random.random(), self.random.choice
        if roll < 0.62:
            return self.random.randrange(7)
        if roll < 0.72:
            return choose(ODDITIES)
        if roll < 0.8:
            return self.random.choices(range(7), k=self.random.randrange(4))
        return self.constraint() if roll < 0.9 else choose(self.things[-4:] or [self.network])

    def constraint(self):
        x = self.random.choices(self.network.problem.variables, k=3)
        return self.random.choice(
            [
                AllDifferent(x),
                x[0] * x[1] + x[2] != 3,
                Table(x, [(0, 1, 2), (1, 1, 1)]),
                Clause(x),
                Linear(x, [1, 2, -1], "<=", 4),
                Element(x[:2], x[2]) == 1,
                NoOverlap(x, [1, 2, 1]),
                Circuit(x),
            ]
        )

    def make(self):
        kind, name = self.random.choice(BUILT_INS)
        context, constraint = self.network.context, self.constraint()
        numbers = self.random.choice([self.argument(), [0, 1, 2], [4, 5, 4]])
        if kind == "conflict-counter":
            return context.create(kind, name, constraint, self.network)
        arguments = self.random.choice([(constraint, numbers), ([(constraint, numbers)],)])
        serves = hasattr(context.lookup(kind, name), "serves")
        made = context.create(kind, name, *(arguments if serves else ()))
        self.things.append(made)
        for start in ("subscribe", "setup", "solutions"):
            if hasattr(made, start) and self.random.random() < 0.6:
                return getattr(made, start)(self.network) or made
        return self.network.post(made) if self.random.random() < 0.5 else made

    def scoped(self):
        with self.network.scope():
            for _ in range(self.random.choice([1, 30])):
                self.network.auxiliary(range(3))
            self.network.enforce(self.constraint())
            self.things.append(self.act())
            self.network.propagate()

    def drain(self):
        self.random.choice([self.network.constraints, self.network.constraints_on(1)]).clear()


def plugins(meddler):
    class Propagator:
        priority = meddler.random.choice([0, 8, 30])

        def subscribe(self, network):
            network.watch_domains(16)
            network.watch_relations(pairs=True)
            meddler.meddle("subscribe", network)

        def propagate(self, network):
            meddler.meddle("propagate", network)
            return True

    class Order:
        def select(self, network, candidates):
            chosen = min(candidates)
            meddler.meddle("select", network, candidates)
            return chosen

    class Values:
        def select(self, network, x):
            meddler.meddle("value", network)
            return network.min(x)

    class Strategy:
        complete = True

        def solutions(self, network):
            for solution in network.context.create("strategy", "mac").solutions(network):
                meddler.meddle("solutions", network)
                yield solution

    def observer(event):
        cause = getattr(event, "cause", None)
        meddler.meddle("notify", getattr(event, "network", None), cause and cause.propagator)

    for name in PHASES[2:7]:
        setattr(Propagator, name, lambda _, *__, name=name: meddler.meddle(name))
    for name in ("setup", "conflict", "restarted"):
        setattr(Order, name, lambda _, network, name=name: meddler.meddle(name, network))
    inner = meddler.random.choice(["ac3", "ac4", "ac-lanes", "pc2", "pc4", "rpc", "sac"])
    options = {"variable": Order, "value": Values}
    if meddler.phase == "solutions":
        return Strategy, []
    if meddler.phase in ("select", "value", "setup") and meddler.random.random() < 0.3:
        return Spec("fc", options), []
    options |= {"propagator": [inner, Propagator], "restarts": "luby", "cutoff": 1}
    return Spec("mac", options), [observer] * (meddler.phase == "notify")


def attempt(seed, expected):
    """What went wrong, if anything."""
    meddler = Meddler(seed, PHASES[seed % len(PHASES)])
    stage, observers = plugins(meddler)
    problem = model(wide=getattr(stage, "name", "") != "fc")
    try:
        found = count(problem, [stage], observers=observers, node_limit=10**5, time_limit=5)
    except PluginError as error:
        names = ("Propagator", "Order", "Values", "Strategy", "observer")
        return None if any(name in str(error) for name in names) else f"no plugin named: {error}"
    except ArcwiseError:
        return None
    finally:
        meddler.phase, meddler.calls, meddler.busy = "afterwards", 20, False
        if meddler.network is not None:
            meddler.meddle("afterwards")
    # A propagator's own logic is taken on trust: it may remove values, or add a free auxiliary.
    phase = PHASES[seed % len(PHASES)]
    may_lose = phase in MAY_NARROW
    if phase != "subscribe" and (found > expected or (found < expected and not may_lose)):
        return f"{found} solutions, not {expected}"
    return None


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    right = count(model())
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        print(number, end=" ", flush=True)
        if fault := attempt(number, right):
            sys.exit(f"seed {number}, in {PHASES[number % len(PHASES)]}: {fault}")

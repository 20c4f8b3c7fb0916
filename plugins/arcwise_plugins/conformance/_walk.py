"""Takes a propagator through decisions and backtracks, as any search might.

The verbs of a step: "given" changes the network before the propagator is posted; "try" opens a
level, changes it and propagates; "keep" does so on the current level; "peek" makes changes and
takes them back without propagating; "back" closes a level.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

from typing_extensions import override

from arcwise import Problem, Variable
from arcwise.plugin import Context
from arcwise_plugins.conformance._state import State
from arcwise_plugins.conformance._trial import WINDOW, Inapplicable, Step, Subject, Trial, listed

_LENGTH = 10


class Recorder(Context):
    """A run that remembers the instances of the plugin under test."""

    def __init__(self, subject: Subject, seed: int) -> None:
        self.subject = subject
        self.instances: list[Any] = []
        super().__init__(seed=seed, limits=subject.limits, registry=subject.registry)

    @override
    def create(self, kind: str, spec: Any, *arguments: Any) -> Any:
        made = super().create(kind, spec, *arguments)
        if type(made) is self.subject.plugin:
            self.instances.append(made)
        return made


class Fixpoint(NamedTuple):
    before: State
    after: State | None
    """None after a failure."""
    path: list[Step]
    """The steps that still stand."""
    detoured: bool
    """Whether any step has been taken back."""


class Walk:
    def __init__(self, subject: Subject, trial: Trial, forbids: bool = False) -> None:
        self.subject, self.trial, self.forbids = subject, trial, forbids
        self.problem: Problem = trial.problem.copy()
        self.context = Recorder(subject, trial.seed)
        if subject.serves:
            kinds = [constraint.kind for constraint in self.problem.constraints]
            self.context.propagators = dict.fromkeys(kinds, subject.spec)
        self.network: Any = self.context.network(self.problem)
        self.random = Random(trial.seed)
        self.levels: list[list[Step]] = [[]]

    @property
    def instance(self) -> Any:
        return self.context.instances[0]

    @cached_property
    def initial(self) -> State:
        """Before any step or propagation."""
        return State.of(self.context.network(self.problem))

    def post(self) -> None:
        self.network.maintain([self.subject.spec])
        if not self.context.instances:
            raise Inapplicable(
                "no instance of it is built: the constraint goes to another propagator, as when "
                "accepts() is False or a term is no integer, or its class returns something else"
            )

    def rerun(self, steps: list[Step]) -> State | None:
        """Where these steps lead a new instance on a new network. None for a failure."""
        again = Walk(self.subject, Trial(self.trial.problem, self.trial.seed, steps))
        states = [point.after for point in again]
        complete = len(states) == 1 + sum(step[0] != "given" for step in steps)
        return states[-1] if complete else None

    def __iter__(self) -> Iterator[Fixpoint]:
        network, detoured = self.network, False
        script = self.trial.steps
        if script is None:
            self.trial.steps = self._opening()
        given = [step for step in self.trial.steps or () if step[0] == "given"]
        for step in given:
            self._apply(step)
        self.levels[0] += given
        if network.failed:
            return
        with network.scope():
            before = State.of(network)
            self.post()
            yield self._settle(before, detoured)
            for step in self._improvise() if script is None else script:
                verb = step[0]
                if verb == "back" and len(self.levels) > 1:
                    network.pop()
                    self.levels.pop()
                    detoured = True
                elif verb == "peek" and not network.failed:
                    network.push()
                    self._apply(step)
                    network.pop()
                    detoured = True
                elif verb in ("try", "keep") and not network.failed:
                    if verb == "try":
                        network.push()
                        self.levels.append([])
                    self.levels[-1].append(step)
                    if self._apply(step):
                        yield self._settle(State.of(network), detoured)
                    else:
                        network.propagate()

    def completes(self) -> bool:
        """Whether the auxiliaries can all be fixed without a failure."""
        network = self.network
        x = next((x for x in range(network.total_count) if network.size(x) > 1), None)
        if x is None:
            return True
        middle = (network.min(x) + network.max(x)) // 2
        for narrow, bound in ((network.set_max, middle), (network.set_min, middle + 1)):
            network.push()
            narrow(x, bound)
            found = network.propagate() and self.completes()
            network.pop()
            if found:
                return True
        return False

    def _settle(self, before: State, detoured: bool) -> Fixpoint:
        after = State.of(self.network) if self.network.propagate() else None
        return Fixpoint(before, after, [step for level in self.levels for step in level], detoured)

    def _apply(self, step: Step) -> bool:
        """A change that names a variable which is no longer there is left out."""
        network = self.network
        for change in step[1:]:
            names = change[::2] if len(change) == 4 else change[:1]
            if network.failed or not all(name in self.problem for name in names):
                continue
            x, *others = (network.number(self.problem[name]) for name in names)
            if others:
                network.forbid(x, network.encode(change[1]), *others, network.encode(change[3]))
            else:
                action = {"==": "fix", "!=": "remove", "<=": "set_max", ">=": "set_min"}[change[1]]
                getattr(network, action)(x, network.encode(change[2]))
        return not network.failed

    def _opening(self) -> list[Step]:
        roll = self.random.random()
        if roll < 0.25 and not self.network.failed:
            return [("given", *(self._assignment() if roll < 0.08 else self._changes()))]
        return []

    def _improvise(self) -> Iterator[Step]:
        steps, random = self.trial.steps, self.random
        assert steps is not None
        for _ in range(_LENGTH):
            roll, stuck = random.random(), self.network.failed or not self._open()
            if len(self.levels) > 1 and (stuck or roll < 0.2):
                steps.append(("back",))
            elif stuck:
                return
            elif roll > 0.85:
                steps.append(("try", *self._assignment()))
            else:
                verb = random.choice(["try"] * 6 + ["keep", "peek"])
                steps.append((verb, *self._changes()))
            yield steps[-1]

    def _open(self) -> list[Variable]:
        return [v for x, v in enumerate(self.problem.variables) if self.network.size(x) > 1]

    def _values(self, variable: Variable) -> list[Any]:
        network, x = self.network, self.network.number(variable)
        return [v for v in listed(variable) if network.contains(x, network.encode(v))]

    def _assignment(self) -> list[tuple[Any, ...]]:
        """Every variable at once: near a solution as often as not, for that is hard to judge."""
        variables, random = self.problem.variables, self.random
        values = [random.choice(self._values(variable) or [0]) for variable in variables]
        if variables and self.trial.solutions and random.random() < 0.5:
            stray, solution = random.randrange(len(values)), random.choice(self.trial.solutions)
            values = [
                values[x] if x == stray or value not in self._values(variables[x]) else value
                for x, value in enumerate(solution)
            ]
        return [(v.name, "==", value) for v, value in zip(variables, values, strict=True)]

    def _changes(self) -> list[tuple[Any, ...]]:
        count = self.random.choice([1, 1, 1, 2, 3]) if self._open() else 0
        return [change for _ in range(count) for change in self._change()]

    def _change(self) -> Sequence[tuple[Any, ...]]:
        random, network = self.random, self.network
        variable = random.choice(self._open())
        values = self._values(variable)
        if len(values) < network.size(network.number(variable)):  # wide: bring it into view
            ends = [(variable.name, ">=", WINDOW[0]), (variable.name, "<=", WINDOW[-1])]
            if not values or random.random() < 0.6:
                return ends
        other, value = random.choice(self.problem.variables), random.choice(values)
        if self.forbids and other is not variable and random.random() < 0.7:
            return [(variable.name, value, other.name, random.choice(self._values(other)))]
        relations = ["==", "!=", "!="] + ([] if variable.domain.labels else ["<=", ">="])
        return [(variable.name, random.choice(relations), value)]

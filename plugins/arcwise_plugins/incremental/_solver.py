"""The incremental solver. Whatever may be retracted is an assumption, so every clause that is
learned holds for good. Eén and Sörensson, 2003.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from time import monotonic
from typing import Any

from attrs import frozen

from arcwise import (
    Constraint,
    InputError,
    Limits,
    PluginError,
    Problem,
    Result,
    Solution,
    Spec,
    Stopped,
    Variable,
    Within,
)
from arcwise.plugin import Context, Literal, as_condition, as_constraint, hinted_values
from arcwise_plugins.incremental._checks import Checks
from arcwise_plugins.incremental._posted import Posted
from arcwise_plugins.incremental._question import Paused, Question
from arcwise_plugins.learning import Session, fixing

_GRACE = 0.5
"""Seconds past a time limit at which even one long step is cut short, and the learner is lost."""
_LEAST_BALLAST = 2000
"""Switched-off constraints. With more than these and than live ones, the learner starts anew."""

Assumptions = Iterable[Any] | Mapping[Any, Any]


@frozen(eq=False, repr=False)
class Answer(Result):
    """The `Result` of one call of a `Solver`."""

    core: list[Any] | None = None
    """If unsatisfiable: assumptions, as they were given, that cannot hold together."""


class Solver:
    """Answers question after question about a problem, which may grow meanwhile.

    It sees the problem's variables, constraints and objective as they are at each call.
    """

    def __init__(
        self,
        problem: Problem,
        learner: Any = "arcwise.lcg",
        *,
        seed: int = 0,
        limits: Limits | None = None,
        registry: Any = None,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"expected a Problem, not {problem!r}")
        self.problem, self._learner = problem, Spec.of(learner)
        self._new_context = partial(Context, seed=seed, limits=limits, registry=registry)
        strategy = self._new_context().create("strategy", self._learner)
        if not Session.suits(strategy):
            raise InputError(
                f"an incremental solver needs lcg without tactics, not {self._learner}"
            )
        self._frames: list[list[Constraint]] = [[]]
        self._posted: Posted | None = None
        self._question: Question | None = None
        self._checks = Checks()

    @property
    def constraints(self) -> list[Constraint]:
        """All that hold now: the problem's, and those that were added here."""
        return [*self.problem.constraints, *(c for frame in self._frames for c in frame)]

    def add(self, constraint: Any, scope: Any = None, *, label: str | None = None) -> Any:
        """As `Problem.add`, until the next `pop`. The problem itself is not changed."""
        scratch = self.problem.copy([])
        added = scratch.add(constraint, scope, label=label)
        self._frames[-1] += scratch.constraints
        return added

    def push(self) -> None:
        self._frames.append([])

    def pop(self) -> None:
        """Retract all that was added since the last `push`."""
        if len(self._frames) == 1:
            raise InputError("there is no push to pop")
        self._frames.pop()

    @contextmanager
    def pushed(self) -> Iterator["Solver"]:
        """A block at whose end all that was added in it is retracted."""
        depth = len(self._frames)
        self.push()
        try:
            yield self
        finally:
            del self._frames[depth:]

    def solve(
        self,
        assumptions: Assumptions = (),
        *,
        hint: Any = None,
        optimise: bool = True,
        time_limit: float | None = None,
        node_limit: int | None = None,
        on_solution: Callable[[Solution], object] | None = None,
    ) -> Answer:
        """A solution, or the best one, in which the assumptions hold too.

        They are constraints or expressions, or a dict of values by variable.
        """
        if self._question is not None:
            raise InputError("this solver is busy with another question")
        for name, limit in (("time", time_limit), ("node", node_limit)):
            if limit is not None and not limit >= 0:
                raise InputError(f"a {name} limit is 0 or more, not {limit}")
        if self.problem.coding is not None:
            self.problem.coding.require_decoder(None, "Solver")
        started, problem = monotonic(), self.problem.copy(self.constraints)
        problem.objective = problem.objective if optimise else None
        assumed = self._assumed(assumptions)
        hinted = {} if hint is None else hinted_values(problem, hint)
        before = self._counters()
        found: list[Solution] = []
        count, stopped, core, question = 0, None, list[Any](), Question(time_limit, node_limit)
        self._question = question
        try:
            for values in self._search(question, problem, assumed, hinted, core):
                found, count = [Solution(problem, values)], count + 1
                if on_solution is not None:
                    on_solution(found[0])
        except Stopped as stop:
            stopped = str(stop)
        finally:
            self._question = None
        best = found[0].objective if found else None
        if problem.restriction and (best is not None or not found):  # exhausting it proves nothing
            stopped, question.settled = stopped or problem.restriction.reason, 0
        stats = {k: max(n - before.get(k, 0), 0) for k, n in self._counters().items()}
        complete = stopped is None and (best is not None or not found)
        status: Any = ("satisfiable", "optimal") if found else ("unknown", "unsatisfiable")
        return Answer(
            *(status[complete], complete, count, found, best),
            stats={**stats, "seconds": monotonic() - started},
            stages=[],
            stopped=stopped,
            bound=best if question.settled else None,
            core=core if complete and not found else None,
        )

    def entails(self, constraint: Any, *, time_limit: float | None = None) -> bool:
        """Whether every solution satisfies it. Raises `Stopped` if that is not settled in time."""
        return self._core([~as_condition(constraint)], time_limit) is not None

    def conflict(
        self, assumptions: Assumptions, *, time_limit: float | None = None
    ) -> list[Any] | None:
        """Assumptions that cannot hold together, but can without any one. None if all can."""
        end = monotonic() + (1e300 if time_limit is None else time_limit)
        is_dict = isinstance(assumptions, Mapping)
        needed, suspects = list[Any](), self._core(assumptions, time_limit)
        while suspects:
            left_out, trial = suspects.pop(), needed + suspects
            core = self._core(dict(trial) if is_dict else trial, max(end - monotonic(), 0))
            if core is None:
                needed.append(left_out)
            else:
                kept = {id(each[0] if is_dict else each) for each in core}
                suspects = [each for each in suspects if id(each[0] if is_dict else each) in kept]
        return None if suspects is None else needed[::-1]

    def stop(self) -> None:
        """From any thread, or from `on_solution`: end the running question soon."""
        if (question := self._question) is not None:
            question.is_stopped = True

    def _core(self, assumptions: Assumptions, time_limit: float | None) -> list[Any] | None:
        answer = self.solve(assumptions, optimise=False, time_limit=time_limit)
        if answer.status == "unknown":
            raise Stopped(answer.stopped)
        return answer.core

    def _assumed(self, assumptions: Assumptions) -> list[tuple[Any, Constraint]]:
        """Each as it was given, and as a constraint."""
        if isinstance(assumptions, Mapping):
            return [(pair, self._choice(*pair)) for pair in assumptions.items()]
        given = _listed(assumptions)
        assumed = [(each, as_constraint(each)) for each in given]
        self.problem.copy([]).add(constraint for _, constraint in assumed)  # which checks them
        return assumed

    def _choice(self, key: Any, value: Any) -> Constraint:
        variable = self.problem[key.name if isinstance(key, Variable) else key]
        is_plain = type(value) is int and not variable.domain.labels
        return as_constraint(variable == value) if is_plain else Within(variable, [value])

    def _counters(self) -> dict[str, int]:
        return {} if self._posted is None else self._posted.network.stats.counters()

    def _search(
        self,
        question: Question,
        problem: Problem,
        assumed: Sequence[tuple[Any, Constraint]],
        hinted: Mapping[Any, Any],
        core: list[Any],
    ) -> Iterator[dict[Variable, Any]]:
        """Each improvement, checked. If there is none, it fills in the core."""
        wanted = [*(c for frame in self._frames[1:] for c in frame), *(c for _, c in assumed)]
        try:
            posted = self._updated(question, len(wanted))
            if not posted.extend(problem.variables, [*self.problem.constraints, *self._frames[0]]):
                return
            literals: list[Literal] = list(map(posted.literal, wanted))
            codes = [
                (posted.numbers[problem[name]], posted.network.encode(value))
                for name, value in hinted.items()
            ]
            hint = fixing(posted.network, codes)
            for _ in question.improvements(posted, literals, hint, problem.objectives):
                values = posted.solution()
                if broken := self._checks.broken([*problem.constraints, *wanted], values):
                    raise PluginError(f"{self._learner.name} broke {str(broken[0])[:200]}")
                yield values
        except (Paused, GeneratorExit):
            raise
        except BaseException:  # the learner was left half way through a step
            self._posted = None
            raise
        refuted = set(question.core)
        for (given, _), literal in zip(
            assumed, literals[len(wanted) - len(assumed) :], strict=True
        ):
            if literal in refuted:
                refuted.remove(literal)
                core.append(given)

    def _updated(self, question: Question, switches: int) -> Posted:
        """The session, which starts anew if it holds what it must not, or is mostly ballast."""
        posted, permanent = self._posted, [*self.problem.constraints, *self._frames[0]]
        if posted is not None:
            ballast = posted.switch_count - switches
            is_heavy = ballast > max(_LEAST_BALLAST, len(permanent) + switches)
            if is_heavy or not posted.permanent.issubset(permanent):
                posted = None
        context = self._new_context() if posted is None else posted.network.context
        context.stats.deadline = question.deadline + _GRACE
        if posted is None:
            learner = context.create("strategy", self._learner)
            posted = self._posted = Posted(self.problem.copy(permanent), learner, context)
        return posted


def _listed(given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    return [leaf for each in given for leaf in _listed(each)]

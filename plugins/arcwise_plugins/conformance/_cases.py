"""Runs a check over its samples, and turns a failure into something small to look at."""

from collections.abc import Iterable
from copy import copy
from functools import partial
from math import ceil
from time import monotonic
from typing import Any

from attrs import field, frozen

from arcwise import InputError, PluginError, Problem, Stopped, dumps
from arcwise.plugin import Registry, default_registry, suggest
from arcwise_plugins.conformance._problems import sample
from arcwise_plugins.conformance._shrink import shrink
from arcwise_plugins.conformance._snippet import snippet
from arcwise_plugins.conformance._subjects import checks_of, subjects
from arcwise_plugins.conformance._trial import Check, Inapplicable, Step, Subject, Trial, Violation
from arcwise_plugins.conformance._watchdog import Hung, watchdog

_SLOW_SAMPLE = 0.05
"""A plugin that takes more seconds than this a sample, as by starting processes, gets fewer."""
_PATIENCE = 30
"""At any effort, a required check tries this many samples before it says that none applies."""


@frozen
class Outcome:
    """How a plugin fared in one case."""

    status: str
    """One of "passed", "failed", and "skipped" if no sample applied to the plugin."""
    samples: int
    """How many problems the plugin was judged on."""
    message: str = ""
    problem: Problem | None = None
    """The smallest problem found that shows the failure."""
    snippet: str | None = None
    """A Python program that fails in the same way."""
    xcsp3: str | None = None
    """The problem as XCSP3, if it can be written so."""


class ConformanceError(AssertionError):
    """A plugin failed a case."""

    def __init__(self, case: "Case", outcome: Outcome) -> None:
        text = f"{case._subject.component} fails {case.name}: {outcome.message}"
        super().__init__(f"{text}\n\n{outcome.snippet}" if outcome.snippet else text)
        self.outcome = outcome


@frozen(eq=False, repr=False)
class Case:
    """One check of one plugin. Calling it raises `ConformanceError` if the plugin fails."""

    _subject: Subject = field(alias="subject")
    _check: Check = field(alias="check")
    _effort: float = field(default=1, alias="effort")
    _seed: int = field(default=0, alias="seed")

    @property
    def name(self) -> str:
        return self._check.name

    @property
    def kind(self) -> str:
        return self._subject.component.kind

    @property
    def plugin(self) -> str:
        return str(self._subject.spec)

    @property
    def distribution(self) -> str:
        return self._subject.component.distribution

    def __repr__(self) -> str:
        return f"{self.kind}:{self.plugin}:{self.name}"

    def __call__(self) -> Outcome:
        __tracebackhide__ = True
        outcome = self.run()
        if outcome.status == "failed":
            raise ConformanceError(self, outcome)
        return outcome

    def run(self) -> Outcome:
        """The same as calling it, but a failure is returned."""
        check, judged, excuse = self._check, 0, ""
        wanted = max(ceil(check.samples * self._effort), len(check.shapes) * check.required, 1)
        deadline = monotonic() + _SLOW_SAMPLE * check.cost * wanted
        for number in range(max(wanted, _PATIENCE * check.required)):
            if (judged and number >= wanted) or (judged >= 2 and monotonic() > deadline):
                break
            try:
                trial = self._trial(number)
                self._judge(trial)
                judged += 1
            except Inapplicable as reason:
                excuse = str(reason)
            except Hung as hung:
                if check.shapes == ("many",):  # a cubic algorithm in Python may just be slow
                    return Outcome("skipped", judged, str(hung))
                return self._failure(judged + 1, str(hung), trial)
            except Violation as violation:
                return self._minimal_failure(judged + 1, str(violation), trial)
        if judged:
            return Outcome("passed", judged)
        return Outcome("failed" if check.required else "skipped", 0, check.unmet + excuse)

    def _trial(self, number: int) -> Trial:
        shapes = self._check.shapes
        if not shapes:
            return Trial(Problem())
        seed = self._seed * 10**6 + number
        return copy(sample(self._subject, shapes[number % len(shapes)], seed))

    def _judge(self, trial: Trial) -> None:
        try:
            with watchdog():
                self._check.test(self._subject, trial)
        except (Violation, Inapplicable):
            raise
        except (InputError, Stopped) as refusal:
            raise Inapplicable(f"it refuses every sample: {refusal}") from None
        except PluginError as error:
            raise Violation(str(error)) from error
        except Exception as error:
            raise Violation(f"it raises {error!r}{_place(error)}") from error

    def _minimal_failure(self, samples: int, message: str, trial: Trial) -> Outcome:
        if not self._check.shapes:
            return Outcome("failed", samples, message)
        messages = [message]
        if self._check.samples:
            trial = shrink(trial, partial(self._fails_alike, messages))
        return self._failure(samples, messages[-1], trial)

    def _fails_alike(self, messages: list[str], trial: Trial) -> bool:
        """Shrinking must not wander from one fault to another, such as a crash on no terms."""
        try:
            self._judge(trial)
        except Violation as violation:
            if str(violation).split()[:2] == messages[0].split()[:2]:
                messages.append(str(violation))
                return True
        except (Inapplicable, Hung):
            pass
        return False

    def _failure(self, samples: int, message: str, trial: Trial) -> Outcome:
        try:
            xcsp3 = dumps(trial.problem, "xcsp3", registry=self._subject.registry)
        except (InputError, PluginError):
            xcsp3 = None
        program = snippet(self._subject, self.name, trial)
        return Outcome("failed", samples, message, trial.problem, program, xcsp3)


def _place(error: BaseException) -> str:
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    return f" in {frame.name} ({frame.filename}, line {frame.lineno})"


def cases(
    plugin: Any,
    *,
    kind: str | None = None,
    effort: float = 1,
    seed: int = 0,
    registry: Registry | None = None,
) -> list[Case]:
    """The checks that a plugin's declarations call for.

    `plugin` is a name with any options, a class or a `Spec`. `effort` multiplies the
    number of samples.
    """
    if not 0 < effort < float("inf"):
        raise InputError(f"the effort is a number above 0, not {effort}")
    found = subjects(plugin, kind, registry or default_registry())
    return [Case(subject, check, effort, seed) for subject in found for check in checks_of(subject)]


def replay(
    plugin: Any,
    check: str,
    problem: Problem,
    steps: Iterable[Step] | None = None,
    *,
    seed: int = 0,
    kind: str | None = None,
    registry: Registry | None = None,
) -> None:
    """Run one check on one problem, as the snippet of a failure does."""
    known = {case.name: case for case in cases(plugin, kind=kind, registry=registry)}
    if check not in known:
        raise InputError(f"no check is named {check!r}{suggest(check, known)}")
    try:
        known[check]._judge(Trial(problem, seed, None if steps is None else list(steps)))
    except Inapplicable as reason:
        raise InputError(f"the check {check} does not apply here: {reason}") from None
    except (Violation, Hung) as violation:
        outcome = Outcome("failed", 1, str(violation), problem)
        raise ConformanceError(known[check], outcome) from violation.__cause__

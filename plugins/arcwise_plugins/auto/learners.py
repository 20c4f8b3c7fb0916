"""The learners that `auto` picks: one with all the tactics, or one for each worker."""

from itertools import cycle, islice
from typing import Any

from arcwise import Problem, Spec
from arcwise.plugin import Context

_RIVAL_SHARES = 0.5, 0.1
"""Without an objective, and with one, where its solutions earn it more."""


def learning(problem: Problem, context: Context, rival: Spec | None) -> Spec:
    """`rival` is the `mac` that takes turns with it, if one should."""
    optimises = problem.objective is not None
    provers = _tactics("cores", "lp-search") if optimises else _tactics("lp-search")
    finders = _tactics("neighbourhoods", "objective-probing") if optimises else []
    finders += _tactics("jumping")
    if rival is not None:
        finders.append(
            Spec("arcwise.rival", {"strategy": rival, "share": _RIVAL_SHARES[optimises]})
        )
    if context.workers == 1:
        return _lcg([*provers, *finders])
    eager = [
        _with_share(tactic, share)
        for tactic, share in zip(finders, _shares(optimises), strict=False)
    ]
    racers = [
        _lcg(provers),
        _lcg(eager, restarts="geometric"),
        _lcg([_with_share(tactic, 8) for tactic in provers]),
        _lcg(eager, value="arcwise.random"),
        _lcg([], value="arcwise.max", variable="arcwise.activity"),
        _lcg(finders, value="arcwise.random", variable="dom-wdeg"),
    ]
    return Spec("portfolio", {"pipelines": list(islice(cycle(racers), context.workers))})


def _tactics(*names: str) -> list[Spec]:
    return [Spec(f"arcwise.{name}") for name in names]


def _shares(optimises: bool) -> tuple[float, ...]:
    """For a worker that is there to find solutions, in the order of the finders."""
    return (2, 0.2, 0.2, 0.5) if optimises else (0.2, 4)


def _with_share(tactic: Spec, share: float) -> Spec:
    return Spec(tactic.use, {**tactic.options, "share": share})


def _lcg(tactics: list[Spec], **options: Any) -> Spec:
    return Spec("arcwise.lcg", {"tactics": tactics, **options})

"""The checks of variable orders and value orders."""

from collections.abc import Iterator
from functools import partial
from random import Random
from typing import Any

from arcwise import Pipeline, Spec
from arcwise.plugin import EQUAL, Context, SparseSet
from arcwise_plugins.conformance._runs import USUAL, finds_every_solution, repeats_itself
from arcwise_plugins.conformance._state import State
from arcwise_plugins.conformance._trial import Check, Subject, Trial, Violation


def checks(subject: Subject) -> Iterator[Check]:
    yield Check("legal-picks", _picks_legally, USUAL, 25, required=True)
    yield Check("unusual-domains", _picks_legally, ("labels", "large", "wide", "degenerate"), 4)
    option = subject.component.kind.removesuffix("-order")
    for strategy in ("bt", "fc", "mac"):
        pipeline = Pipeline((Spec(strategy, {option: subject.spec}),))
        yield Check(f"in-{strategy}", partial(finds_every_solution, pipeline), USUAL, 5)
    yield Check("same-seed", partial(repeats_itself, pipeline), USUAL, 5)


def _picks_legally(subject: Subject, trial: Trial) -> None:
    """Random dives, with the calls that a search makes and a look at each answer."""
    context, random = Context(seed=trial.seed, registry=subject.registry), Random(trial.seed)
    network: Any = context.network(trial.problem.copy())
    network.maintain(["ac3"] if trial.seed % 2 else [])
    if not network.propagate():
        return
    order = context.create(subject.component.kind, subject.spec)
    _tell(order, "setup", network)
    picks_variables = subject.component.kind == "variable-order"
    ranking = _tell(order, "ranking", network) if picks_variables else None
    if ranking is not None:
        if sorted(ranking) != list(range(network.variable_count)):
            raise Violation(f"its ranking {list(ranking)} does not hold each variable once")
        return
    candidates = SparseSet(network, network.variable_count)
    for _ in range(3):
        while len(candidates) and not network.failed:
            before, x = (State.of(network), network.depth), random.choice(list(candidates))
            if picks_variables:
                x = order.select(network, candidates)
                if x not in candidates:
                    raise Violation(f"it picks {x!r} from the candidates {list(candidates)}")
                value = random.choice([network.min(x), network.max(x)])
            else:
                value = order.select(network, x)
                if not (isinstance(value, int) and network.contains(x, value)):
                    raise Violation(f"it picks {value!r} for {network.variable(x)} in {before[0]}")
            if (State.of(network), network.depth) != before or network.failed:
                raise Violation("it changes the network while it picks")
            network.decide(x, EQUAL, value)
            candidates.discard(x)
            if not network.propagate() and picks_variables:
                _tell(order, "conflict", network)
        while network.depth:
            network.pop()
        if picks_variables:
            _tell(order, "restarted", network)


def _tell(order: Any, method: str, network: Any) -> Any:
    return getattr(order, method)(network) if hasattr(order, method) else None

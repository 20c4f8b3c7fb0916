"""Makes sure that the propagator runs at all: else the other checks would judge other code."""

from inspect import isfunction
from typing import Any

from arcwise_plugins.conformance._trial import Inapplicable, Subject, Trial
from arcwise_plugins.conformance._walk import Walk


def is_called(subject: Subject, trial: Trial) -> None:
    walk, calls = Walk(subject, trial), list[Any]()
    network = walk.network
    with network.scope():
        walk.post()
        spied = [_spy_on(instance, calls) for instance in walk.context.instances]
        if network.failed:
            raise Inapplicable("the network fails during subscribe, so propagate never runs")
        before = network.stats.propagations
        consistent = network.propagate()
        # The engine's own count stands in where the method cannot be wrapped.
        ran = bool(calls) if all(spied) else network.stats.propagations > before
    if not ran:
        why = "the engine does not schedule it" if consistent else "another propagator fails first"
        raise Inapplicable(f"it is built, but {why}, so propagate never runs")


def _spy_on(instance: Any, calls: list[Any]) -> bool:
    """False if it is compiled or has slots."""
    propagate = instance.propagate
    if not (
        isfunction(getattr(type(instance), "propagate", None)) and hasattr(instance, "__dict__")
    ):
        return False

    def spy(network: Any) -> Any:
        calls.append(instance)
        return propagate(network)

    vars(instance)["propagate"] = spy
    return True

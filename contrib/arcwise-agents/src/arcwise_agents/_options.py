"""The options that both strategies take."""

from collections.abc import Hashable, Mapping
from typing import Any

from attrs import frozen

from arcwise.plugin import options

from ._ownership import checked_owners


@frozen
class Options:
    agents: Mapping[Hashable, Any] | None = options.custom(
        None,
        "who owns which variables; any other variable gets an agent of its own",
        '{AGENT=[VARIABLE, ARRAY, "PATTERN*", ...], ...}',
        checked_owners,
    )
    transport: str = options.choice("simulation", ("simulation", "dask"), "where the agents run")
    delay: int = options.integer(10, "simulation: the most ticks that a message takes", minimum=1)
    lose: str | None = options.custom(None, "simulation: an agent that fails", "its name", str)
    lose_after: int = options.integer(0, "simulation: the messages that it takes before it fails")
    address: str | None = options.custom(
        None, "dask: a scheduler, in place of a cluster of its own", "tcp://HOST:PORT", str
    )
    workers: int = options.integer(2, "dask: the processes of a cluster of its own", minimum=1)
    timeout: float = options.number(30, "dask: seconds of silence that lose an agent", minimum=0.01)

    def __attrs_post_init__(self) -> None:
        if self.address is not None and self.transport != "dask":
            raise ValueError("address needs transport=dask")
        if self.lose is not None and self.transport != "simulation":
            raise ValueError("lose needs transport=simulation")
        if self.lose_after and self.lose is None:
            raise ValueError("lose-after needs lose, the agent's name")

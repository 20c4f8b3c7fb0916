"""The agents of one run, as its observer sees them: it routes their messages and counts them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

from attrs import astuple

from arcwise import InputError, Network
from arcwise.plugin import suggest

from ._host import Envelope, Host, Step
from ._local import OBSERVER, Agent
from ._options import Options
from ._ownership import owners
from ._simulation import Simulation


class Transport(Protocol):
    def send(self, source: int, target: int, envelope: Envelope) -> None:
        """From one host to another, after all that was sent on that channel before."""

    def advance(self) -> tuple[int, Step] | None:
        """What some host did next; None only when all are idle and no message is on its way."""


class Society:
    def __init__(self, transport: Transport, host_of: list[int], stats: Any) -> None:
        self.transport, self.host_of, self.stats = transport, host_of, stats
        self.clock = 0

    def run(self, orders: Iterable[tuple[int, object]]) -> Iterator[tuple[int, Any]]:
        """Send `orders`, then yield what the agents tell the observer until all are silent."""
        for x, order in orders:
            # The observer gives orders only after silence, so they follow all the checks so far.
            self.transport.send(OBSERVER, self.host_of[x], Envelope(OBSERVER, x, order, self.clock))
        while (event := self.transport.advance()) is not None:
            source, step = event
            self._count_work(step)
            for envelope in step.sent:
                if envelope.receiver == OBSERVER:
                    yield envelope.sender, envelope.message
                else:
                    self._count_message(envelope.message)
                    self.transport.send(source, self.host_of[envelope.receiver], envelope)

    def _count_work(self, step: Step) -> None:
        stats = self.stats
        stats.checks += step.checks
        if step.clock > self.clock:
            stats.add("nccc", step.clock - self.clock)
            self.clock = step.clock
        stats.add_nodes(step.nodes)

    def _count_message(self, message: Any) -> None:
        size = sum(map(_size, astuple(message, recurse=False)))
        self.stats.add("messages")
        self.stats.add("message_size", size)
        self.stats.add(f"messages_{message.kind}")
        self.stats.add(f"message_size_{message.kind}", size)


def _size(content: object) -> int:
    """In numbers: a variable, a value and a table's cell are one each."""
    if isinstance(content, dict):
        return len(content) + sum(map(_size, content.values()))
    return len(content) if isinstance(content, list | tuple) else 1


class Roster:
    """Checks the options against the problem, and starts agents where the options say."""

    def __init__(self, network: Network, options: Options, kinds: Sequence[str]) -> None:
        self.options, self.stats = options, network.stats
        self.names, self.owner = owners(network.problem.variables, options.agents or {})
        texts = list(map(str, self.names))
        if options.lose is not None and options.lose not in texts:
            hint = suggest(options.lose, texts)
            raise InputError(f"there is no agent {options.lose!r} to lose{hint}")
        network.context.report(agents=len(self.names), transport=options.transport)
        self.stats.add("nccc", 0)
        for suffix in ("", *(f"_{kind}" for kind in kinds)):
            self.stats.add(f"messages{suffix}", 0)
            self.stats.add(f"message_size{suffix}", 0)

    @contextmanager
    def society(self, agents: Iterable[Agent]) -> Iterator[Society]:
        groups: list[list[Agent]] = [[] for _ in self.names]
        for agent in agents:
            groups[self.owner[agent.local.variable]].append(agent)
        hosts, options = list(map(Host, groups)), self.options
        names = list(map(repr, self.names))
        with ExitStack() as stack:
            transport: Transport
            if options.transport == "dask":
                from ._cluster import Cluster, connected

                client = stack.enter_context(connected(options))
                transport = Cluster(client, hosts, names, self.stats, options.timeout)
            else:
                doomed = [i for i, name in enumerate(self.names) if str(name) == options.lose]
                lives = dict.fromkeys(doomed[:1], options.lose_after)
                transport = Simulation(hosts, names, self.stats, options.delay, lives)
            yield Society(transport, self.owner, self.stats)

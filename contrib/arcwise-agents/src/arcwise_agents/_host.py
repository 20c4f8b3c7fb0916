"""One of the user's agents: it runs a textbook agent for each variable that it owns, in turn.

It counts non-concurrent constraint checks by a logical clock, which each check advances, each
message carries, and each receiver catches up with. Meisels, Kaplansky, Razgon and Zivan, 2002.
"""

from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from ._local import Agent, Sending


class Envelope(NamedTuple):
    sender: int
    receiver: int
    message: Any
    clock: int = 0


class Step(NamedTuple):
    sent: list[Envelope]
    nodes: int
    checks: int
    clock: int
    is_busy: bool
    """Whether it has more to do, even if no message comes."""


class Host:
    def __init__(self, agents: Iterable[Agent]) -> None:
        self.agents = {agent.local.variable: agent for agent in agents}
        self.inbox: deque[Envelope] = deque()
        self.clock = 0
        self.running: tuple[Agent, Sending] | None = None

    def step(self, arrived: Iterable[Envelope], effort: int) -> Step:
        """Work for about `effort` checks, so that the caller can watch limits in between."""
        self.inbox += arrived
        sent: list[Envelope] = []
        nodes = checks = 0
        # What its variables tell each other waits for the next step. Two of them may argue until
        # news comes from outside, and would flood their neighbours meanwhile.
        due = len(self.inbox)
        while nodes + checks < effort:
            if self.running is None:
                if not due:
                    break
                sender, receiver, message, clock = self.inbox.popleft()
                self.clock, due = max(self.clock, clock), due - 1
                agent = self.agents[receiver]
                self.running = agent, agent.receive(sender, message)
            agent, sending = self.running
            local = agent.local
            try:
                outgoing = next(sending)
            except StopIteration:
                outgoing = self.running = None
            nodes, checks = nodes + local.nodes, checks + local.checks
            self.clock += local.checks
            local.nodes = local.checks = 0
            if outgoing is not None:
                envelope = Envelope(local.variable, *outgoing, self.clock)
                (self.inbox if envelope.receiver in self.agents else sent).append(envelope)
        return Step(sent, nodes, checks, self.clock, bool(self.inbox or self.running))

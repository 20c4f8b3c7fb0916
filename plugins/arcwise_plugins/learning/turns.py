"""Shares a learner's runs out between plain search and its tactics, by counted work.

Each has a share of its own. While solutions keep improving, most of the work goes instead to
whoever has lately gained most for theirs.
"""

from collections.abc import Iterable
from math import exp
from typing import Any

from attrs import define

from arcwise_plugins.learning.requests import Learner, Outcome, Request

_MEMORY = 0.25
"""The share of all the work so far over which a gain fades."""
_PRIZE = 3
"""What the gainers get besides their shares, where plain search has a share of 1."""
_LEAST_ALLOWANCE = 10**7
_PASS = 1000
"""What a run costs at the least, so that nobody can keep the turn by passing."""


@define(eq=False)
class _Account:
    name: str
    tactic: Any = None
    """None for plain search."""
    runs: Any = None
    outcome: Outcome | None = None
    clock: float = 0.0
    """The work that it has had, each run divided by its weight then. The lowest goes next."""
    gain: float = 0.0
    """How much it has improved the objective of late, with `work`."""
    work: float = 0.0
    total_work: int = 0
    solutions: int = 0


class Turns:
    def __init__(self, learner: Learner, specs: Iterable[Any]) -> None:
        self.learner, self.stats, context = learner, learner.network.stats, learner.network.context
        self.running = self.plain = _Account("plain")
        self.accounts = [self.plain]
        for spec in specs:
            tactic = context.create("tactic", spec)
            self.accounts.append(
                _Account(spec.name.removeprefix("arcwise."), tactic, tactic.runs(learner))
            )
        self.everyone = list(self.accounts)
        self.began = self.run_began = self.improved_at = self.stats.work()
        self.best = learner.network.best
        if learner.network.incumbent is not None:
            learner.solution = list(learner.network.incumbent)

    def next_run(self, outcome: Outcome) -> Request | None:
        """At the root. None is a run of plain search."""
        self._settle(outcome)
        while True:
            self.running = account = min(self.accounts, key=lambda each: each.clock)
            if account is self.plain or self.learner.network.failed:
                return None
            try:
                request: Request | None = account.runs.send(account.outcome)
            except StopIteration:
                self._settle(Outcome())
                self.accounts.remove(account)
            else:
                if request is not None:
                    return request
                self._settle(Outcome())
                account.clock = max(account.clock, self.plain.clock + 1)
            self.learner.network.propagate()

    def allowance(self, request: Request | None) -> int:
        """The work that a run may take."""
        if request is not None and request.work is not None:
            return request.work
        return max(
            _LEAST_ALLOWANCE,
            (self.stats.work() - self.began + self.learner.setup_work)
            // (4 if request is None else 8),
        )

    def solved(self) -> None:
        """At a solution that beats the best."""
        learner, network = self.learner, self.learner.network
        learner.solution = list(map(network.min, range(network.total_count)))
        value = learner.solution[learner.objective]
        self.running.gain += 0 if self.best is None else abs(value - self.best)
        self.running.solutions += 1
        self.best, self.improved_at = value, self.stats.work()

    def summary(self) -> dict[str, Any]:
        whole = sum(account.total_work for account in self.everyone) or 1
        return {
            account.name: {
                "work": round(account.total_work / whole, 3),
                "solutions": account.solutions,
            }
            for account in self.everyone
        }

    def _settle(self, outcome: Outcome) -> None:
        account, now = self.running, self.stats.work()
        spent, self.run_began = now - self.run_began + _PASS, now
        horizon = _MEMORY * (now - self.began) + _PASS
        account.work += spent
        account.total_work += spent
        account.outcome = outcome
        account.clock += spent / self._weight(account, horizon)
        fading = exp(-spent / (horizon + spent))
        for each in self.accounts:
            each.gain, each.work = each.gain * fading, each.work * fading

    def _weight(self, account: _Account, horizon: float) -> float:
        freshness = exp((self.improved_at - self.run_began) / horizon) * (self.best is not None)
        weight: float = 1.0 if account is self.plain else max(account.tactic.share, 1e-3)
        weight += freshness * getattr(account.tactic, "trial_share", 0)
        rates = {each: each.gain / (each.work + 0.05 * horizon) for each in self.accounts}
        prize = rates[account] / sum(rates.values()) if rates[account] else 0
        return weight + _PRIZE * freshness * prize

"""When a search starts again from its root. Luby, Sinclair and Zuckerman, 1993; Walsh, 1999."""

import cython
from cython.cimports.arcwise.compiled import Int, bit, highest_bit

POLICIES = ("none", "luby", "geometric", "constant")
NEVER = cython.declare(Int, 2**62)


class Restarts:
    """Counts failures against a cutoff that changes from run to run."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        count: int
        run: int
        failures_left: int
        allowance: float

    def __init__(self, policy: str = "luby", cutoff: int = 100, growth: float = 1.1) -> None:
        if policy not in POLICIES or cutoff < 1 or not growth >= 1:
            raise ValueError(f"restarts take one of {POLICIES}, and a cutoff and growth from 1 up")
        self.policy, self.cutoff, self.growth = policy, cutoff, growth
        self._next_run()

    def failed(self) -> None:
        self.failures_left -= 1

    def is_due(self) -> cython.bint:
        return self.failures_left <= 0

    def restarted(self) -> None:
        self.count += 1
        self._next_run()

    def start_over(self) -> None:
        """Restart now, and go back to the first cutoff, as suits a new bound."""
        if self.policy != "none":
            self.run = self.failures_left = 0

    def stop(self) -> None:
        self.failures_left = NEVER

    def _next_run(self) -> None:
        self.run += 1
        if self.policy == "luby":
            self.allowance = cython.cast(cython.double, self.cutoff) * luby(self.run)
        elif self.policy == "geometric" and self.run > 1:
            self.allowance = min(self.allowance * self.growth, NEVER)
        else:
            self.allowance = NEVER if self.policy == "none" else self.cutoff
        self.failures_left = cython.cast(Int, min(self.allowance, NEVER))


@cython.cfunc
def luby(run: Int) -> Int:
    """1, 1, 2, 1, 1, 2, 4, ..."""
    while run & (run + 1):
        run -= cython.cast(Int, bit(highest_bit(run))) - 1
    return (run + 1) // 2

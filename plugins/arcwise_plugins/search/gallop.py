"""Exponential search on the objective, so that a wide range is not improved one unit at a time.

While improvements come easily, the next branch demands one twice as large as the last did.
"""

import cython
from cython.cimports.arcwise.compiled import Int, bit

EASY_FAILURES = cython.declare(Int, 20)  # an improvement that took no more was easy
EASY_STREAK = cython.declare(Int, 4)  # galloping starts after more than so many in a row


class Gallop:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        due: bool
        aimed_at_best: bool
        streak: int
        failures: int

    def __init__(self, enabled: bool, at_root: bool) -> None:
        self.enabled, self.at_root = enabled, at_root

    def improved(self) -> cython.void:
        self.streak = self.streak + 1 if self.enabled and self.failures <= EASY_FAILURES else 0
        self.due, self.aimed_at_best, self.failures = self.enabled, False, 0

    def is_easy(self) -> cython.bint:
        """Whether the last improvements came easily, and the next still may."""
        return self.streak > 1 and self.failures <= EASY_FAILURES

    def stride(self, span: Int) -> Int:
        """How much to demand of an objective whose bounds are `span` apart; 0 for nothing."""
        if self.failures > EASY_FAILURES:
            self.streak = 0
        if self.streak <= EASY_STREAK:
            return 0
        stride: Int = bit(min(self.streak - EASY_STREAK, 61))
        # Deep in the tree the span is short: aim at its best value, then at its better half.
        if stride >= span > 0 and not self.at_root and not self.aimed_at_best:
            self.aimed_at_best = True
            return span
        return min(stride, span >> 1)

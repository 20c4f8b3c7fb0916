"""Interrupts a plugin that does not come back."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

CPU_SECONDS = 10.0
WALL_SECONDS = 120.0


class Hung(BaseException):
    """Not an `Exception`, so that neither the plugin nor the runner takes it for its own."""


@contextmanager
def watchdog() -> Iterator[None]:
    """Processor time is the measure, so a busy machine fails nothing. The clock catches waits."""
    with ExitStack() as stack:
        if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
            stack.enter_context(_timer(signal.ITIMER_PROF, signal.SIGPROF, CPU_SECONDS))
            stack.enter_context(_timer(signal.ITIMER_REAL, signal.SIGALRM, WALL_SECONDS))
        yield


@contextmanager
def _timer(timer: int, number: int, seconds: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise Hung(f"it is still running after {seconds:g} s")

    if signal.getitimer(timer)[0]:  # a profiler or a test runner is using it
        yield
        return
    previous = signal.signal(number, ring)
    signal.setitimer(timer, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(timer, 0)
        signal.signal(number, previous)

"""Resident memory, as Linux reports it. Elsewhere every figure is 0."""

import gc
import os
from contextlib import suppress

try:
    import resource
except ImportError:
    _MEASURED = False
else:
    _MEASURED = True

_FEW_PAGES = 256
_SMALL_PEAK = 8 * 2**20


def resident(pid: int) -> int:
    """The bytes held by a process and all that it started."""
    if not _MEASURED:
        return 0
    total = 0
    with suppress(OSError):
        total += _figure(f"/proc/{pid}/status", b"VmRSS:")
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/children", "rb") as children:
                total += sum(resident(int(child)) for child in children.read().split())
    return total


class Gauge:
    """The peak of this process, from one item to the next, beyond its size when idle."""

    def __init__(self) -> None:
        gc.freeze()  # so that collecting looks only at what is new
        _take_peak()
        self.idle, self._peak, self._pages = _take_peak(), 0, _pages_touched()

    def read(self) -> int | None:
        # Reading costs as much as a tiny run, and a small figure stands until more pages are used.
        small = self._peak < _SMALL_PEAK
        if not small or _pages_touched() - self._pages > _FEW_PAGES:
            gc.collect()  # the next item must not be charged for this one's garbage
            self._peak, self._pages = max(_take_peak() - self.idle, 0), _pages_touched()
        return self._peak if self.idle else None


def _pages_touched() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt if _MEASURED else 0


def _take_peak() -> int:
    """The most bytes that this process has held since the last call."""
    if not _MEASURED:
        return 0
    peak = 0
    with suppress(OSError):
        peak = _figure("/proc/self/status", b"VmHWM:")
        with open("/proc/self/clear_refs", "wb", buffering=0) as control:
            control.write(b"5")
    return peak


def _figure(path: str, name: bytes) -> int:
    with open(path, "rb", buffering=0) as status:
        words = status.read(4096).partition(name)[2].split(maxsplit=1)
    return int(words[0]) * 1024 if words else 0

"""Resident memory, as Linux reports it. Elsewhere every figure is 0."""

import os
from contextlib import suppress


def resident(pid: int) -> int:
    """The bytes held by a process and all that it started."""
    total = 0
    with suppress(OSError):
        total += _figure(f"/proc/{pid}/status", b"VmRSS:")
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/children", "rb") as children:
                total += sum(resident(int(child)) for child in children.read().split())
    return total


def take_peak() -> int:
    """The most bytes that this process has held since the last call."""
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

"""What the tests of executors and of experiments share."""

import time
from pathlib import Path

from arcwise.plugin import Registry

FAULTS = Path(__file__).with_name("faults.py")


def faulty_registry():
    registry = Registry()
    registry.load_file(FAULTS)
    return registry


def eventually(condition):
    """What the condition returns once it is true. The patience is only against a hang."""
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def waiting_at(gate):
    """Of a run that waits at the gate: its process, that one's parent, and its child."""
    return list(map(int, eventually(lambda: [*gate.glob("*.waiting")])[0].stem.split("-")))


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True

"""What the tests of executors and of experiments share."""

import tempfile
import time
from pathlib import Path

from arcwise.plugin import Registry

FAULTS = Path(__file__).with_name("faults.py")
STRATEGY = "[arcwise.strategies]\nmine = arcwise_plugins.search.mac:Mac\n"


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


def install(folder, version, declared=STRATEGY):
    """A new place for `sys.path`, with a distribution `mine` that declares those entry points."""
    folder.mkdir(exist_ok=True)
    info = Path(tempfile.mkdtemp(dir=folder), f"mine-{version}.dist-info")
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: mine\nVersion: {version}\n")
    (info / "entry_points.txt").write_text(declared)
    return str(info.parent)

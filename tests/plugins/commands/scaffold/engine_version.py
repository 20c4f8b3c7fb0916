"""Run this file after changing a .pxd of the core: it raises the engine version.

With `--keep` it only records the change, for a version that has not been released.
"""

import hashlib
import re
import sys
from pathlib import Path

CORE = Path(__file__).resolve().parents[4] / "core" / "arcwise"
RECORD = Path(__file__).with_suffix(".txt")
PLACES = {
    CORE / "compiled.pxd": r"(?<=version\.Engine)\d+",
    CORE / "engine" / "version.py": r"(?<=ENGINE_VERSION = )\d+",
}


def versions():
    return {int(re.search(pattern, path.read_text())[0]) for path, pattern in PLACES.items()}


def digest(core=CORE):
    """Of every declaration, whatever the comments and blank lines."""
    text = "".join(path.read_text() for path in sorted(core.rglob("*.pxd")))
    lines = (line.partition("#")[0].rstrip() for line in text.splitlines())
    return hashlib.sha256("\n".join(filter(None, lines)).encode()).hexdigest()[:16]


if __name__ == "__main__":
    version = max(versions()) + ("--keep" not in sys.argv)
    for path, pattern in PLACES.items():
        if (changed := re.sub(pattern, str(version), path.read_text())) != path.read_text():
            path.write_text(changed)
    RECORD.write_text(f"{version} {digest()}\n")

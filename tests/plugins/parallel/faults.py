"""A `--plugin` file of strategies that go wrong in every way."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

from attrs import frozen

from arcwise.plugin import Component, hookimpl, options


class Faulty:
    """Searches as bt does, after or with a fault."""

    complete = True

    @frozen
    class Options:
        how: str = options.custom("none", "the fault", "text", str)
        size: int | None = options.integer(None, "only on problems of this many variables")
        gate: str = options.custom("", "a folder", "text", str)

    def __init__(self, options):
        self.options = options

    def solutions(self, network):
        chosen = self.options
        how = chosen.how if chosen.size in (None, network.variable_count) else "none"
        if how == "segfault":
            signal.signal(signal.SIGSEGV, signal.SIG_DFL)
            ctypes.CDLL(None)["raise"](signal.SIGSEGV)
        if how == "exit":
            os._exit(3)
        if how == "raise":
            raise ZeroDivisionError("<b>oops</b>")
        if how == "spike":
            assert b"x" * (50 * 2**20)
        if how == "hog":
            self.hoard = b"x" * (150 * 2**20)
        if how in ("hang", "hog"):
            time.sleep(60)
        if how == "wait":  # with a child of its own, until the test opens the gate
            child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(60)"])
            Path(chosen.gate, f"{os.getpid()}-{os.getppid()}-{child.pid}.waiting").touch()
            while not Path(chosen.gate, "open").exists():
                time.sleep(0.01)
            child.kill()
        found = network.context.create("strategy", "bt").solutions(network)
        yield from islice(found, 1, None) if how == "lose" else found


@hookimpl
def arcwise_components():
    return [Component("strategy", "faulty", Faulty)]

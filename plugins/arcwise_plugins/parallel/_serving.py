"""What a worker process does: call the job on each item that arrives."""

import os
import pickle
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from arcwise_plugins.parallel._memory import Gauge
from arcwise_plugins.parallel._packing import pack
from arcwise_plugins.parallel._protocol import Job

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

try:
    from fcntl import F_SETFL, F_SETOWN, F_SETSIG, fcntl
except ImportError:
    _KERNEL_WATCHES = False
else:
    _KERNEL_WATCHES = True


class _Channel:
    def __init__(self, connection: Connection, dumps: Callable[[Any], bytes]) -> None:
        self.connection, self.dumps = connection, dumps

    def tell(self, note: Any) -> None:
        self.send("note", note)

    def allow(self, seconds: float) -> None:
        self.send("allow", seconds)

    def send(self, kind: str, value: Any, peak: int | None = None) -> None:
        self.connection.send_bytes(self.dumps((kind, value, peak)))


def serve(connection: Connection, lifeline: Connection, scratch: str, job: Job | None) -> None:
    """With no job, the first thing to arrive is the pickled job."""
    _detach(lifeline, scratch)
    channel = _Channel(connection, pack if job is None else pickle.dumps)
    if job is None:
        try:
            job = pickle.loads(connection.recv_bytes())
        except Exception as error:
            return channel.send("error", repr(error))
    gauge = Gauge()
    channel.send("ready", gauge.idle)
    while True:
        try:
            packed = connection.recv_bytes()
        except EOFError:
            return None
        try:
            value = job(pickle.loads(packed), channel)
            channel.send("done", value, gauge.read())
        except MemoryError:
            channel.send("memory-out", "ran out of memory")
        except BaseException as error:
            channel.send("error", repr(error))


def _detach(lifeline: Connection, scratch: str) -> None:
    """Lead a process group, so that one signal ends this process and all that it starts."""
    if hasattr(os, "setsid"):
        os.setsid()
    if _KERNEL_WATCHES:
        # The kernel sends that signal when the other end closes, even if the parent was killed.
        fcntl(lifeline, F_SETOWN, -os.getpid())
        fcntl(lifeline, F_SETSIG, signal.SIGKILL)
        fcntl(lifeline, F_SETFL, os.O_ASYNC)
    else:
        threading.Thread(target=_end_with, args=[lifeline], daemon=True).start()
    with suppress(OSError):
        os.dup2(2, 1)  # what a plugin prints must not get into the parent's JSON
    sys.stdout = sys.stderr
    os.environ["TMPDIR"] = tempfile.tempdir = scratch


def _end_with(lifeline: Connection) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()  # nothing is ever sent
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def main() -> None:
    """Where a spawned worker begins."""
    serve(Connection(int(sys.argv[1])), Connection(int(sys.argv[2])), sys.argv[3], None)

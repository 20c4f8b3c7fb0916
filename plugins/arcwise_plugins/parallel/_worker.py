"""A worker process, watched from outside so that a crash, a hang or a leak costs one item."""

import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from time import monotonic, sleep
from typing import Any, Literal

from arcwise import PluginError
from arcwise_plugins.parallel._memory import resident
from arcwise_plugins.parallel._protocol import Job, Message
from arcwise_plugins.parallel._serving import main, serve

CHECK_EVERY = 0.05
_SHUTDOWN_SECONDS = 0.25
# The last is that of a command's time limit.
_DEFERRED = (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGALRM", signal.SIGABRT))
# The path is set first, since Arcwise itself may be found only there.
_SPAWNED = f"import sys; sys.path[:] = sys.argv[4:]; from {main.__module__} import main; main()"
_private: set[int] = set()
"""Descriptors that a forked worker must close, or their other ends would never see them shut."""


@contextmanager
def signals_deferred() -> Iterator[None]:
    """For what a handler's exception must not cut short: a clean-up, or a fork, which drops it."""
    arrived: list[int] = []
    handlers = {}
    for number in _DEFERRED if threading.current_thread() is threading.main_thread() else ():
        if callable(signal.getsignal(number)):
            handlers[number] = signal.signal(number, lambda number, _: arrived.append(number))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for late in arrived:
            signal.raise_signal(late)


class Worker:
    """Given a job it forks, so nothing need pickle; given a packed one it starts a new Python."""

    def __init__(
        self, job: Job | bytes, seconds: float | None, memory: int | None, slot: int | None = None
    ) -> None:
        self.seconds, self.memory, self.slot = seconds, memory, slot
        self.key = -1
        self.alive = True
        self._ending: int | None = None
        self._deadline = self._next_check = 0.0
        self._scratch = tempfile.mkdtemp(prefix="arcwise-")
        self.connection, theirs = Pipe()
        their_lifeline, self._lifeline = Pipe(duplex=False)
        _private.update((self.connection.fileno(), self._lifeline.fileno()))
        self._pid = 0
        self._spawned: Any = None
        try:
            with theirs, their_lifeline, signals_deferred():
                if isinstance(job, bytes):
                    self._pid = self._spawn(theirs, their_lifeline)
                else:
                    self._pid = self._fork(job, theirs, their_lifeline)
            self._idle = self._greet(job)
        except BaseException:
            self.close()
            raise

    def submit(self, key: int, pickled: bytes) -> None:
        self.key, now = key, monotonic()
        self._deadline = now + (float("inf") if self.seconds is None else self.seconds)
        self._next_check = now + CHECK_EVERY
        with suppress(OSError):  # if it has died, reading will tell
            self.connection.send_bytes(pickled)

    def read(self) -> Message | None:
        """Call when the connection is ready."""
        try:
            kind, value, peak = pickle.loads(self.connection.recv_bytes())
        except (EOFError, OSError):
            return self._fail("crashed")
        if kind == "allow":
            self._deadline = monotonic() + value
            return None
        if self.memory and peak and peak > self.memory:
            return self._fail("memory-out")
        swollen = self.memory and peak and peak > self.memory // 4
        if swollen or kind not in ("note", "done"):
            self.close()  # the next item must not pay for this one
        return Message(self.key, kind, value, peak)

    def check(self) -> Message | None:
        """Call now and then while it is busy."""
        if (now := monotonic()) < self._next_check:
            return None
        self._next_check = now + CHECK_EVERY
        if self.memory and resident(self._pid) - self._idle > self.memory:
            return self._fail("memory-out")
        if now > self._deadline and not self.connection.poll():
            return self._fail("hung")
        return None

    def close(self) -> None:
        if not self.alive:
            return
        if self._pid and hasattr(os, "killpg"):
            for kill in (os.killpg, os.kill):  # it may not lead a group yet
                with suppress(ProcessLookupError, PermissionError):
                    kill(self._pid, signal.SIGKILL)
        elif self._spawned:
            self._spawned.kill()
        self.alive = False
        if self._spawned:
            self._ending = self._spawned.wait()
        elif self._pid:
            with suppress(ChildProcessError):
                self._ending = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        _private.difference_update((self.connection.fileno(), self._lifeline.fileno()))
        self.connection.close()
        self._lifeline.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _fail(self, kind: Literal["crashed", "hung", "memory-out"]) -> Message:
        self.close()
        if self._ending == -signal.SIGTERM:
            # A batch system signals every process. If ours is next, this is no crash to report.
            sleep(_SHUTDOWN_SECONDS)
        if kind == "hung":
            cause = "it ran past the time limit and was killed"
        elif kind == "memory-out":
            cause = f"it took more than the memory limit of {(self.memory or 0) / 2**20:,.0f} MiB"
        elif self._ending is not None and self._ending < 0:
            cause = f"its process died of signal {-self._ending}: {signal.strsignal(-self._ending)}"
        else:
            cause = f"its process exited with code {self._ending}"
        return Message(self.key, kind, cause)

    def _greet(self, job: Job | bytes) -> int:
        try:
            if isinstance(job, bytes):
                self.connection.send_bytes(job)
            kind, value, _ = pickle.loads(self.connection.recv_bytes())
        except (EOFError, OSError):
            kind, value = "error", "it ended at once"
        if kind != "ready":
            raise PluginError(f"a worker process could not start: {value}")
        return int(value)

    def _fork(self, job: Job, connection: Connection, lifeline: Connection) -> int:
        sys.stdout.flush()
        sys.stderr.flush()
        with warnings.catch_warnings(action="ignore"):  # of threads, whose locks it never takes
            if pid := os.fork():
                return pid
        try:
            for number in _DEFERRED:  # the parent's handlers would only fail the item at hand
                signal.signal(number, signal.SIG_DFL)
            while _private:
                os.close(_private.pop())
            _private.add(connection.fileno())
            if self.slot is not None:
                os.environ["ARCWISE_WORKER"] = str(self.slot)
            serve(connection, lifeline, self._scratch, job)
        finally:
            os._exit(1)

    def _spawn(self, connection: Connection, lifeline: Connection) -> int:
        import subprocess

        kept = [connection.fileno(), lifeline.fileno()]
        path = [place for place in sys.path if isinstance(place, str)]
        command = [sys.executable, "-P", "-c", _SPAWNED, *map(str, kept), self._scratch, *path]
        if sys.platform == "win32":
            for handle in kept:
                os.set_handle_inheritable(handle, True)
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": kept}),
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,  # Ctrl-C is for the parent
            )
        else:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=kept)
        self._spawned = process
        return process.pid

"""Times one command on one core: `python -I -S _stopwatch.py RECORD SECONDS COMMAND...`

It is a bare process of its own because Linux counts the size of the process that started a
command towards the command's peak memory.
"""

import os
import signal
import sys
import time


def _keep_to_one_core() -> None:
    """Workers take different cores. A lone one stays where the system put it."""
    if not hasattr(os, "sched_setaffinity"):
        return
    cores, slot = sorted(os.sched_getaffinity(0)), os.environ.get("ARCWISE_WORKER")
    with open("/proc/self/stat", "rb") as stat:
        current = int(stat.read().rpartition(b")")[2].split()[36])
    os.sched_setaffinity(0, [cores[int(slot) % len(cores)] if slot else current])


def _measure(command: tuple[str, ...], patience: float) -> tuple[int, float, int, float]:
    """The exit code, the seconds, the peak bytes and the processor's seconds."""
    started = time.perf_counter()
    pid = os.posix_spawnp(command[0], command, os.environ)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(pid, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, patience)
    _, status, usage = os.wait4(pid, 0)
    seconds = time.perf_counter() - started
    signal.setitimer(signal.ITIMER_REAL, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return os.waitstatus_to_exitcode(status), seconds, peak, usage.ru_utime + usage.ru_stime


def _measure_time(command: tuple[str, ...], patience: float) -> tuple[int, float, int, float]:
    """For Windows, where the last two are given as 0."""
    import subprocess
    from threading import TIMEOUT_MAX, Timer

    started = time.perf_counter()
    with subprocess.Popen(command) as process:
        timer = Timer(min(patience, TIMEOUT_MAX), process.kill)
        timer.daemon = True
        timer.start()
        return process.wait(), time.perf_counter() - started, 0, 0


def _main(record: str, patience: str, *command: str) -> None:
    _keep_to_one_core()
    measure = _measure if hasattr(os, "wait4") else _measure_time
    figures = measure(command, float(patience))
    with open(record, "w", encoding="utf-8") as file:
        print(*figures, file=file)


if __name__ == "__main__":
    _main(*sys.argv[1:])

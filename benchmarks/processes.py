"""Running a command, for its time and its peak memory."""

import os
import subprocess
import sys
import threading
import time
from typing import NamedTuple


class Run(NamedTuple):
    output: str | None  # None if it ran out of time
    seconds: float
    megabytes: float


def run(command, given="", limit=None):
    """With a time `limit`, the clock starts when the command has printed its first line."""
    # A child's peak counts the memory of its parent at the fork, so a small process stands in between.
    starter = [sys.executable, "-S", __file__, str(limit or 0), *map(str, command)]
    done = subprocess.run(starter, input=given, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    *output, measures = done.stdout.splitlines()
    finished, seconds, megabytes = map(float, measures.split())
    return Run("\n".join(output) if finished else None, seconds, megabytes)


def _measure(limit, command):
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    alarm = threading.Timer(limit, child.kill)
    if limit:
        child.stdout.readline()
        alarm.start()
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    seconds, timed_out = time.perf_counter() - start, bool(limit) and not alarm.is_alive()
    alarm.cancel()
    if status and not (timed_out or os.WIFSIGNALED(status)):
        sys.exit(f"exit status {os.waitstatus_to_exitcode(status)}")
    print(output.strip())
    print(int(not status), seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


if __name__ == "__main__":
    _measure(float(sys.argv[1]), sys.argv[2:])

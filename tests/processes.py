"""Starting, awaiting and ending the real programs that tests work against."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest


def require_programs(*names):
    """Skip where they cannot be had. The check command installs them, so there it is a failure."""
    if sys.platform != "linux":
        pytest.skip("needs Linux")
    if missing := [name for name in names if not shutil.which(name)]:
        stop = pytest.fail if os.environ.get("NEUROMOUSE_TEST_STRICT") else pytest.skip
        stop(f"needs {', '.join(missing)}: `python installer/check.py` installs them")


def wait_until(condition, what="the condition", timeout_s=30.0):
    """Poll until `condition()` gives something true, and return that."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout_s:g} s for {what}")
        time.sleep(0.03)
    return value


class Processes:
    """Programs that end together, newest first, with whatever they started."""

    def __init__(self):
        self._started = []

    def start(self, argv, **popen):
        process = subprocess.Popen([str(word) for word in argv], start_new_session=True, **popen)
        self._started.append(process)
        return process

    def close(self):
        while self._started:
            process = self._started.pop()
            for ending in (signal.SIGTERM, signal.SIGKILL):
                with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                    os.killpg(process.pid, ending)
                    process.wait(3)
            for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
                with suppress(OSError):
                    pipe.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

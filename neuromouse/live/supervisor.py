"""The supervisor process, which restarts a worker that crashed or hung and lifts its buttons.

The worker's standard input is the writing end of a pipe: the one way to hand a child a spare
channel that is the same on every system. It sends BEAT while all its threads are well, and
its exit status, as a digit, before it ends on purpose. A broken pipe tells it to stop.
"""

from __future__ import annotations

import logging
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from neuromouse.errors import NeuroMouseError
from neuromouse.storage.logs import log_path

ROLE_VARIABLE = "NEUROMOUSE_WORKER"
"""Set for the worker: 0 at first, and after a restart the seconds since it first answered."""

BEAT = b"."
BEAT_S = 0.25

log = logging.getLogger(__name__)

_POLL_S = 0.1


@dataclass(frozen=True)
class Patience:
    """How long the supervisor waits, and after how many failures it alarms or gives up."""

    first_beat_s: float = 60.0
    silence_s: float = 6.0
    stopping_s: float = 8.0
    delays_s: tuple[float, ...] = (0.0, 0.5, 2.0, 5.0, 15.0, 60.0)
    """Before each restart in a row. The last one repeats."""
    steady_s: float = 30.0
    """A worker that lived this long was not failing in a row."""
    alarm_after: int = 4
    give_up_after: int | None = None


def _environment(role: str) -> dict[str, str]:
    """The worker must find this same code, whatever lies in the folder it was started from."""
    environment = {**os.environ, ROLE_VARIABLE: role, "PYTHONSAFEPATH": "1"}
    checkout = Path(__file__).parents[2]
    if (checkout / "pyproject.toml").exists():
        folders = filter(None, (str(checkout), os.environ.get("PYTHONPATH")))
        environment["PYTHONPATH"] = os.pathsep.join(folders)
    return environment


class Supervisor:
    def __init__(
        self,
        command: Sequence[str],
        release_buttons: Callable[[], object],
        sound_alarm: Callable[[], object],
        patience: Patience,
    ) -> None:
        self._command = command
        self._release_buttons = release_buttons
        self._sound_alarm = sound_alarm
        self._patience = patience
        self._is_stopping = False
        self._began_s: float | None = None

    def stop(self) -> None:
        self._is_stopping = True

    def stop_on_signals(self) -> None:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: self.stop())

    def run(self) -> int:
        """The exit status of the first worker that ends on purpose, or 0 once told to stop."""
        failures, role = 0, "0"
        while not self._is_stopping:
            started_s = time.monotonic()
            worker = _Worker(self._command, role)
            self._watch(worker)
            if worker.reported_status is not None:
                return worker.reported_status
            self._release()
            if self._is_stopping:
                break
            log.error("The worker ended with status %s", worker.process.returncode)
            was_steady = time.monotonic() - started_s >= self._patience.steady_s
            failures = 1 if was_steady else failures + 1
            self._back_off(failures)
            role = f"{max(time.monotonic() - (self._began_s or started_s), _POLL_S):.1f}"
        return 0

    def _watch(self, worker: _Worker) -> None:
        # Polls are counted, not timed: a suspended computer must not look like a hung worker.
        beats = quiet_polls = 0
        while not self._is_stopping and not worker.ends_within(_POLL_S):
            quiet_polls = quiet_polls + 1 if worker.beats == beats else 0
            beats = worker.beats
            if beats and self._began_s is None:
                self._began_s = time.monotonic()
            limit_s = self._patience.silence_s if beats else self._patience.first_beat_s
            if quiet_polls * _POLL_S > limit_s:
                log.error("The worker has not answered for %.0f s", limit_s)
                worker.process.kill()
        worker.stop(self._patience.stopping_s)

    def _release(self) -> None:
        try:
            self._release_buttons()
        except Exception:
            log.exception("The buttons could not be released")

    def _back_off(self, failures: int) -> None:
        patience = self._patience
        if failures == patience.give_up_after:
            raise NeuroMouseError(
                f"NeuroMouse failed {failures} times in a row: run `neuromouse doctor`, "
                f"and look for the cause in {log_path()}."
            )
        if failures >= patience.alarm_after:
            self._sound_alarm()
        delay_s = patience.delays_s[min(failures, len(patience.delays_s)) - 1]
        log.info("Restarting in %.1f s", delay_s)
        until_s = time.monotonic() + delay_s
        while not self._is_stopping and time.monotonic() < until_s:
            time.sleep(_POLL_S)


class _Worker:
    def __init__(self, command: Sequence[str], role: str) -> None:
        self.beats = 0
        self.reported_status: int | None = None
        self._is_wanted = True
        self._pipe, writing_end = os.pipe()
        self.process = subprocess.Popen(command, stdin=writing_end, env=_environment(role))
        os.close(writing_end)
        self._listener = threading.Thread(target=self._listen, name="heartbeat", daemon=True)
        self._listener.start()

    def ends_within(self, seconds: float) -> bool:
        time.sleep(seconds)
        return self.process.poll() is not None

    def stop(self, within_s: float) -> None:
        """A worker that is still running sees its pipe break, and tidies up."""
        if self.process.poll() is None:
            self._is_wanted = False
        try:
            self.process.wait(within_s)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._listener.join(timeout=0.5)

    def _listen(self) -> None:
        while (heard := os.read(self._pipe, 256)) and self._is_wanted:
            self.beats += 1
            if (digit := heard.strip(BEAT)).isdigit():
                self.reported_status = int(digit)
        os.close(self._pipe)

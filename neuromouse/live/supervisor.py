"""The supervisor process, which restarts a worker that crashed or hung and lifts its buttons.

The worker's standard input is the writing end of a pipe: the one way to hand a child a spare
channel that is the same on every system. It sends lines of JSON: whether all its threads are
well, the alarm's clock, and its exit status before it ends on purpose. If the pipe breaks, the
worker starts a new supervisor.
"""

from __future__ import annotations

import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from neuromouse.errors import NeuroMouseError
from neuromouse.live.instance import SHOW, take_request
from neuromouse.live.sentry import Sentry
from neuromouse.storage.logs import log_path

BEAT_S = 0.25

log = logging.getLogger(__name__)

_HANDOVER_VARIABLE = "NEUROMOUSE_HANDOVER"
_POLL_S = 0.1
_UNWATCHED_POLLS = 20


class Handover(NamedTuple):
    """What one process tells the next."""

    role: Literal["worker", "supervisor"]
    ran_s: float
    """0 at first, and after a restart the seconds since a worker first answered."""
    watch: dict[str, Any]
    wait_s: float = 0.0
    """After failures in a row. The worker waits, so that neither process is ever alone."""

    @classmethod
    def take(cls) -> Handover | None:
        text = os.environ.pop(_HANDOVER_VARIABLE, None)
        return cls(*json.loads(text)) if text else None


@dataclass(frozen=True)
class Patience:
    """How long the supervisor waits, and after how many failures it gives up."""

    first_beat_s: float = 60.0
    silence_s: float = 6.0
    stopping_s: float = 8.0
    delays_s: tuple[float, ...] = (0.0, 0.5, 2.0, 5.0, 15.0)
    """Before each restart in a row. The last one repeats."""
    steady_s: float = 30.0
    """A worker that lived this long was not failing in a row."""
    give_up_after: int | None = None
    """It never gives up on someone who has had a mouse."""


def start_process(
    command: Sequence[str], handover: Handover, stdin: int
) -> subprocess.Popen[bytes]:
    """It must find this same code, whatever lies in the folder it was started from."""
    environment = {**os.environ, _HANDOVER_VARIABLE: json.dumps(handover), "PYTHONSAFEPATH": "1"}
    checkout = Path(__file__).parents[2]
    if (checkout / "pyproject.toml").exists():
        folders = filter(None, (str(checkout), os.environ.get("PYTHONPATH")))
        environment["PYTHONPATH"] = os.pathsep.join(folders)
    # Under pythonw there are no streams, and a child would inherit handles that fail each write.
    stdout, stderr = (None if own else subprocess.DEVNULL for own in (sys.stdout, sys.stderr))
    return subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=stderr, env=environment)


class Supervisor:
    def __init__(
        self,
        command: Sequence[str],
        release_buttons: Callable[[], object],
        sentry: Sentry,
        patience: Patience,
    ) -> None:
        self._command, self._release_buttons = command, release_buttons
        self._sentry, self._patience = sentry, patience
        self._is_stopping = False
        self._began_s: float | None = None

    def stop(self) -> None:
        self._is_stopping = True

    def stop_on_signals(self) -> None:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: self.stop())

    def run(self, handover: Handover | None = None) -> int:
        """The exit status of the first worker that ends on purpose, or 0 once told to stop."""
        failures, ran_s, wait_s = 0, 0.0, 0.0
        if handover is not None:
            ran_s, self._began_s = handover.ran_s, time.monotonic() - handover.ran_s
            self._sentry.take_over(handover.watch)
            self._sentry.note_restart()
        while not self._is_stopping:
            started_s = time.monotonic() + wait_s
            worker = _Worker(
                self._command, Handover("worker", ran_s, self._sentry.hand_over(), wait_s)
            )
            if handover is not None:
                handover = None
                with suppress(OSError):
                    os.write(0, b".")  # The old worker may go now.
                self._release()
            self._watch(worker, started_s)
            if worker.reported_status is not None:
                return worker.reported_status
            self._release()
            if self._is_stopping:
                break
            log.error("The worker ended with status %s", worker.process.returncode)
            self._sentry.note_restart()
            self._sentry.tick()
            was_steady = time.monotonic() - started_s >= self._patience.steady_s
            failures = 1 if was_steady else failures + 1
            wait_s = self._back_off_s(failures)
            ran_s = max(time.monotonic() - (self._began_s or started_s), _POLL_S) + wait_s
        return 0

    def _watch(self, worker: _Worker, starts_s: float) -> None:
        # Polls are counted, not timed: a suspended computer must not look like a hung worker.
        beats = quiet_polls = unwatched_polls = 0
        while not self._is_stopping and not worker.ends_within(_POLL_S):
            quiet_polls = quiet_polls + 1 if worker.beats == beats else 0
            beats = worker.beats
            if beats and self._began_s is None:
                self._began_s = time.monotonic()
            unwatched_polls = 0 if worker.watch else unwatched_polls + 1
            if unwatched_polls > _UNWATCHED_POLLS:
                self._sentry.tick()
            self._follow_watch(worker)
            if time.monotonic() < starts_s and take_request(SHOW):
                # It may be in a new login, whose desktop this copy cannot reach.
                log.warning("Giving way to a copy that has just been started")
                self.stop()
            limit_s = self._patience.silence_s if beats else self._patience.first_beat_s
            if quiet_polls * _POLL_S > limit_s:
                log.error("The worker has not answered for %.0f s", limit_s)
                worker.process.kill()
        worker.stop(self._patience.stopping_s)
        self._follow_watch(worker)

    def _follow_watch(self, worker: _Worker) -> None:
        if (watch := worker.watch) is not None:
            worker.watch = None
            self._sentry.take_over(watch)

    def _release(self) -> None:
        try:
            self._release_buttons()
        except Exception:
            log.exception("The buttons could not be released")

    def _back_off_s(self, failures: int) -> float:
        patience = self._patience
        if failures == patience.give_up_after and not self._sentry.has_served:
            raise NeuroMouseError(
                f"NeuroMouse failed {failures} times in a row: run `neuromouse doctor`, "
                f"and look for the cause in {log_path()}."
            )
        delay_s = patience.delays_s[min(failures, len(patience.delays_s)) - 1]
        log.info("Restarting in %.1f s", delay_s)
        return delay_s


class _Worker:
    def __init__(self, command: Sequence[str], handover: Handover) -> None:
        self.beats = 0
        self.watch: dict[str, Any] | None = None
        """Its sentry's latest, until that is taken."""
        self.reported_status: int | None = None
        self._pipe, writing_end = os.pipe()
        self.process = start_process(command, handover, writing_end)
        os.close(writing_end)
        self._listener = threading.Thread(target=self._listen, name="heartbeat", daemon=True)
        self._listener.start()

    def ends_within(self, seconds: float) -> bool:
        time.sleep(seconds)
        return self.process.poll() is not None

    def stop(self, within_s: float) -> None:
        """On Windows that would be a kill, and Ctrl+C has reached the worker anyway."""
        if sys.platform != "win32":
            self.process.terminate()
        try:
            self.process.wait(within_s)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._listener.join(timeout=0.5)

    def _listen(self) -> None:
        with os.fdopen(self._pipe, "rb") as lines:
            for message in (json.loads(line) for line in lines if line.endswith(b"\n")):
                self.beats += message.get("is_well", False)
                self.watch = message.get("watch") or self.watch
                self.reported_status = message.get("status", self.reported_status)

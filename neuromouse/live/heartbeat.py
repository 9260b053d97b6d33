"""The worker's side: keep the watch, show the supervisor that it is alive, and stop when told."""

from __future__ import annotations

import json
import logging
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from neuromouse.live.sentry import Sentry
from neuromouse.live.supervisor import BEAT_S, Handover, start_process
from neuromouse.storage.home import protections

log = logging.getLogger(__name__)

_STARTING = "start-up"
_STARTING_S = 90.0
_TIDYING_S = 15.0
_SUCCESSORS = 3


class Heartbeat:
    """Beats while every watched part checks in. With no `pipe` there is no supervisor to tell."""

    def __init__(
        self, pipe: int | None = None, resumed_at_s: float = 0.0, sentry: Sentry | None = None
    ) -> None:
        self.resumed_at_s = resumed_at_s
        """How long earlier workers had run. More than 0 means that this is a restart."""
        self.sentry = sentry or Sentry(protections())
        self._was_signalled = self._is_orphan = False
        self._pipe = pipe
        self._command: list[str] = []
        self._beats = 0
        self._deadlines: dict[str, int] = {}
        self._began_s = time.monotonic() - resumed_at_s
        self._succession = threading.Lock()

    @classmethod
    def connect(cls, handover: Handover, sentry: Sentry, command: list[str]) -> Heartbeat:
        """Take over the supervisor's pipe, and keep it from the programs that this one starts.

        `command` starts a new supervisor, should this one be killed.
        """
        heartbeat = cls(os.dup(0), handover.ran_s, sentry)
        heartbeat._command = command
        nothing = os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)
        os.close(nothing)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(heartbeat, "_was_signalled", True))
        sentry.take_over(handover.watch)
        heartbeat.watch(_STARTING, _STARTING_S)
        threading.Thread(target=heartbeat._beat, name="heartbeat", daemon=True).start()
        until_s = time.monotonic() + handover.wait_s
        while time.monotonic() < until_s and not heartbeat.should_stop:
            time.sleep(min(BEAT_S, handover.wait_s))
        return heartbeat

    @property
    def is_restart(self) -> bool:
        return self.resumed_at_s > 0

    @property
    def should_stop(self) -> bool:
        return self._was_signalled or self._is_orphan

    @property
    def hung(self) -> list[str]:
        return [name for name, due in self._deadlines.copy().items() if due < self._beats]

    def watch(self, name: str, patience_s: float = 5.0) -> Callable[[], None]:
        """A function that the named part must keep calling, or be taken for hung."""

        def check_in() -> None:
            self._deadlines[name] = self._beats + round(patience_s / BEAT_S)

        self.stop_watching(_STARTING)
        check_in()
        return check_in

    def stop_watching(self, *names: str) -> None:
        for name in names:
            self._deadlines.pop(name, None)

    def finish(self, status: int | None) -> None:
        """A status says not to restart. After a signal, the supervisor decides that itself."""
        is_meant = status is not None and not self.should_stop
        self._send({"status": status} if is_meant else {})
        if self._is_orphan and not is_meant:
            self._replace_supervisor()

    def _beat(self) -> None:
        was_hung, tidy_by_s = False, float("inf")
        while time.monotonic() < tidy_by_s:
            self._beats += 1
            hung = self.hung
            if hung and not was_hung:
                log.error("Not answering: %s\n%s", ", ".join(hung), _stacks())
            was_hung = bool(hung)
            self.sentry.tick()
            self._send({"is_well": not hung, "watch": self.sentry.hand_over()})
            if self._is_orphan:
                tidy_by_s = min(tidy_by_s, time.monotonic() + _TIDYING_S)
            time.sleep(BEAT_S)
        self._replace_supervisor()
        os._exit(1)

    def _send(self, message: dict[str, Any]) -> None:
        try:
            if self._pipe is not None:
                os.write(self._pipe, json.dumps(message).encode() + b"\n")
        except OSError:
            self._is_orphan = True

    def _replace_supervisor(self) -> None:
        """Stays until the new one has a worker, since it too might be killed while it is alone."""
        if not self._succession.acquire(blocking=False):
            return
        for _ in range(_SUCCESSORS):
            if self._was_signalled:
                return
            log.error("The supervisor has gone, so a new one is started")
            ran_s = time.monotonic() - self._began_s
            handover = Handover("supervisor", ran_s, self.sentry.hand_over())
            pipe, writing_end = os.pipe()
            start_process(self._command, handover, writing_end)
            os.close(writing_end)
            with os.fdopen(pipe, "rb") as answer:
                if answer.read(1):
                    return


def _stacks() -> str:
    names = {thread.ident: thread.name for thread in threading.enumerate()}
    return "\n".join(
        f"Thread {names.get(ident)}\n{''.join(traceback.format_stack(frame))}"
        for ident, frame in sys._current_frames().items()
    )

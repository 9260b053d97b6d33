"""The worker's side: show the supervisor that it is alive, and stop when told to."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress

from neuromouse.live.supervisor import BEAT, BEAT_S

log = logging.getLogger(__name__)


class Heartbeat:
    """Beats while every watched part checks in. With no `pipe` there is no supervisor to tell."""

    def __init__(self, pipe: int | None = None, resumed_at_s: float = 0.0) -> None:
        self.resumed_at_s = resumed_at_s
        """How long earlier workers had run. More than 0 means that this is a restart."""
        self.should_stop = False
        self._pipe = pipe
        self._beats = 0
        self._deadlines: dict[str, int] = {}

    @classmethod
    def connect(cls, role: str) -> Heartbeat:
        """Take over the supervisor's pipe, and keep it from the programs that this one starts."""
        heartbeat = cls(os.dup(0), float(role))
        nothing = os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)
        os.close(nothing)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(heartbeat, "should_stop", True))
        threading.Thread(target=heartbeat.beat, name="heartbeat", daemon=True).start()
        return heartbeat

    @property
    def is_restart(self) -> bool:
        return self.resumed_at_s > 0

    def watch(self, name: str, patience_s: float = 5.0) -> Callable[[], None]:
        """A function that the named part must keep calling, or be taken for hung."""

        def check_in() -> None:
            self._deadlines[name] = self._beats + round(patience_s / BEAT_S)

        check_in()
        return check_in

    def stop_watching(self, name: str) -> None:
        self._deadlines.pop(name, None)

    def report_exit(self, status: int) -> None:
        """Tell the supervisor not to restart. After a signal, it decides that itself."""
        if self._pipe is not None and not self.should_stop:
            with suppress(OSError):
                os.write(self._pipe, b"%d" % status)

    def beat(self) -> None:
        was_hung = False
        while self._pipe is not None:
            self._beats += 1
            hung = [name for name, due in self._deadlines.copy().items() if due < self._beats]
            if hung and not was_hung:
                log.error("Not answering: %s\n%s", ", ".join(hung), _stacks())
            was_hung = bool(hung)
            try:
                if not hung:
                    os.write(self._pipe, BEAT)
            except OSError:
                self.should_stop = True
                return
            time.sleep(BEAT_S)


def _stacks() -> str:
    names = {thread.ident: thread.name for thread in threading.enumerate()}
    return "\n".join(
        f"Thread {names.get(ident)}\n{''.join(traceback.format_stack(frame))}"
        for ident, frame in sys._current_frames().items()
    )

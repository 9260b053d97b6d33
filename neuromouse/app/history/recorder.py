"""Writes a session's history on a thread of its own, so that the pointer never waits for a disk."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta

from neuromouse.app.history.tally import Batch, Tally
from neuromouse.app.history.writer import HistoryWriter
from neuromouse.app.home import data_folder
from neuromouse.decoders.base import Model
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Belief, Event, Move
from profiles.errors import StoreError
from profiles.records import Session

_log = logging.getLogger(__name__)

FLUSH_EVERY_S = 1.0
_NOT_SAVED = "The pointer still works, but its history is not being saved."
_CLOSE_TIMEOUT_S = 4.0
# The thread looks at the clock every second. A longer step is a suspended computer.
_LONGEST_STEP_S = 30.0


class SessionRecorder:
    """No call blocks on the database or raises because of it.

    `on_trouble` is told a sentence when history cannot be written, and None once it can again.
    A simulation gives its own `clock` (seconds) and `started_at`; otherwise time is real.
    """

    def __init__(
        self,
        name: str,
        *,
        source: str,
        simulated: bool,
        method: str,
        mode: str,
        state: str = "asleep",
        on_trouble: Callable[[str | None], None] = lambda _: None,
        clock: Callable[[], float] | None = None,
        started_at: datetime | None = None,
    ) -> None:
        # A file's or a stream's name may be a person's.
        source = source if source.startswith("brainflow:") else source.partition(":")[0]
        session = Session(started_at or datetime.now(UTC), source, simulated, method, mode)
        self._tally = Tally(session, state)
        self._writer = HistoryWriter(data_folder(), name)
        self._on_trouble = on_trouble
        self._trouble: str | None = None
        self._is_real_time = clock is None
        self._clock = clock or time.monotonic
        self._last_s = self._clock()
        self._weights: dict[str, tuple[Model, str]] = {}
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="history", daemon=True)
        self._thread.start()

    def record(self, events: Iterable[Event]) -> None:
        worth_a_look = [event for event in events if not isinstance(event, Belief | Move)]
        if worth_a_look:
            with self._lock:
                self._catch_up()
                for event in worth_a_look:
                    self._tally.count(event)

    def save_weights(self, model: Model, change: str = "updated") -> None:
        """A file or the simulated person never changes a profile's weights."""
        if not self._tally.session.simulated:
            with self._lock:
                self._weights[model.method] = (model, change)

    def close(self) -> None:
        with self._lock:
            self._catch_up()
            self._closing.set()
        self._thread.join(_CLOSE_TIMEOUT_S if self._is_real_time else None)

    def _catch_up(self) -> None:
        now_s = self._clock()
        step_s, self._last_s = now_s - self._last_s, now_s
        slept = self._is_real_time and step_s > _LONGEST_STEP_S
        if step_s > 0 and not slept and not self._closing.is_set():
            self._tally.pass_time(step_s)

    def _now(self) -> datetime:
        session = self._tally.session
        if self._is_real_time:
            return datetime.now(UTC)
        return session.started_at + timedelta(seconds=session.duration_s)

    def _run(self) -> None:
        try:
            self._flush(closed=False)
            while not self._closing.wait(FLUSH_EVERY_S):
                self._flush(closed=False)
            self._flush(closed=True)
        finally:
            self._writer.close()

    def _take(self, *, closed: bool) -> Batch:
        self._catch_up()
        now = self._now()
        # A program that is left running would otherwise make one session of a whole month.
        is_new_day = now.astimezone().date() != self._tally.session.started_at.astimezone().date()
        batch = self._tally.take(closed=closed or is_new_day)
        if is_new_day:
            self._tally.start_again(now)
        return batch

    def _flush(self, *, closed: bool) -> None:
        with self._lock:
            batch, now = self._take(closed=closed), self._now()
            weights, self._weights = self._weights, {}
        trouble = None
        try:
            self._writer.write(batch, weights, now)
        except (StoreError, NeuroMouseError) as error:
            trouble = f"{_NOT_SAVED} {error}"
        except Exception:  # noqa: BLE001 - a dead thread would lose the day without a word
            trouble = f"{_NOT_SAVED} Restart NeuroMouse, and report this with its log."
            if trouble != self._trouble:
                _log.exception("Writing the history failed")
        if trouble != self._trouble:
            self._trouble = trouble
            _log.warning("History is %s being saved.", "not" if trouble else "again")
            self._on_trouble(trouble)

"""Records a session's history on a thread of its own, and retries until it is stored."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path

from neuromouse.decoding.decoder import Model
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Belief, Event, Move
from neuromouse.history.totals import Batch, SessionCounter
from neuromouse.settings import Settings
from neuromouse.storage.home import data_folder
from profiles import backups
from profiles.errors import StoreError
from profiles.profile import KEPT_CLICK_PLACES, Profile
from profiles.records import Session
from profiles.store import Store

MAX_WAITING_EVENTS = 20_000
"""Past this, the oldest events of a session give way. Its totals still count them."""
_LOCK_TIMEOUT_S = 0.5
_BACKUP_RETRY_S = 3600.0

FLUSH_EVERY_S = 1.0
_NOT_SAVED = "The pointer still works, but its history is not being saved."
_CLOSE_TIMEOUT_S = 4.0
# The thread looks at the clock every second. A longer step is a suspended computer.
_LONGEST_STEP_S = 30.0

_log = logging.getLogger(__name__)


class HistoryWriter:
    """Use it on one thread."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder = folder
        self._name = name
        self._store: Store | None = None
        self._inode = 0
        self._uid: str | None = None
        self._calibration_ids: dict[str, int] = {}
        self._batches: dict[datetime, Batch] = {}
        self._weights: dict[str, tuple[Model, str]] = {}
        self._backup: threading.Thread | None = None
        self._next_backup_s = 0.0

    def write(self, batch: Batch, weights: dict[str, tuple[Model, str]], now: datetime) -> None:
        """After a StoreError nothing is lost: the next call writes it all."""
        self._hold(batch)
        self._weights |= weights
        try:
            store = self._open()
            with store.atomic():
                profile = self._profile(store)
                for waiting in self._batches.values():
                    _write_batch(profile, waiting, now)
                self._write_weights(profile, now)
        except StoreError:
            self._let_go()
            raise
        self._batches.clear()
        self._weights.clear()
        self._back_up_if_due(store)

    def close(self) -> None:
        self._let_go()
        if self._backup:
            self._backup.join()

    def _hold(self, batch: Batch) -> None:
        waiting = self._batches.setdefault(batch.session.started_at, Batch(batch.session))
        waiting.session = batch.session
        waiting.events = (waiting.events + batch.events)[-MAX_WAITING_EVENTS:]
        waiting.click_places = (waiting.click_places + batch.click_places)[-KEPT_CLICK_PLACES:]
        waiting.settings |= batch.settings

    def _open(self) -> Store:
        # Another process may have set a damaged database aside, and put a backup in its place.
        if self._store and _inode(self._store) != self._inode:
            self._let_go()
        if self._store is None:
            self._store = Store(self._folder, _LOCK_TIMEOUT_S)
            self._inode = _inode(self._store)
            self._profile(self._store)  # reading works even while another program holds the lock
        return self._store

    def _let_go(self) -> None:
        if self._store:
            self._store.close(back_up=False)
        self._store = None

    def _profile(self, store: Store) -> Profile:
        """Follows a rename, and never writes into a new profile that took the old name."""
        if self._uid:
            return store.profile_with(self._uid)
        profile = store.profile(self._name)
        self._calibration_ids = {k: c.id for k, c in profile.calibrations.running().items()}
        self._uid = profile.uid
        return profile

    def _write_weights(self, profile: Profile, now: datetime) -> None:
        # They belong to the calibration that the session began with, whichever is active now.
        for model, change in self._weights.values():
            calibration_id = self._calibration_ids.get(model.kind)
            if any(known.id == calibration_id for known in profile.calibrations.all()):
                assert calibration_id is not None
                profile.calibrations.save_adapted(calibration_id, model.to_arrays(), change, now)

    def _back_up_if_due(self, store: Store) -> None:
        """On another thread, as copying years of history takes longer than a flush may."""
        if time.monotonic() >= self._next_backup_s and backups.is_due(store.folder):
            self._next_backup_s = time.monotonic() + _BACKUP_RETRY_S
            self._backup = threading.Thread(target=self._back_up, name="backup", daemon=True)
            self._backup.start()

    def _back_up(self) -> None:
        try:
            with Store(self._folder) as store:
                store.back_up()
        except StoreError as error:
            _log.warning("No backup was made. %s", error)


def _write_batch(profile: Profile, batch: Batch, now: datetime) -> None:
    profile.sessions.save(batch.session, batch.events)
    if batch.session.simulated:
        return  # a played file's chance answers are not this person's habits or wishes
    if batch.click_places:
        profile.add_click_places(batch.click_places)
    if batch.settings:
        profile.update_settings(batch.settings, Settings().as_dict(), now)


def _inode(store: Store) -> int:
    try:
        return store.folder.database.stat().st_ino
    except OSError:
        return -1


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
        self._counter = SessionCounter(session, state)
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
                    self._counter.count(event)

    def set_obstacle(self, obstacle: str) -> None:
        """What is in the user's way from now on, as a short code. Empty if nothing is."""
        if obstacle != self._counter.obstacle:
            with self._lock:
                self._catch_up()
                self._counter.obstacle = obstacle

    def save_weights(self, model: Model, change: str = "updated") -> None:
        """A file or the simulated person never changes a profile's weights."""
        if not self._counter.session.simulated:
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
            self._counter.pass_time(step_s)

    def _now(self) -> datetime:
        session = self._counter.session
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
        is_new_day = now.astimezone().date() != self._counter.session.started_at.astimezone().date()
        batch = self._counter.take(closed=closed or is_new_day)
        if is_new_day:
            self._counter.start_again(now)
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

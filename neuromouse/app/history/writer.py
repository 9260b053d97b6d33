"""Holds what a session has not yet had written, and tries until the database takes it."""

from __future__ import annotations

import logging
import threading
import time
from datetime import datetime
from pathlib import Path

from neuromouse.app.history.tally import Batch
from neuromouse.decoders.base import Model
from neuromouse.settings import Settings
from profiles import backups
from profiles.errors import StoreError
from profiles.profile import KEPT_CLICK_PLACES, Profile
from profiles.store import Store

_log = logging.getLogger(__name__)

MAX_WAITING_EVENTS = 20_000
"""Past this, the oldest events of a session give way. Its totals still count them."""
_LOCK_TIMEOUT_S = 0.5
_BACKUP_RETRY_S = 3600.0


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
        self._calibration_ids = {m: c.id for m, c in profile.calibrations.active().items()}
        self._uid = profile.uid
        return profile

    def _write_weights(self, profile: Profile, now: datetime) -> None:
        # They belong to the calibration that the session began with, whichever is active now.
        for method, (model, change) in self._weights.items():
            calibration_id = self._calibration_ids.get(method)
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

"""A window's own connection to the headset, and what is known of a headset without connecting."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.boards import Board, find_board, list_boards
from neuromouse.eeg.contact import ElectrodeContact, assess_contact
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.link import HeadsetLink, TimedChunk
from neuromouse.eeg.sources.timing import BeaconTime
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import may_flicker
from neuromouse.settings import Settings
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.storage.profile import worn_electrodes
from neuromouse.training.wizard.job import explain
from neuromouse.training.wizard.wording import without_flags

SourceMaker = Callable[[str, Mapping[str, str]], Source]

RECENT_S = 4.0
_CONTACT_S, _CONTACT_EVERY_S = 2.0, 0.5
_POLL_S = 0.01
_FIRST_SAMPLE_S = 20.0
_BEHIND_S = 0.1


class Activity(Protocol):
    """Whatever the samples are for. These are called on the headset's thread."""

    finished: bool

    def set_time(self, start_s: float) -> None:
        """Of the first sample that is pushed next, in the beacons' time."""

    def push(self, samples_uv: Floats) -> None: ...

    def gap(self) -> None:
        """The signal broke off."""

    def prompt(self, person: SimulatedPerson) -> None:
        """Have a simulated person do what the screen asks."""


class Headset:
    """Connects, reconnects and reads on its own thread. Any thread may read its attributes."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.activity: Activity | None = None
        self.failure = ""
        """Why the last activity was given up."""
        self.recent_uv: Floats = np.empty((0, 0))
        self.contact: dict[str, ElectrodeContact] = {}
        """Kept fresh while there is no activity. Empty until there is enough signal to judge."""
        self._link = HeadsetLink(source)
        self._unjudged_s = 0.0
        self._started_s = time.monotonic()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._read, name="wizard headset", daemon=True)
        self._thread.start()

    @property
    def is_flowing(self) -> bool:
        return self._link.is_flowing

    @property
    def is_lost(self) -> bool:
        return self._link.is_lost

    @property
    def is_open_but_silent(self) -> bool:
        return self._link.is_lost and time.monotonic() - self._started_s > _FIRST_SAMPLE_S

    @property
    def problem(self) -> str:
        """Why the last attempt to connect failed."""
        error = self._link.error
        return explain(error) if error else ""

    @property
    def wander_s(self) -> float:
        """How unsteady its clock has been of late."""
        return self._link.sample_clock.wander_s

    def beacon_time(self) -> BeaconTime:
        return self._link.beacon_time

    def run(self, activity: Activity | None) -> None:
        self.failure, self.activity = "", activity

    def close(self, wait_s: float = 0.5) -> None:
        """An attempt to connect that is under way lets go of the device when it ends."""
        self._closing.set()
        self._thread.join(wait_s * (8 if self._link.is_open else 1))

    def _read(self) -> None:
        self._link.start()
        pause_s = 0.0
        while not self._closing.wait(pause_s):
            activity, chunk = self.activity, self._link.poll()
            if activity and activity.finished:
                activity = None
            try:
                self._take(chunk, activity)
            except Exception as error:  # noqa: BLE001 - the window must be told, not hang
                self.failure, self.activity = explain(error), None
            behind = chunk and chunk.samples_uv.shape[1] > _BEHIND_S * self.source.rate_hz
            pause_s = 0.0 if behind and activity else _POLL_S
        self._link.close()

    def _take(self, chunk: TimedChunk | None, activity: Activity | None) -> None:
        is_broken = chunk and chunk.follows_loss
        if activity and (is_broken or self._link.is_lost):
            activity.gap()
        if chunk is None:
            if self._link.is_lost:
                self.recent_uv, self.contact = np.empty((0, 0)), {}
            return
        samples_uv = chunk.samples_uv
        self._remember(samples_uv)
        if activity is None:
            self._judge_contact()
            return
        activity.set_time(chunk.start_s)
        activity.push(samples_uv)
        if isinstance(person := getattr(self.source, "person", None), SimulatedPerson):
            activity.prompt(person)

    def _remember(self, samples_uv: Floats) -> None:
        rate_hz = self.source.rate_hz
        earlier = [self.recent_uv] if len(self.recent_uv) == len(samples_uv) else []
        self.recent_uv = np.hstack([*earlier, samples_uv])[:, -round(RECENT_S * rate_hz) :]
        self._unjudged_s += samples_uv.shape[1] / rate_hz

    def _judge_contact(self) -> None:
        length = round(_CONTACT_S * self.source.rate_hz)
        if self._unjudged_s >= _CONTACT_EVERY_S and self.recent_uv.shape[1] >= length:
            self._unjudged_s = 0.0
            judged = assess_contact(self.recent_uv[:, -length:], self.source.rate_hz)
            self.contact = dict(zip(self.source.channels, judged, strict=True))


def is_movable(spec: str) -> bool:
    """Only a board can know that its electrodes are fixed."""
    kind, _, name = spec.partition(":")
    return kind != "brainflow" or find_board(name).movable


def lacking_from(model: Model, settings: Settings) -> list[str]:
    """The model's electrodes that the headset is known not to have."""
    worn = worn_electrodes(settings)
    return [name for name in model.channels if worn and name not in worn]


def can_run(model: Model, settings: Settings) -> bool:
    may_show = not may_flicker(model.method) or settings.photosensitivity == "cleared"
    return may_show and not lacking_from(model, settings)


def boards_on_offer() -> tuple[list[Board], str]:
    """The boards, or why there are none: the other kinds of source work without them."""
    try:
        return list_boards(), ""
    except NeuroMouseError as error:
        return [], without_flags(str(error))

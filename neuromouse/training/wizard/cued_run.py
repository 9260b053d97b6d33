"""Goes through a schedule of cues as samples arrive, and keeps the labelled EEG."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from calibration.schedules import REST, WATCH, Cue, WatchedPath, total_s
from neuromouse.arrays import Floats
from neuromouse.eeg.contact import ElectrodeContact, assess_contact
from neuromouse.eeg.electrodes import EYE, find_channels
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.simulation.person import FULL_SPEED_PX_S, SimulatedPerson

Hold = Literal["", "paused", "break", "signal", "contact", "checking"]

SETTLE_S = 2.0
"""Unlabelled signal before the first cue of a stretch, in which the decoders' filters settle."""
_MENDED_S = 2.0
_WORST_SLIP_S = 0.02


class Stretches:
    """Collects the EEG as one recording for each unbroken stretch."""

    def __init__(self, channels: Sequence[str], rate_hz: float) -> None:
        self.channels = tuple(channels)
        self.rate_hz = rate_hz
        self.spared: set[str] = set()
        """Electrodes that failed, and are left out of every recording."""
        self._ended: list[Recording] = []
        self._parts: list[Floats] = []
        self._cursor: list[Floats] = []
        self._trials: list[Trial] = []
        self._count = self._kept = 0

    @property
    def now_s(self) -> float:
        """The length of the stretch under way."""
        return self._count / self.rate_hz

    def add(self, samples_uv: Floats, cursor_px: Floats | None) -> None:
        self._parts.append(samples_uv)
        if cursor_px is not None:
            self._cursor.append(cursor_px)
        self._count += samples_uv.shape[1]

    def since(self, start_s: float) -> Floats:
        self._parts = [np.hstack(self._parts)]
        return self._parts[0][:, round(start_s * self.rate_hz) :]

    def keep(self, onset_s: float, cue: Cue) -> None:
        """A trial has ended well: all that has come so far is worth keeping."""
        self._kept = self._count
        if cue.label != WATCH:  # There, the cursor's channels are the label.
            self._trials.append(Trial(onset_s, cue.duration_s, cue.label))

    def cut(self) -> None:
        """End the stretch, and drop what came after its last whole trial."""
        self._ended += self._under_way()
        self._parts, self._cursor, self._trials = [], [], []
        self._count = self._kept = 0

    def recordings(self) -> list[Recording]:
        rows = [row for row, name in enumerate(self.channels) if name not in self.spared]
        channels = tuple(self.channels[row] for row in rows)
        return [
            replace(recording, samples_uv=_bridged(recording.samples_uv[rows]), channels=channels)
            for recording in (*self._ended, *self._under_way())
        ]

    def _under_way(self) -> list[Recording]:
        if not self._kept:
            return []
        extras = {}
        if self._cursor:
            extras["cursor_x"], extras["cursor_y"] = np.hstack(self._cursor)[:, : self._kept]
        samples_uv = np.hstack(self._parts)[:, : self._kept]
        return [Recording(samples_uv, self.channels, self.rate_hz, tuple(self._trials), extras)]


def _bridged(samples_uv: Floats) -> Floats:
    """Some streams mark a dropped sample with NaN. Draw a line across those, in place."""
    for row in samples_uv:
        present = np.isfinite(row)
        if not present.all():
            row[~present] = np.interp(
                np.flatnonzero(~present), np.flatnonzero(present), row[present]
            )
    return samples_uv


@dataclass(frozen=True)
class CueView:
    """What the screen should show now."""

    cue: Cue
    number: int
    """How many cues are done."""
    is_on: bool = False
    """False while the cue is only coming up."""
    is_settling: bool = True
    hold: Hold = ""
    faults: dict[str, ElectrodeContact] = field(default_factory=dict)
    """The electrodes that hold things up."""
    done_s: float = 0.0
    total_s: float = 0.0
    onset_s: float = math.inf
    """In the beacons' time: when time-locked ones start their cycle for this cue."""


class CuedRun:
    """Time is the count of samples. A pause or a fault costs the cue under way, which comes again.

    With `refresh_hz`, for time-locked beacons, each onset is fixed ahead, on one of the refreshes.
    `set_time`, `push`, `gap` and `prompt` belong to the headset's thread; any may use the rest.
    """

    def __init__(
        self,
        cues: Sequence[Cue],
        channels: Sequence[str],
        rate_hz: float,
        *,
        use: Sequence[str],
        is_enough: Callable[[list[Recording]], bool] = lambda recordings: False,
        screen_px: tuple[int, int] = (1920, 1080),
        seed: int = 0,
        refresh_hz: int | None = None,
    ) -> None:
        self.cues = tuple(cues)
        self.finished = False
        self.stopped_early = False
        self.repeated = 0
        """How many cues had to be given again."""
        self.failed: dict[str, str] = {}
        """The quality of each electrode that was given up."""
        self.is_paused = False
        self.path = WatchedPath(total_s(cues) + 1, seed) if cues[0].label == WATCH else None
        self._rows = find_channels(use, channels)
        self._stretches = Stretches(use, rate_hz)
        self._is_enough = is_enough
        self._screen_px = np.array(screen_px, dtype=float)[:, None]
        self._number = 0
        self._hold: Hold = ""
        self._faults: dict[str, ElectrodeContact] = {}
        self._mending: list[Floats] = []
        self._is_on = False
        self._since_s = 0.0
        """When, in this stretch, the cue or the gap before it began."""
        self._refresh_hz, self._onset_s = refresh_hz, math.inf
        self._zero_s = 0.0
        """The beacons' time at the start of this stretch, going by the latest samples."""
        self._has_slipped = False
        self._show()

    def recordings(self) -> list[Recording]:
        """One for each unbroken stretch. Ask once it has `finished`."""
        return self._stretches.recordings()

    def carry_on(self) -> None:
        """End a break, or go on without the electrodes that hold things up."""
        if self.can_spare_faults:
            self.failed |= {name: contact.quality for name, contact in self._faults.items()}
            self._stretches.spared |= self._faults.keys()
        if self._hold == "break":
            self._hold = ""

    @property
    def can_spare_faults(self) -> bool:
        left = set(self._stretches.channels) - self._stretches.spared - self._faults.keys()
        return self.view.hold == "contact" and bool(left)

    def gap(self) -> None:
        self._break_off("break" if self._hold == "break" else "signal")

    def set_time(self, start_s: float) -> None:
        self._zero_s = start_s - self._stretches.now_s

    def push(self, samples_uv: Floats) -> None:
        """A chunk belongs wholly to what was on the screen while it was made."""
        samples_uv = samples_uv[self._rows]
        if self._hold == "contact":
            self._watch_mending(samples_uv)
        elif self._hold == "signal":
            self._hold = ""
        elif self.is_paused or self._hold == "break":
            self._break_off(self._hold)
        else:
            self._stretches.add(samples_uv, self._cursor_px(samples_uv.shape[1]))
            self._move_on()
        self._show()

    def prompt(self, person: SimulatedPerson) -> None:
        view = self.view
        if self.path and view.is_on and not view.hold:
            step_s = 0.05
            places = self.path.at(view.done_s + np.array([0.0, step_s])) * self._screen_px
            person.intend_velocity(*np.diff(places)[:, 0] / step_s / FULL_SPEED_PX_S)
        elif math.isfinite(view.onset_s) and not view.hold:
            ahead_s = view.onset_s - self._zero_s - self._stretches.now_s
            person.start_cycles(round(person.t + ahead_s, 6))
            person.intend(view.cue.label)
        else:
            person.intend(view.cue.label if view.is_on and not view.hold else REST)

    def _move_on(self) -> None:
        now_s, cue = self._stretches.now_s, self.cues[self._number]
        if self._is_on and now_s >= self._since_s + cue.duration_s:
            self._end_cue(cue)
            if self.finished or self._hold or cue.then:
                return
            cue = self.cues[self._number]
        if not self._is_on and self._refresh_hz:
            self._await_onset(cue, self._refresh_hz)
        elif not self._is_on and now_s >= max(self._since_s + cue.gap_s, SETTLE_S):
            self._is_on, self._since_s = True, now_s

    def _await_onset(self, cue: Cue, refresh_hz: int) -> None:
        now_s = self._stretches.now_s
        if math.isinf(self._onset_s):
            due_s = self._zero_s + max(now_s, SETTLE_S) + cue.gap_s
            self._onset_s = math.ceil(due_s * refresh_hz) / refresh_hz
        if self._zero_s + now_s >= self._onset_s:
            self._is_on, self._since_s = True, self._onset_s - self._zero_s

    def _end_cue(self, cue: Cue) -> None:
        self._faults = self._faults_in(self._stretches.since(self._since_s))
        if self._faults:
            self._break_off("contact")
            return
        slip_s = self._onset_s - self._zero_s - self._since_s if self._refresh_hz else 0.0
        # Once only, or a headset that always slips would never be done.
        self._has_slipped = abs(slip_s) > _WORST_SLIP_S and not self._has_slipped
        onset_s = self._since_s + slip_s / 2  # A drift then leaves the trial's middle true.
        self._is_on, self._since_s, self._onset_s = False, self._since_s + cue.duration_s, math.inf
        if self._has_slipped:
            self.repeated += 1
            return
        self._stretches.keep(onset_s, cue)
        if self._number + 1 == len(self.cues):
            self.finished = True
            return
        self._number += 1
        if cue.then == "break":
            self._break_off("break")
        elif cue.then == "check":
            self._hold = "checking"
            self._show()
            self.stopped_early = self._is_enough(self.recordings())
            closing = next((n for n, each in enumerate(self.cues) if each.is_closing), None)
            if self.stopped_early and closing is not None:
                self._number = closing
            self._hold, self.finished = "", self.stopped_early and closing is None

    def _break_off(self, hold: Hold) -> None:
        self.repeated += self._is_on
        self._stretches.cut()
        self._hold, self._is_on, self._since_s, self._mending = hold, False, 0.0, []
        self._onset_s = math.inf
        self._show()

    def _watch_mending(self, samples_uv: Floats) -> None:
        self._mending.append(samples_uv)
        if sum(part.shape[1] for part in self._mending) >= _MENDED_S * self._stretches.rate_hz:
            self._faults, self._mending = self._faults_in(np.hstack(self._mending)), []
            self._hold = "contact" if self._faults else ""

    def _faults_in(self, samples_uv: Floats) -> dict[str, ElectrodeContact]:
        judged = assess_contact(samples_uv, self._stretches.rate_hz)
        return {
            name: contact
            for name, contact in zip(self._stretches.channels, judged, strict=True)
            # Beside the eyes, reading and blinking look like noise.
            if contact.quality not in (("good", "noisy") if name in EYE else ("good",))
            and name not in self._stretches.spared
        }

    def _done_s(self) -> float:
        into_cue_s = self._stretches.now_s - self._since_s if self._is_on else 0.0
        return total_s(self.cues[: self._number]) + into_cue_s

    def _cursor_px(self, count: int) -> Floats | None:
        if self.path is None:
            return None
        ahead_s = np.arange(count) / self._stretches.rate_hz * self._is_on
        times_s = np.minimum(self._done_s() + ahead_s, total_s(self.cues))
        return np.asarray(self.path.at(times_s) * self._screen_px)

    def _show(self) -> None:
        self.view = CueView(
            cue=self.cues[self._number],
            number=self._number,
            is_on=self._is_on,
            is_settling=not self._is_on and self._stretches.now_s < SETTLE_S,
            hold=self._hold or ("paused" if self.is_paused else ""),
            faults=self._faults,
            done_s=self._done_s(),
            total_s=total_s(self.cues),
            onset_s=self._onset_s,
        )

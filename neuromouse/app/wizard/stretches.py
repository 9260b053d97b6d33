"""Collects EEG into unbroken recordings, each of which ends with a whole trial."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calibration.schedules import WATCH, Cue
from neuromouse.arrays import Floats
from neuromouse.eeg.recording import Recording, Trial


class Stretches:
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

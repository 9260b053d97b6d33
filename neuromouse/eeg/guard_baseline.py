"""What a person's signal ordinarily looks like, measured the same way in calibration and in use."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Arrays, Floats
from neuromouse.eeg.artifacts import MAINS_HZ, MUSCLE_BAND_HZ
from neuromouse.eeg.electrodes import EYE, canonical_name, pick
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of

WINDOW_S = 0.5
SLOW, MIDDLE, MUSCLE = range(3)
"""Rows of every table of levels: swings below 7 Hz, the EEG's own band, and muscle."""

_BANDS_HZ = ((2.0, 6.0), (8.0, 36.0), MUSCLE_BAND_HZ)
_HIGH_QUANTILE = 0.98
_NO_SIGNAL = 1e-6
# For an electrode that was never calibrated: levels of a rather noisy recording, in µV²/Hz.
_ASSUMED_USUAL = (60.0, 8.0, 2.0)
_ASSUMED_HIGH = (600.0, 30.0, 8.0)


class LevelMeter:
    """Power density in each band, so that levels compare across sampling rates."""

    def __init__(self, rate_hz: float) -> None:
        self.size = round(WINDOW_S * rate_hz)
        hertz = np.arange(2.0, min(MUSCLE_BAND_HZ[1] + 1, 0.48 * rate_hz), 1 / WINDOW_S)
        hertz = hertz[np.abs(hertz[:, None] - MAINS_HZ).min(axis=1) > 3]
        times_s = (np.arange(self.size) - (self.size - 1) / 2) / rate_hz
        taper = np.cos(np.pi * times_s / WINDOW_S) ** 2
        waves = taper[:, None] * np.exp(2j * np.pi * np.outer(times_s, hertz))
        waves *= np.sqrt(2 / (rate_hz * (taper**2).sum()))
        # Blind to an electrode's offset and drift, which can dwarf the EEG.
        line = np.linalg.qr(np.vander(times_s, 2))[0]
        waves -= line @ (line.T @ waves)
        self._waves = np.hstack([waves.real, waves.imag])
        members = np.array([(hertz >= low) & (hertz <= high) for low, high in _BANDS_HZ])
        self._averages = np.tile(members / np.maximum(members.sum(1, keepdims=True), 1), 2)

    def measure(self, windows_uv: Floats) -> Floats:
        """From (windows, size) samples to (bands, windows) levels in µV²/Hz."""
        return np.asarray(self._averages @ np.square(windows_uv @ self._waves).T)


def measure_baseline(recordings: Sequence[Recording], channels: Sequence[str]) -> Arrays:
    """The usual and the high levels of these electrodes, and of any near the eyes."""
    names = [canonical_name(name) for name in channels]
    names += [name for name in _eye_electrodes(recordings) if name not in names]
    tables = [_levels_over(recording, names) for recording in recordings]
    levels = np.concatenate(tables, axis=2)
    if not levels.size:
        return {}
    usual, high = np.quantile(levels, (0.5, _HIGH_QUANTILE), axis=2)
    return {"channels": np.array(names, dtype=str), "usual": usual, "high": high}


def levels_of(channels: Sequence[str], baseline: Arrays) -> tuple[Floats, Floats]:
    """The usual and the high levels, each (bands, channels), assumed where none was measured."""
    usual, high = (np.tile(row, (len(channels), 1)).T for row in (_ASSUMED_USUAL, _ASSUMED_HIGH))
    known = baseline["channels"].tolist() if baseline else []
    for column, name in enumerate(map(canonical_name, channels)):
        if name in known:
            measured = baseline["usual"][:, known.index(name)] > _NO_SIGNAL
            usual[measured, column] = baseline["usual"][measured, known.index(name)]
            high[measured, column] = baseline["high"][measured, known.index(name)]
    return usual, high


class SlidingWindow:
    """The newest samples. A missing one takes the value before it, so a lost signal looks flat."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._samples_uv: Floats | None = None

    def push(self, block_uv: Floats) -> Floats | None:
        """The window, once it is full."""
        past = block_uv[:, :0] if self._samples_uv is None else self._samples_uv
        joined = np.hstack([past, block_uv])[:, -self._size :]
        known = np.abs(joined) < 1e12
        if not known.all():
            latest = np.maximum.accumulate(known * np.arange(joined.shape[1]), axis=1)
            joined = np.take_along_axis(np.where(known, joined, 0.0), latest, axis=1)
        self._samples_uv = joined
        return joined if joined.shape[1] == self._size else None

    def restart(self) -> None:
        self._samples_uv = None


def _eye_electrodes(recordings: Sequence[Recording]) -> list[str]:
    first, *others = (
        [canonical_name(recording.channels[row]) for row in pick(EYE, recording.channels)]
        for recording in recordings
    )
    return [name for name in first if all(name in other for other in others)]


def _levels_over(recording: Recording, names: Sequence[str]) -> Floats:
    """(bands, channels, windows)."""
    meter = LevelMeter(recording.rate_hz)
    if recording.samples_uv.shape[1] < meter.size:
        return np.empty((len(_BANDS_HZ), len(names), 0))
    windows = sliding_window_view(rows_of(recording, names), meter.size, axis=1)
    return np.stack([meter.measure(row[:: meter.size // 2].copy()) for row in windows], axis=1)

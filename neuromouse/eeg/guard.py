"""Says when an electrode or muscle makes the signal unfit, against the person's own baseline."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Arrays, Bools, Floats
from neuromouse.eeg.artifacts import MAINS_HZ, MUSCLE_BAND_HZ
from neuromouse.eeg.electrodes import EYE, canonical_name, pick, position
from neuromouse.eeg.gain import Gain
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of

WINDOW_S = 0.5
SLOW, MIDDLE, MUSCLE = range(3)
"""Rows of every table of levels: swings below 7 Hz, the EEG's own band, and muscle."""

_BANDS_HZ = ((2.0, 6.0), (8.0, 36.0), MUSCLE_BAND_HZ)
_HIGH_QUANTILE = 0.98
_NO_SIGNAL = 1e-6
_FAULT_TIMES_QUIET = 12.0  # in both lower bands at once, which neither a blink nor muscle is
# For an electrode that was never calibrated: levels of a rather noisy recording, in µV²/Hz.
_ASSUMED_USUAL = (60.0, 8.0, 2.0)
_ASSUMED_HIGH = (600.0, 30.0, 8.0)

# A level is too high once it passes both multiples of its band (slow, middle, muscle) in power.
_TIMES_USUAL = np.array([[100.0], [40.0], [20.0]])
_TIMES_HIGH = np.array([[10.0], [10.0], [5.0]])
_BLINK_UV2_HZ = 20_000.0
"""A very large blink, directly above the eye. A calibration may hold no blink at all."""
_ORDINARY_BLINK_SHARE = 0.1
_BLINK_REACH = 0.25
_FLAT_UV = 0.01
_FLAT_SHARE_OF_USUAL = 0.003
_RAIL_ABOVE_UV = 500.0
_PINNED_SHARE = 0.25
_LOST_SHARE = 0.2
_MUSCLE_SHARE_OF_ELECTRODES = 0.25
_MUSCLE_TIMES_SLOW = 2.0  # muscle raises its own band at least this much more than the slow one
_LOCAL_MUSCLE_ALLOWANCE = 3.5
"""A little tension under one or two electrodes, often at a temple, is part of everyday EEG."""

# One pop or blink stays in view for a whole window, and must not be enough.
_NOISY_AFTER_S = 0.85
_WIDESPREAD_AFTER_S = 3.0  # a movement of the head passes, and no electrode needs seeing to
_MUSCLE_AFTER_S = 0.6
_DEAD_AFTER_S = 0.1
_CLEAN_AFTER_S = 0.75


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
    sound = np.where(_faulty(levels), np.nan, levels)
    usual, high = np.nanquantile(sound, (0.5, _HIGH_QUANTILE), axis=2)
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


def gain_over(channels: Sequence[str], baseline: Arrays) -> Gain:
    """Follows how much louder than this baseline the electrodes are."""
    usual, _ = levels_of(channels, baseline)
    return Gain(usual, calibrated=usual[MIDDLE] != _ASSUMED_USUAL[MIDDLE])


class SlidingWindow:
    """The newest samples. A missing one takes the value before it, so a lost signal looks flat."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._samples_uv: Floats | None = None

    def push(self, block_uv: Floats) -> Floats | None:
        """The window, once it is full."""
        past = block_uv[:, :0] if self._samples_uv is None else self._samples_uv
        joined = np.concatenate([past, block_uv], axis=1)[:, -self._size :]
        known = np.abs(joined) < 1e12
        if not known.all():
            latest = np.maximum.accumulate(known * np.arange(joined.shape[1]), axis=1)
            joined = np.take_along_axis(np.where(known, joined, 0.0), latest, axis=1)
        self._samples_uv = joined
        return joined if joined.shape[1] == self._size else None

    def restart(self) -> None:
        self._samples_uv = None


def _faulty(levels: Floats) -> Bools:
    """(channels, windows). A calibration's faults must not teach the guard that they are usual."""
    quiet = np.quantile(levels[:MUSCLE], 0.25, axis=2, keepdims=True)
    loud = ((levels[:MUSCLE] > _FAULT_TIMES_QUIET * quiet) & (quiet > _NO_SIGNAL)).all(axis=0)
    near = loud | np.roll(loud, 1, axis=1) | np.roll(loud, -1, axis=1)
    return np.asarray(near & ~near.all(axis=1, keepdims=True))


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


class Health(NamedTuple):
    electrodes: dict[str, str]
    """Each as `good`, `noisy`, `flat` or `railed`. One that gives no numbers is `flat`."""
    muscle: bool
    suspect: bool = False
    """Something not reported above looks wrong just now: too soon to pause, but poor evidence."""


class Guard:
    """Takes raw blocks of any size, missing samples included. It recovers by itself."""

    def __init__(self, channels: Sequence[str], rate_hz: float, baseline: Arrays) -> None:
        self._channels, self._rate_hz = tuple(channels), rate_hz
        self._meter = LevelMeter(rate_hz)
        self._window = SlidingWindow(self._meter.size)
        usual, high = levels_of(channels, baseline)
        self._ceilings = np.maximum(_TIMES_USUAL * usual, _TIMES_HIGH * high)
        blinks = np.array([_blink_level(name) for name in channels])
        self._blinks = np.array([blinks, blinks / 50, 0 * blinks])
        self._gain = gain_over(channels, baseline)
        self._muscle_tilt = _MUSCLE_TIMES_SLOW * usual[MUSCLE] / usual[SLOW]
        self._floor = _FLAT_SHARE_OF_USUAL * np.minimum(usual[MIDDLE], 1.0)
        self._dead, self._noisy = _Debounce(len(channels)), _Debounce(len(channels))
        self._muscle = _Debounce(1)
        self._railed = np.zeros(len(channels), dtype=bool)
        self._all_well = Health(dict.fromkeys(channels, "good"), muscle=False)
        self._health = self._all_well

    def push(self, block_uv: Floats) -> Health:
        window_uv = self._window.push(block_uv)
        if window_uv is None or not block_uv.shape[1]:
            return self._health
        levels = self._meter.measure(window_uv)
        dead = self._find_dead(window_uv, levels)
        missing = ~np.isfinite(block_uv)
        if missing.any():
            lost = missing.mean(axis=1) > _LOST_SHARE
            self._railed &= ~lost
            dead |= lost
        seconds = block_uv.shape[1] / self._rate_hz
        gain = self._gain.follow(levels, seconds, ~dead)
        # Quiet EEG does not make blinks smaller.
        excess = levels / np.maximum(gain * self._ceilings, max(gain, 1.0) * self._blinks)
        debounces = (self._dead, self._noisy, self._muscle)
        if not (dead.any() or excess.max() > 1 or any(each.is_busy for each in debounces)):
            self._health = self._all_well
        else:
            self._health = self._judge(dead, levels, excess, seconds)
        return self._health

    def restart(self) -> None:
        """After a gap. What was wrong before it stays wrong until seen to be right."""
        self._window.restart()

    def _find_dead(self, window_uv: Floats, levels: Floats) -> Bools:
        """A saturated amplifier repeats its extreme value exactly, and EEG hardly ever does."""
        newest_uv = window_uv[:, window_uv.shape[1] // 2 :]
        low, high = newest_uv.min(axis=1), newest_uv.max(axis=1)
        flat: Bools = (high - low < _FLAT_UV) | (levels[MIDDLE] < self._floor)
        extreme = np.where(high > -low, high, low)
        pinned = (newest_uv == extreme[:, None]).sum(axis=1) > _PINNED_SHARE * newest_uv.shape[1]
        railed = pinned & (np.abs(extreme) > _RAIL_ABOVE_UV) & (flat | (high - low > 50))
        dead: Bools = flat | railed
        self._railed[dead] = railed[dead]
        return dead

    def _judge(self, dead: Bools, levels: Floats, excess: Floats, seconds: float) -> Health:
        # Muscle spreads over many electrodes and tilts the spectrum towards its own band. Bad
        # contact is local, or shows at least as much in slow swings, as a movement does.
        loud = (excess > 1) & ~dead
        unblinking = levels[SLOW] - _ORDINARY_BLINK_SHARE * self._blinks[SLOW]
        buzzing = loud[MUSCLE] & (levels[MUSCLE] > self._muscle_tilt * unblinking)
        alive = int((~dead).sum())
        is_muscle = buzzing.sum() >= max(_MUSCLE_SHARE_OF_ELECTRODES * alive, min(alive, 2), 1)
        crackling = excess[MUSCLE] > _LOCAL_MUSCLE_ALLOWANCE
        noisy = (loud[SLOW] | loud[MIDDLE] | crackling) & ~dead & ~(buzzing & is_muscle)

        noisy_after_s = _WIDESPREAD_AFTER_S if noisy.sum() >= max(alive / 3, 2) else _NOISY_AFTER_S
        known_dead = self._dead.update(dead, seconds, _DEAD_AFTER_S)
        known_noisy = self._noisy.update(noisy, seconds, noisy_after_s)
        known_muscle = bool(self._muscle.update(np.array([is_muscle]), seconds, _MUSCLE_AFTER_S)[0])
        qualities = np.select(
            [known_dead & self._railed, known_dead, known_noisy],
            ["railed", "flat", "noisy"],
            "good",
        )
        unreported = (dead | noisy) & ~(known_dead | known_noisy)
        return Health(
            dict(zip(self._channels, qualities.tolist(), strict=True)),
            muscle=known_muscle,
            suspect=bool(unreported.any() or (is_muscle and not known_muscle)),
        )


class _Debounce:
    """Trouble counts up while it lasts and down between, so a fault that comes and goes adds up."""

    def __init__(self, size: int) -> None:
        self._trouble = np.zeros(size)
        self._raised = np.zeros(size, dtype=bool)
        self.is_busy = False

    def update(self, wrong: Bools, seconds: float, onset_s: float) -> Bools:
        change = np.where(wrong, seconds / onset_s, -seconds / _CLEAN_AFTER_S)
        self._trouble = np.clip(self._trouble + change, 0, 1)
        self._raised = (self._trouble >= 1) | (self._raised & (self._trouble > 0))
        self.is_busy = bool(self._trouble.any())
        return self._raised


def _blink_level(name: str) -> float:
    place = position(name)
    if place is None:
        return _BLINK_UV2_HZ / 10
    distance = float(np.linalg.norm([max(abs(place.x) - 0.3, 0), place.y - 1, place.z]))
    return _BLINK_UV2_HZ * float(np.exp(-distance / _BLINK_REACH))

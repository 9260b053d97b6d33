"""Slow potentials as lagged features, and watched cursors made ready for regression on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from neuromouse.arrays import Bools, Floats, Ints
from neuromouse.eeg.artifacts import fit_eye_weights
from neuromouse.eeg.electrodes import EYE
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import bridge_gaps, played_through, working_electrodes
from neuromouse.errors import NeuroMouseError

# The paper's parameters.
RATE_HZ = 100.0
LAGS = 12
_CUTOFF_HZ = 1.0
_ORDER = 4

BASELINE_S = 6.0
_LOUDNESS_S, _LOUDNESS_ERROR = 30.0, 2.0  # the error is in nats, after one second

MOMENTS_HZ = 5.0
"""Signals below 1 Hz lose nothing when fitted at this rate."""
CURSOR = ("cursor_x", "cursor_y")
SHORTEST_S = 60.0

_SETTLE_S = 2.0
_STAND_INS = ("Fp1", "Fp2", "F7", "F8")
_FEWEST_ELECTRODES = 2


class SlowPotentials:
    """Low-passed microvolts at RATE_HZ, less a baseline that follows each electrode's offset."""

    def __init__(self, rate_hz: float) -> None:
        self._low_pass = CausalFilter(butterworth(_ORDER, None, _CUTOFF_HZ, rate_hz))
        self._resampler = Resampler(rate_hz, RATE_HZ, anti_alias=False)
        self._sums: Floats | None = None

    def push(self, block_uv: Floats, trusted: bool = True) -> Floats:
        from scipy.signal import lfilter

        slow = self._resampler.push(self._low_pass.push(block_uv))
        if not slow.shape[1]:
            return slow
        if self._sums is not None and not trusted:
            return np.asarray(slow - self._sums[:-1] / self._sums[-1])
        # A fading sum over a fading count: a plain mean at first, so there is no start-up swing.
        kept = np.exp(-1 / (BASELINE_S * RATE_HZ))
        counted = np.vstack([slow, np.ones(slow.shape[1])])
        state = np.zeros((len(counted), 1)) if self._sums is None else self._sums
        sums, self._sums = lfilter([1.0], [1.0, -kept], counted, zi=state)
        return np.asarray(slow - sums[:-1] / sums[-1])

    def restart(self) -> None:
        self._low_pass.restart()
        self._resampler.restart()
        self._sums = None


class Loudness:
    """Today's gain over the calibration's. A command raises few directions, and a gain all."""

    def __init__(self, covariance: Floats) -> None:
        self._covariance = covariance + 1e-4 * np.diag(np.diag(covariance) + 1e-12)
        self._lacking: Bools | None = None
        self.gain = 1.0

    def follow(self, levels_uv: Floats, lacking: Bools, elapsed_s: float) -> None:
        if self._lacking is not lacking:
            self._lacking, self._seen_s = lacking, 0.0
            values, vectors = np.linalg.eigh(self._covariance[~lacking][:, ~lacking])
            self._whitening = (vectors / np.sqrt(values)).T
            self._powers: Floats = np.zeros(len(values))
        self._seen_s = min(self._seen_s + elapsed_s, _LOUDNESS_S)
        powers = (self._whitening @ levels_uv[~lacking]) ** 2
        self._powers += elapsed_s / self._seen_s * (powers - self._powers)
        nats = np.log(np.median(self._powers) + 1e-6) / 2 if len(powers) else 0.0
        # A change that so few seconds cannot tell from the signal's own swell is not gain.
        unsure = _LOUDNESS_ERROR / np.sqrt(self._seen_s)
        self.gain = float(np.exp(nats * -np.expm1(-((nats / unsure) ** 4))))


def lagged(slow: Floats, newest: Ints) -> Floats:
    """(moments, 1 + LAGS, channels): the level at each `newest` sample, then its past changes.

    The paper has the changes alone. The level lets a velocity be held, as Zoom needs.
    """
    history = slow.T[newest[:, None] - np.arange(LAGS + 1)]
    return np.concatenate([history[:, :1], history[:, :-1] - history[:, 1:]], axis=1)


@dataclass(frozen=True, eq=False)
class Watching:
    scalp: tuple[str, ...]
    eyes: tuple[str, ...]
    """Electrodes near the eyes: subtracted from the others, and never decoded."""
    cleaning: Floats
    """(scalp, scalp + eyes): regresses the eyes out."""
    covariance: Floats
    """Of the slow potentials at scalp + eyes."""
    features: Floats
    """(moments, 1 + lags, scalp + eyes), before cleaning."""
    velocity_px_s: Floats
    """(moments, 2), filtered as the EEG is."""


def prepare_watching(recordings: Sequence[Recording]) -> Watching:
    _check_cursor(recordings)
    working = working_electrodes(recordings)
    scalp = tuple(name for name in working if name not in EYE)
    eyes = tuple(name for name in working if name in EYE)
    if len(scalp) < _FEWEST_ELECTRODES:
        raise NeuroMouseError(
            f"This method needs at least {_FEWEST_ELECTRODES} working electrodes away from the "
            f"eyes. Found: {', '.join(scalp) or 'none'}. Place more over the top of the head."
        )
    features = np.concatenate([features_of(r, scalp + eyes) for r in recordings])
    levels = features[:, 0].T
    weights = fit_eye_weights(*np.split(levels, [len(scalp)]))
    cleaning = np.hstack([np.eye(len(scalp)), -weights])
    return Watching(scalp, eyes, cleaning, np.cov(levels), features, cursor_velocity(recordings))


def cursor_velocity(recordings: Sequence[Recording]) -> Floats:
    """(moments, 2) in pixels a second, filtered as the EEG is."""
    parts = []
    for recording in recordings:
        place = bridge_gaps(np.array([recording.extras[name] for name in CURSOR]))
        velocity = np.diff(place, axis=1, prepend=place[:, :1]) * recording.rate_hz
        parts.append(at_moments(velocity, recording.rate_hz))
    return np.vstack(parts)


def eye_features(recordings: Sequence[Recording], working: Sequence[str]) -> Floats | None:
    """(moments, 1 + lags, channels) of the EOG, or else of the electrodes nearest the eyes."""
    eog = [
        name
        for name in recordings[0].extras
        if name not in CURSOR and all(_varies(r.extras.get(name)) for r in recordings)
    ]
    near = [name for name in working if name in EYE]
    names = tuple(eog or (_STAND_INS if set(_STAND_INS) <= set(near) else near))
    if not names:
        return None
    if eog:
        recordings = [
            replace(r, samples_uv=np.array([r.extras[name] for name in eog]), channels=names)
            for r in recordings
        ]
    return np.concatenate([features_of(recording, names) for recording in recordings])


def at_moments(signal: Floats, rate_hz: float, *, smooth: bool = True) -> Floats:
    """(moments, rows): a signal beside the EEG, filtered and sampled as its features are."""
    stage = SlowPotentials(rate_hz) if smooth else Resampler(rate_hz, RATE_HZ, anti_alias=False)
    slow = stage.push(signal)
    return slow.T[_moments(slow)]


def features_of(recording: Recording, channels: Sequence[str]) -> Floats:
    """(moments, 1 + lags, channels)."""
    slow = played_through(SlowPotentials(recording.rate_hz).push, recording, channels)
    return lagged(slow, _moments(slow))


def _moments(slow: Floats) -> Ints:
    return np.arange(round(_SETTLE_S * RATE_HZ), slow.shape[1], round(RATE_HZ / MOMENTS_HZ))


def _varies(signal: Floats | None) -> bool:
    return signal is not None and len(np.unique(signal[np.isfinite(signal)])) > 1


def _check_cursor(recordings: Sequence[Recording]) -> None:
    for recording in recordings:
        for name in CURSOR:
            if not _varies(recording.extras.get(name)):
                found = "never moves" if name in recording.extras else "is missing"
                raise NeuroMouseError(
                    f"In {recording.name}, the channel {name} {found}. This method needs the "
                    "watched cursor's path in cursor_x and cursor_y: record it again."
                )
    seconds = sum(recording.duration_s for recording in recordings)
    if seconds < SHORTEST_S or min(r.duration_s for r in recordings) <= 2 * _SETTLE_S:
        lengths = ", ".join(f"{recording.duration_s:.0f} s" for recording in recordings)
        raise NeuroMouseError(
            f"This method needs at least {SHORTEST_S:.0f} s of watching, in recordings longer than "
            f"{2 * _SETTLE_S:.0f} s. Found: {lengths}. Record for longer: ten minutes is best."
        )

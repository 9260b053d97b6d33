"""What every rhythm decoder reads: the sensorimotor strip at one rate, without hum or eyes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neuromouse.arrays import Arrays, Floats
from neuromouse.decoders.rhythms.montage import choose_electrodes
from neuromouse.eeg import artifacts
from neuromouse.eeg.filters import CausalFilter, Resampler, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import played_through, working_electrodes
from neuromouse.errors import NeuroMouseError

RATE_HZ = 160.0
BAND_HZ = (7.0, 35.0)
"""Below this band the eyes give a cue's side away, and above it muscle does."""

_LOWEST_RATE_HZ = 80.0
_PREFIX = "front."


@dataclass(frozen=True, eq=False)
class FrontEnd:
    scalp: tuple[str, ...]
    eyes: tuple[str, ...]
    eye_thresholds_uv: Floats
    eye_weights: Floats
    """(scalp, eyes)."""
    covariance: Floats
    """Of the scalp electrodes in BAND_HZ, from which a failed one is rebuilt."""

    @property
    def channels(self) -> tuple[str, ...]:
        return self.scalp + self.eyes

    def to_arrays(self) -> Arrays:
        return {
            _PREFIX + "scalp": np.array(self.scalp, dtype=str),
            _PREFIX + "eyes": np.array(self.eyes, dtype=str),
            _PREFIX + "eye_thresholds_uv": self.eye_thresholds_uv,
            _PREFIX + "eye_weights": self.eye_weights,
            _PREFIX + "covariance": self.covariance,
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> FrontEnd:
        return cls(
            scalp=tuple(arrays[_PREFIX + "scalp"].tolist()),
            eyes=tuple(arrays[_PREFIX + "eyes"].tolist()),
            eye_thresholds_uv=arrays[_PREFIX + "eye_thresholds_uv"],
            eye_weights=arrays[_PREFIX + "eye_weights"],
            covariance=arrays[_PREFIX + "covariance"],
        )


class Conditioner:
    """Removes offsets and mains, and brings any headset's samples to RATE_HZ."""

    def __init__(self, rate_hz: float) -> None:
        if rate_hz < _LOWEST_RATE_HZ:
            raise NeuroMouseError(
                f"The rhythms need at least {_LOWEST_RATE_HZ:g} samples a second, and this signal "
                f"has {rate_hz:g}. Set the headset to a higher rate."
            )
        sections = [butterworth(2, 1.0, None, rate_hz), artifacts.mains_notches(rate_hz)]
        self._filter = CausalFilter(np.vstack(sections))
        self._resampler = Resampler(rate_hz, RATE_HZ)

    def push(self, block_uv: Floats) -> Floats:
        return self._resampler.push(self._filter.push(block_uv))

    def restart(self) -> None:
        self._filter.restart()
        self._resampler.restart()


class Cleaner:
    """Runs a FrontEnd: blocks of its `channels` in, blocks of its `scalp` at RATE_HZ out."""

    def __init__(self, front: FrontEnd, rate_hz: float) -> None:
        self._front = front
        self._conditioner = Conditioner(rate_hz)
        self._smoother = artifacts.WaveletSmoother(front.eye_thresholds_uv)
        self._missing: frozenset[str] = frozenset()
        self._eye_weights = front.eye_weights
        self.rebuilding: Floats = np.eye(len(front.scalp))

    def push(self, block_uv: Floats) -> Floats:
        scalp, eyes = np.split(self._conditioner.push(block_uv), [len(self._front.scalp)])
        if len(eyes):
            scalp = scalp - self._eye_weights @ self._smoother.push(eyes)
        return self.rebuilding @ scalp if self._missing else scalp

    def do_without(self, channels: frozenset[str]) -> None:
        front = self._front
        if self._missing - channels:  # a returning electrode leaves a step in the filters
            self.restart()
        self._missing = channels
        self._eye_weights = front.eye_weights * [name not in channels for name in front.eyes]
        missing = np.array([name in channels for name in front.scalp])
        self.rebuilding = artifacts.rebuilding_matrix(front.covariance, missing)

    def restart(self) -> None:
        self._conditioner.restart()
        self._smoother.restart()


def plain_front_end(channels: Sequence[str]) -> FrontEnd:
    """For a headset on which nothing has been recorded yet. It leaves the eyes in."""
    scalp, _ = choose_electrodes(channels)
    size = len(scalp)
    # Neighbours are alike, so the best guess at a failed electrode is near the others' mean.
    return FrontEnd(scalp, (), np.zeros((0, 0)), np.zeros((size, 0)), np.eye(size) + 1)


def conditioned(recordings: Sequence[Recording], channels: Sequence[str]) -> Floats:
    """The recordings one after the other at RATE_HZ, with the eyes still in."""
    return np.hstack([played_through(Conditioner(r.rate_hz).push, r, channels) for r in recordings])


def fit_front_end(recordings: Sequence[Recording], working: Sequence[str] = ()) -> FrontEnd:
    """Uses no labels. `working` names the working electrodes, if they are known already."""
    scalp, eyes = choose_electrodes(working or working_electrodes(recordings))
    scalp_uv, eyes_uv = np.split(conditioned(recordings, scalp + eyes), [len(scalp)])
    thresholds_uv: Floats = np.zeros((0, 0))
    weights: Floats = np.zeros((len(scalp), 0))
    if eyes:
        thresholds_uv = artifacts.WaveletSmoother.fit_thresholds(eyes_uv)
        smoothed = artifacts.WaveletSmoother(thresholds_uv).push(eyes_uv)
        weights = artifacts.fit_eye_weights(scalp_uv, smoothed)
        scalp_uv = scalp_uv - weights @ smoothed
    rhythms = CausalFilter(butterworth(4, *BAND_HZ, RATE_HZ)).push(scalp_uv)
    return FrontEnd(scalp, eyes, thresholds_uv, weights, rhythms @ rhythms.T / rhythms.shape[1])

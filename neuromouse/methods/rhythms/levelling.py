"""Brings the signal to the calibration's loudness, and takes out what is far too loud for EEG.

Both are read from the eigenvalues of the latest covariance over the calibration's. A change of
gain moves them all alike. A loose electrode, a pop or a movement raises only one or two.
"""

from __future__ import annotations

import math

import numpy as np

from neuromouse.arrays import Floats

_FRAME_S, _MEMORY_S, _SETTLING_S = 0.125, 0.3, 0.7
_FREEDOM = 30.0  # independent samples of a band 28 Hz wide, within that memory
_FLOOR = 0.003  # of the mean power: a common reference leaves one direction empty
_ARTIFACT = 100.0  # times the usual power. At 20, the rhythms under a slipped cap were lost too
# An effort changes the overall power too, so only slow changes and large ones are taken for gain.
_GAIN_MEMORY_S, _FIRST_S, _LARGE_NATS, _JUMPS_PER_S = 15.0, 2.0, 1.0, 0.1
_USUAL_FRAME = 1.5  # times the median: a louder one counts less in the usual covariance


class Leveller:
    def __init__(self, covariance: Floats, rate_hz: float) -> None:
        """`covariance` is that of the band by which blocks are judged."""
        values, vectors = np.linalg.eigh(covariance)
        floored = values + _FLOOR * values.mean() + 1e-12
        self._whitening = (vectors / np.sqrt(floored)).T
        self._colouring = vectors * np.sqrt(floored)
        self._usual, self._rate_hz = max(float(np.median(values / floored)), 1e-6), rate_hz
        self._gain_nats = self._seen_s = 0.0
        self.restart()

    def restart(self) -> None:
        self._sum: Floats = np.zeros(self._whitening.shape)
        self._count, self._settling_s = 0.0, _SETTLING_S

    def push(self, block: Floats, band: Floats) -> Floats:
        """`band` is the same (electrodes, n) block after the band-pass."""
        if not block.shape[1]:
            return block
        count = max(round(block.shape[1] / self._rate_hz / _FRAME_S), 1)
        frames = _split(self._whitening @ band, count)
        values, vectors = np.linalg.eigh([self._covariance_with(frame) for frame in frames])
        values = np.maximum(values, 1e-12)
        # The middle eigenvalue of so few samples is too small by this much (Marchenko and Pastur).
        powers = values[:, (len(block) - 1) // 2] / max(1 - len(block) / _FREEDOM / 3, 0.3)
        gains = [
            self._gain(math.log(power / self._usual), frame.shape[1] / self._rate_hz)
            for power, frame in zip(powers.tolist(), frames, strict=True)
        ]
        # An artifact keeps the usual power, or its direction would read as a fallen rhythm.
        ratios = values / powers[:, None]
        excess = (ratios / _ARTIFACT) ** 4
        factors = np.sqrt((1 + excess / ratios) / (1 + excess) / np.array(gains)[:, None])
        matrices = self._colouring @ (vectors * factors[:, None]) @ vectors.mT @ self._whitening
        return np.concatenate(list(map(np.matmul, matrices, _split(block, count))), axis=1)

    def _covariance_with(self, frame: Floats) -> Floats:
        kept = math.exp(-frame.shape[1] / self._rate_hz / _MEMORY_S)
        self._sum = kept * self._sum + frame @ frame.T
        self._count = kept * self._count + frame.shape[1]
        return np.asarray(self._sum / self._count)

    def _gain(self, level_nats: float, elapsed_s: float) -> float:
        """The part of this frame's power that is taken for gain."""
        self._settling_s -= elapsed_s
        if self._settling_s > 0:  # too few samples read as quiet
            return math.exp(max(level_nats, self._gain_nats))
        self._seen_s += elapsed_s
        change = level_nats - self._gain_nats
        small = math.exp(-((change / _LARGE_NATS) ** 4))
        per_s = small / min(self._seen_s, _GAIN_MEMORY_S) + (1 - small) * _JUMPS_PER_S
        is_first = self._seen_s < _FIRST_S
        self._gain_nats += change * elapsed_s * (1 / self._seen_s if is_first else per_s)
        return math.exp(level_nats - small * (level_nats - self._gain_nats))


def _split(block: Floats, count: int) -> list[Floats]:
    """A live hop is one frame, which NumPy is slow to find out."""
    return [block] if count == 1 else np.array_split(block, count, axis=1)


def usual_covariance(band: Floats, rate_hz: float) -> Floats:
    """Of (electrodes, n) samples, with little heed to the stretches that hold artifacts."""
    size = min(round(rate_hz / 2), band.shape[1])
    frames = band[:, : band.shape[1] // size * size].reshape(len(band), -1, size).swapaxes(0, 1)
    each = frames @ frames.mT / size
    usual = each.mean(axis=0)
    for _ in range(4):
        floor = (1e-4 * np.trace(usual) / len(band) + 1e-12) * np.eye(len(band))
        loudness = np.tensordot(each, np.linalg.inv(usual + floor)) + 1e-12
        weights = np.minimum(_USUAL_FRAME * np.median(loudness) / loudness, 1.0) ** 2
        usual = np.tensordot(weights / weights.sum(), each, axes=1)
    return np.asarray(usual)

"""Mains hum, eye signals and missing electrodes: finding them, and taking them out."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Bools, Floats

MAINS_HZ = (50.0, 60.0)
MUSCLE_BAND_HZ = (40.0, 64.0)
"""Trejo and others (2006): scalp muscle shows here, and the rhythms do not."""

_HUM_RATIO = 3.0
_NOTCH_WIDTH_HZ = 3.0
_WAVELET_LEVELS = 5
_THRESHOLD_SIGMAS = 3.0
_MAD_TO_SIGMA = 1.4826


def find_mains_hz(samples_uv: Floats, rate_hz: float) -> float | None:
    """50 or 60, whichever stands out from its neighbours on most electrodes, or None."""
    from scipy.signal import welch

    length = round(2 * rate_hz)
    if samples_uv.shape[1] < length:
        return None
    hertz, power = welch(samples_uv[:, : 30 * length], rate_hz, nperseg=length)

    def prominence(mains_hz: float) -> float:
        apart = np.abs(hertz - mains_hz)
        around = np.median(power[:, (apart > 1.5) & (apart <= 5)], axis=1)
        return float(np.median(power[:, apart <= 0.6].max(axis=1) / (around + 1e-12)))

    found = {hz: prominence(hz) for hz in MAINS_HZ if hz < rate_hz / 2}
    strongest = max(found, key=found.__getitem__, default=None)
    return strongest if strongest and found[strongest] >= _HUM_RATIO else None


def mains_notches(rate_hz: float) -> Floats:
    """Sections that remove both kinds of mains, so that a profile can travel. May be empty."""
    from scipy.signal import iirnotch

    notches = [iirnotch(hz, hz / _NOTCH_WIDTH_HZ, rate_hz) for hz in MAINS_HZ if hz < rate_hz / 2]
    return np.array([np.concatenate(notch) for notch in notches]).reshape(-1, 6)


class WaveletSmoother:
    """Keeps the blinks and glances in electrodes near the eyes, and drops their EEG.

    Trejo and others (2006) denoise the eye signals with wavelets before subtracting them, so that
    no brain signal is subtracted too. Library transforms look ahead; this undecimated Haar
    transform uses past samples alone.
    """

    def __init__(self, thresholds_uv: Floats) -> None:
        self._thresholds_uv = thresholds_uv[:, :, None]
        self._past: Floats | None = None

    @staticmethod
    def fit_thresholds(eyes_uv: Floats) -> Floats:
        """(levels, channels): how large a wavelet coefficient ordinary EEG can give."""
        details, _ = _haar(eyes_uv)
        return np.asarray(_THRESHOLD_SIGMAS * _MAD_TO_SIGMA * np.median(np.abs(details), axis=2))

    def push(self, eyes_uv: Floats) -> Floats:
        from pywt import threshold

        reach = 2**_WAVELET_LEVELS - 1
        past = np.zeros((len(eyes_uv), reach)) if self._past is None else self._past
        samples = np.hstack([past, eyes_uv])
        self._past = samples[:, -reach:]
        details, trend = _haar(samples)
        # The garrote is continuous, like soft thresholding, but leaves large blinks their size.
        kept = threshold(details, self._thresholds_uv + 1e-9, mode="garrote")
        return np.asarray(trend + kept.sum(axis=0))

    def restart(self) -> None:
        self._past = None


def _haar(samples: Floats) -> tuple[Floats, Floats]:
    """(levels, channels, n) details and the trend, which add up to the last n samples."""
    count = max(samples.shape[1] - (2**_WAVELET_LEVELS - 1), 0)
    details, trend = [], samples
    for level in range(_WAVELET_LEVELS):
        newer, older = trend[:, 2**level :], trend[:, : -(2**level)]
        trend = (newer + older) / 2
        details.append((newer - trend)[:, trend.shape[1] - count :])
    return np.array(details), trend


def fit_eye_weights(scalp_uv: Floats, eyes_uv: Floats) -> Floats:
    """(scalp, eyes): the share of each eye signal that reaches each electrode."""
    return _regression(scalp_uv @ eyes_uv.T, eyes_uv @ eyes_uv.T, ridge=0.01)


def rebuilding_matrix(covariance: Floats, missing: Bools) -> Floats:
    """Maps all electrodes to themselves, with the missing ones predicted from the others."""
    present = ~missing
    matrix = np.diag(present.astype(float))
    matrix[np.ix_(missing, present)] = _regression(
        covariance[np.ix_(missing, present)], covariance[np.ix_(present, present)], ridge=1e-6
    )
    return matrix


def _regression(cross: Floats, covariance: Floats, ridge: float) -> Floats:
    size = len(covariance)
    floor = ridge * np.trace(covariance) / max(size, 1) + 1e-12
    return np.asarray(np.linalg.solve(covariance + floor * np.eye(size), cross.T).T)

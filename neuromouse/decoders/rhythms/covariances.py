"""Filter-bank covariances, and their vectors in the tangent space at the person's mean.

pyRiemann has this map for one band at a time, without the blur, behind an import that takes
seconds; the running decoder needs all bands in one call, and a quick start.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.rhythms.frontend import RATE_HZ
from neuromouse.eeg.electrodes import position
from neuromouse.eeg.filters import CausalFilter, butterworth

BANDS_HZ = ((8.0, 11.0), (10.0, 14.0), (14.0, 22.0), (20.0, 32.0))

_REFERENCE_FLOOR = 0.003
_SHRINKAGE = 0.4
_BLUR_RAD = 0.21
"""A little over half the spacing of a 64-electrode cap."""
_LOUDEST = 3.0
"""Times the median power: a louder window is an artifact, and counts no more than this."""


class FilterBank:
    def __init__(self, bands_hz: Sequence[tuple[float, float]], order: int = 3) -> None:
        self._filters = [CausalFilter(butterworth(order, *band, RATE_HZ)) for band in bands_hz]

    def push(self, cleaned: Floats) -> Floats:
        """(bands, scalp, n)."""
        return np.array([band.push(cleaned) for band in self._filters])

    def restart(self) -> None:
        for band in self._filters:
            band.restart()


def covariances_of(windows: Floats) -> Floats:
    """(..., scalp, scalp) from (..., scalp, n) band-passed samples."""
    return np.asarray(windows @ windows.swapaxes(-1, -2) / windows.shape[-1])


def mean_covariance(covariances: Floats) -> Floats:
    """Over the first axis of (windows, bands, scalp, scalp)."""
    power = np.trace(covariances, axis1=-2, axis2=-1) + 1e-12
    weights = np.minimum(_LOUDEST * np.median(power, axis=0) / power, 1.0)
    return np.asarray(np.einsum("wb,wbij->bij", weights / len(weights), covariances))


class TangentSpace:
    """Turns covariances into vectors that say how they differ from `reference`."""

    def __init__(self, reference: Floats, scalp: Sequence[str]) -> None:
        self._identity = np.eye(len(scalp))
        level = np.trace(reference, axis1=-2, axis2=-1)[:, None, None] / len(scalp)
        values, vectors = np.linalg.eigh(reference + _REFERENCE_FLOOR * level * self._identity)
        # The symmetric root keeps each row at its electrode, so that the blur means something.
        self._whitening = _recompose(np.maximum(values, 1e-12) ** -0.5, vectors)
        # Neighbouring electrodes tell nearly the same story, and with few trials that is the
        # most useful thing to know. Blurring the features makes ridge prefer smooth weights.
        places = np.array([position(name) for name in scalp])
        apart_rad = np.arccos(np.clip(places @ places.T, -1, 1))
        self._blur = np.exp(-0.5 * (apart_rad / _BLUR_RAD) ** 2)
        self._rows, self._columns = np.triu_indices(len(scalp))
        self._lengths = np.where(self._rows == self._columns, 1.0, np.sqrt(2))

    def vectors(self, covariances: Floats) -> Floats:
        """(..., bands, pairs of electrodes) from (..., bands, scalp, scalp)."""
        values, vectors = np.linalg.eigh(self._whitening @ covariances @ self._whitening)
        logarithm = _recompose(np.log(np.maximum(values, 0) + _SHRINKAGE), self._blur @ vectors)
        return np.asarray(logarithm[..., self._rows, self._columns] * self._lengths)


def _recompose(values: Floats, vectors: Floats) -> Floats:
    return np.asarray((vectors * values[..., None, :]) @ vectors.swapaxes(-1, -2))

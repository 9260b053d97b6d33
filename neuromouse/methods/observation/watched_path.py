"""The path of the cursor that a person watches for the observation method."""

from __future__ import annotations

import numpy as np

from calibration.validation import Floats

_MARGIN = 0.06
_STILL_SHARE = 0.3


class WatchedPath:
    """Reaches from place to place over a unit square, as a hand makes them, with some stops.

    Each reach has the bell-shaped speed of least jerk, and takes longer the further it goes.
    """

    def __init__(self, duration_s: float, seed: int) -> None:
        rng = np.random.default_rng(seed)
        times_s, places = [0.0], [np.array([0.5, 0.5])]
        while times_s[-1] <= duration_s:
            place = rng.uniform(_MARGIN, 1 - _MARGIN, 2)
            distance = float(np.linalg.norm(place - places[-1]))
            times_s.append(times_s[-1] + (0.7 + 2.2 * distance) * rng.uniform(0.8, 1.25))
            places.append(place)
            if rng.random() < _STILL_SHARE:
                times_s.append(times_s[-1] + rng.uniform(1.5, 3.0))
                places.append(place)
        self._times_s, self._places = np.array(times_s), np.array(places)

    def at(self, times_s: Floats) -> Floats:
        """(2, n): x and y at these times, which must lie within the duration."""
        leg = np.searchsorted(self._times_s, times_s, side="right") - 1
        share = (times_s - self._times_s[leg]) / np.diff(self._times_s)[leg]
        eased = share**3 * (10 - 15 * share + 6 * share**2)
        start, end = self._places[leg].T, self._places[leg + 1].T
        return np.asarray(start + (end - start) * eased)

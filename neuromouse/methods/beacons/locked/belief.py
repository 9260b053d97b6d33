"""What is being looked at, where the frames fall in its cycle, and how late the EEG is.

The three are the state of one hidden Markov model.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.methods.beacons.locked.responses import STEP_S

_STEPS = round(0.055 / STEP_S)
LAGS_S = np.arange(-_STEPS, _STEPS + 1) * STEP_S
"""How much later than at calibration the EEG may be."""

_LAG_PRIOR = np.exp(-((LAGS_S / 0.006) ** 2) / 2) + 0.1
_LAG_PRIOR /= _LAG_PRIOR.sum()
_LAG_DRIFT_S2_PER_S = 0.0005**2  # a clock that is 300 ppm out drifts less than this allows
_LAG_JUMPS_PER_S = 0.002
_FRAME_SLIPS_PER_S = 0.3  # so that a frame rate which is a little out is followed within a look
_LOOKS_PER_S, _LOOK_S = 0.3, 2.0  # how often a beacon is looked at, and for how long
_SAME_LAG = 0.3  # the chance of it after a gap
_LAG_FOUND, _LAG_WITHIN = 0.95, round(0.0125 / STEP_S)  # an eighth of a slow beacon's cycle


class Belief:
    def __init__(self, beacons: int, frame_phases: int) -> None:
        self._shape = (1 + beacons, frame_phases, len(LAGS_S))
        self._states: Floats
        self._begin(_LAG_PRIOR)

    def take_as_on_time(self) -> None:
        self._begin(1.0 * (LAGS_S == 0))

    def lose_lag(self) -> None:
        self._begin(_SAME_LAG * self._lags + (1 - _SAME_LAG) / len(LAGS_S))
        self.is_lag_lost = True

    @property
    def lag(self) -> int:
        """The likeliest, as an index of LAGS_S."""
        return int(self._lags.argmax())

    @property
    def frame_phases(self) -> Ints:
        """Each beacon's likeliest."""
        return np.asarray(self._states[1:].sum(axis=2).argmax(axis=1))

    @property
    def likeliest(self) -> tuple[int, ...]:
        """The label, the frame phase and the lag."""
        return tuple(map(int, np.unravel_index(self._states.argmax(), self._states.shape)))

    def update(self, ratios: Floats, elapsed_s: float) -> Floats:
        """Each label's log-likelihood, over the lags and phases that are likely if it is true.

        At a wrong lag one beacon can pass for another. So nothing speaks for any beacon until
        a lost lag is found, and then the look that found it is counted at once.
        """
        states = self._predict(elapsed_s)
        ratios = np.concatenate([np.zeros_like(ratios[:1]), ratios])
        best = ratios.max(axis=(1, 2))
        after = states * np.exp(ratios - best[:, None, None])
        log_likelihood: Floats = best + np.log(after.sum(axis=(1, 2)) / states.sum(axis=(1, 2)))
        after *= np.exp(best - best.max())[:, None, None]
        self._states = after / after.sum()
        self._sum_up()
        if not self.is_lag_lost:
            return log_likelihood
        near = np.abs(np.arange(len(LAGS_S)) - self.lag) <= _LAG_WITHIN
        self.is_lag_lost = bool(self._lags[near].sum() < _LAG_FOUND)
        if self.is_lag_lost:
            return np.minimum(log_likelihood, 0.0)
        odds = np.log(self.labels + 1e-300)
        odds[1:] += np.log(len(odds) - 1)  # the belief began with a share for each beacon
        return np.asarray(odds - odds[0])

    def _begin(self, lags: Floats) -> None:
        self._states = np.zeros(self._shape)
        self._states[0] = lags / self._shape[1]
        self.is_lag_lost = False
        self._sum_up()

    def _predict(self, elapsed_s: float) -> Floats:
        states = self._states
        moving = min(_LAG_DRIFT_S2_PER_S * elapsed_s / STEP_S**2, 0.5)
        padded = np.concatenate([states[..., :1], states, states[..., -1:]], axis=2)
        states = (1 - moving) * states + moving * (padded[..., 2:] + padded[..., :-2]) / 2
        slipping = 1 - np.exp(-_FRAME_SLIPS_PER_S * elapsed_s)
        states += slipping * (states.mean(axis=1, keepdims=True) - states)
        states *= np.exp(-elapsed_s / _LOOK_S)
        lags = self._lags + _LAG_JUMPS_PER_S * _LOOK_S * _LAG_PRIOR
        free = (1 - states.sum()) * lags / lags.sum() / states.shape[1]
        to_beacons = min(_LOOKS_PER_S * _LOOK_S, 1.0)
        states[0] += (1 - to_beacons) * free
        states[1:] += to_beacons * free / (len(states) - 1)
        return np.asarray(states)

    def _sum_up(self) -> None:
        by_lag = self._states.sum(axis=1)
        self._lags: Floats = by_lag.sum(axis=0)
        self.labels: Floats = by_lag.sum(axis=1)

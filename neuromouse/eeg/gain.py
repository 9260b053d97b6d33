"""How much louder the EEG is today than at calibration, told from noise by its spectrum's shape."""

from __future__ import annotations

import math

import numpy as np

from neuromouse.arrays import Bools, Floats

_SHAPE_MEMORY_S, _SETTLED_AFTER_S, _MEMORY_S = 1.5, 2.0, 10.0
# All of these are logarithms of ratios of power.
_OTHER_SHAPE = math.log(4)
"""From one day to the next, the muscle band moved up to 2.5 times as far as the others."""
_SLOW_BELOW_MIDDLE = math.log(3)  # beyond this, the source has filtered the slow swings out
_EBB = math.log(1.4)  # EEG is this much quieter at times with no change of gain
_MOST_AT_FIRST, _MOST_AT_ONCE = math.log(200), math.log(40)
"""A loose electrode has much the shape of EEG, but is louder than any day, or comes suddenly."""


class Gain:
    """Gain raises every band alike. Muscle raises the highest band most, and is never followed."""

    def __init__(self, usual: Floats, calibrated: Bools) -> None:
        """`usual` is (slow, middle, muscle) by electrodes. Only the `calibrated` ones count."""
        self._usual, self._calibrated = usual, calibrated
        self._recent = np.zeros(3)
        self._seen_s = self._alike_s = self._settled = 0.0
        self._is_settled = False
        self.power = 1.0

    def follow(self, levels: Floats, seconds: float, alive: Bools | bool = True) -> float:
        """The gain in power, given the newest window's levels."""
        ratios = (levels / self._usual)[:, self._calibrated & alive]
        if not ratios.size:
            return self.power
        now = np.log(np.sort(ratios)[:, (ratios.shape[1] - 1) // 2] + 1e-12)
        if now[1] > (self._settled + _MOST_AT_ONCE if self._is_settled else _MOST_AT_FIRST):
            self._alike_s = 0.0
            return self._take(self._settled)
        self._seen_s = min(self._seen_s + seconds, _SHAPE_MEMORY_S)
        self._recent += min(seconds / self._seen_s, 1.0) * (now - self._recent)
        slow, middle, muscle = self._recent.tolist()
        today = min(max(slow, middle - _SLOW_BELOW_MIDDLE), middle)
        self._alike_s = self._alike_s + seconds if muscle - today < _OTHER_SHAPE else 0.0
        is_sure = self._alike_s >= _SETTLED_AFTER_S
        if self._is_settled:
            if is_sure or today < self._settled:
                self._settled += min(seconds / _MEMORY_S, 1.0) * (today - self._settled)
            today = self._settled
        elif is_sure:
            self._settled, self._is_settled = today, True
        elif not self._alike_s:  # noise can only have added to it, so a quieter day is still seen
            today = min(today, 0.0)
        return self._take(today)

    def _take(self, log_power: float) -> float:
        self.power = math.exp(max(log_power, min(log_power + _EBB, 0.0)))
        return self.power

"""Measures how long someone takes to press their switch."""

from __future__ import annotations

import random
from statistics import median

from neuromouse.settings import RANGES

PRESSES = 5
_QUIET_S = (3.0, 5.0)  # uneven, so that the prompt cannot be foreseen
_LONGEST_S = 15.0
_MOST_MISSED = 4


class PaceTest:
    def __init__(self, now_s: float, seed: int | None = None) -> None:
        self.times_s: list[float] = []
        self.missed = 0
        self.is_prompting = False
        self._random = random.Random(seed)
        self._prompt_s: float
        self._wait(now_s)

    @property
    def is_finished(self) -> bool:
        return len(self.times_s) >= PRESSES or self.missed >= _MOST_MISSED

    @property
    def pace_s(self) -> float | None:
        """None until enough presses have come."""
        low_s, high_s = RANGES["switch_pace_s"]
        if len(self.times_s) < PRESSES:
            return None
        return round(min(max(median(self.times_s), low_s), high_s), 1)

    def advance(self, now_s: float) -> bool:
        """Say whether a prompt begins now."""
        if self.is_prompting and now_s > self._prompt_s + _LONGEST_S:
            self.missed += 1
            self._wait(now_s)
        if self.is_prompting or self.is_finished or now_s < self._prompt_s:
            return False
        self.is_prompting, self._prompt_s = True, now_s
        return True

    def press(self, now_s: float) -> None:
        """One that comes before the prompt puts the prompt off."""
        if self.is_prompting:
            self.times_s.append(now_s - self._prompt_s)
        self._wait(now_s)

    def _wait(self, now_s: float) -> None:
        self.is_prompting, self._prompt_s = False, now_s + self._random.uniform(*_QUIET_S)

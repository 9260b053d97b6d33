"""Steer: commands or a velocity push the pointer, and a select command or a dwell clicks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.geometry import clamp, screen_near
from neuromouse.control.layouts import Layouts
from neuromouse.control.tally import Tally
from neuromouse.control.voice import Heard, Voice
from neuromouse.events import DirectionOffer, Rect
from neuromouse.settings import Settings

_CHANGES_PER_S = 0.3
_MOVING_P = 0.6
_ARMING_NATS, _SELECT_NATS = (4.0, 8.0), (3.0, 6.0)  # by caution
_DISARM_AFTER_S = 15.0
_STOP_S = 0.5  # of rest, before a movement counts as over
_SELECT_PATIENCE_S = 6.0
_TURN_S = 3.0
_SLOWDOWN, _SLOWEST = 0.6, 0.3  # after each overshoot, so that small targets can be closed in on
_REGAIN_AFTER_S, _REGAIN_PER_S = 2.0, 0.4


class Steer:
    """With too few commands for a select of its own, one is borrowed for it at each stop."""

    def __init__(
        self,
        voice: Voice,
        settings: Settings,
        screens: Sequence[Rect],
        pointer: tuple[int, int],
        trigger: str | None,
    ) -> None:
        self._voice, self._settings, self._screens = voice, settings, screens
        self._layouts = Layouts(voice, settings.click_by, trigger)
        self.position: tuple[float, float] = pointer
        self._p = np.eye(len(voice.commands) + 1)[-1]
        self._arming_nats = float(np.interp(settings.caution, (0, 1), _ARMING_NATS))
        self._select = Tally(float(np.interp(settings.caution, (0, 1), _SELECT_NATS)))
        self._effort_nats = 0.0
        self._borrowed: int | None = None
        self._last: int | None = None
        """The command of the movement under way, or None at rest."""
        self._gain, self._moving_s, self._resting_s, self._turn_s = 1.0, 0.0, 0.0, 0.0
        self._select_released = True

    @property
    def is_armed(self) -> bool:
        return self._effort_nats >= self._arming_nats

    def offer(self, t: float) -> DirectionOffer:
        commands, select = self._voice.commands, self._selecting()
        directions = {commands[c]: way for c, way in self._layouts.current.items() if c != select}
        return DirectionOffer(
            t, directions, self._layouts.trigger if select is None else commands[select]
        )

    def hear(self, heard: Heard) -> bool:
        """Moves `position`. True for a click."""
        kept = np.exp(-_CHANGES_PER_S * heard.elapsed_s)
        p = (kept * self._p + (1 - kept) / len(self._p)) * np.exp(heard.evidence)
        self._p = p / p.sum()
        answer, select = int(self._p.argmax()), self._selecting()
        if heard.trigger or (select is not None and self._selected(heard, select)):
            self._effort_nats, self._gain, self._resting_s, self._turn_s = 0.0, 1.0, 0.0, 0.0
            self._last = None
            return True
        if answer == select:
            self._turn_s += heard.elapsed_s / 2
        elif answer in self._layouts.current and self._is_moving(answer):
            self._move(heard, answer)
            return False
        return self._rest(heard, selecting=answer == select)

    def _selecting(self) -> int | None:
        return self._layouts.select if self._borrowed is None else self._borrowed

    def _is_moving(self, answer: int) -> bool:
        if self._layouts.graded:  # a diagonal effort is shared between two commands
            return bool(self._p[list(self._layouts.current)].sum() >= _MOVING_P)
        # A false start would take the select command away just when it is wanted.
        return bool(self._p[answer] >= (_MOVING_P if self._borrowed is None else 0.9))

    def _selected(self, heard: Heard, select: int) -> bool:
        if not self._select_released:
            self._select_released = self._p[select] < 0.2
            return False
        # Without a deliberate movement just before, it takes a far plainer command.
        self._select.hear(heard, select)
        if self._select.share < (1.0 if self.is_armed else 2.5):
            return False
        self._select.reset()
        self._select_released = False
        return True

    def _move(self, heard: Heard, answer: int) -> None:
        layout = self._layouts.current
        if self._last is not None and np.dot(layout[answer], layout[self._last]) < -0.9:
            self._gain = max(self._gain * _SLOWDOWN, _SLOWEST)
            if self._moving_s > 0.4:
                self._layouts.turn()
        self._moving_s = self._moving_s + heard.elapsed_s if answer == self._last else 0.0
        if self._moving_s > _REGAIN_AFTER_S:
            self._gain = min(self._gain + _REGAIN_PER_S * heard.elapsed_s, 1.0)
        self._last, self._borrowed, self._resting_s, self._turn_s = answer, None, 0.0, 0.0
        self._effort_nats += float(heard.evidence[answer] - heard.evidence[-1])
        self._effort_nats = min(max(self._effort_nats, 0.0), 2 * self._arming_nats)
        self._select.reset()
        way: Floats = self._layouts.push(answer, heard.velocity)
        step = way * self._gain * self._settings.steer_speed_px_s * heard.elapsed_s
        x, y = self.position[0] + float(step[0]), self.position[1] + float(step[1])
        self.position = clamp(screen_near(self._screens, x, y), x, y)

    def _rest(self, heard: Heard, selecting: bool) -> bool:
        if not selecting:
            self._resting_s += heard.elapsed_s
            self._turn_s += heard.elapsed_s
        if self._last is not None and self._resting_s >= _STOP_S:
            self._stop()
        if self._borrowed is not None:
            if self._turn_s >= _SELECT_PATIENCE_S:
                self._borrowed, self._turn_s = None, 0.0
        elif self._turn_s >= _TURN_S + self._voice.listening_s():
            self._layouts.turn()
            self._turn_s = 0.0
        if not self.is_armed:
            self._effort_nats *= np.exp(-heard.elapsed_s / _SELECT_PATIENCE_S)
        elif self._resting_s >= _DISARM_AFTER_S + self._settings.dwell_s:
            self._effort_nats = 0.0
        elif self._layouts.dwells and self._resting_s >= self._settings.dwell_s:
            self._effort_nats, self._gain = 0.0, 1.0
            return True
        return False

    def _stop(self) -> None:
        if self._layouts.borrows and self.is_armed:
            ranked = self._voice.ranked()
            self._borrowed = next((c for c in ranked if c != self._last), ranked[0])
        self._gain = max(self._gain * _SLOWDOWN**0.5, _SLOWEST)
        self._layouts.turn()
        self._last = None

"""Steer: commands or a velocity push the pointer, and a select command or a dwell clicks."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from neuromouse.control.desktop import Desktop
from neuromouse.control.geometry import clamp, screen_near, shifted_into
from neuromouse.control.layouts import Layouts
from neuromouse.control.talk.call import Call
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import DirectionOffer, Rect
from neuromouse.settings import Settings

_CHANGES_PER_S = 0.3
_MOVING_P = 0.5
# A click needs this much evidence against rest, by caution, from the movement before it and the
# select command together. So select must be far plainer when no deliberate movement led up to it.
_CLICK_NATS = (14.0, 34.0)
_SELECT_SHARE, _ARMING_SHARE, _DELIBERATE_SHARE = 0.25, 0.2, 0.65
_EFFORT_FADE_S = 12.0
_DELIBERATE_S = 20.0  # a movement kept up this long is meant, however faint
_STOP_S = 0.35  # of rest, before a movement counts as over
_READING_S = 0.9  # a command that comes sooner after an offer was meant for the one before
_TURN_S = 3.5
_BACK_S = 0.3  # a stop is noticed late, so the pointer settles back by this much of its path
_SLOWDOWN, _SLOWEST = 0.6, 0.3  # after each overshoot, so that small targets can be closed in on
_STOP_SLOWDOWN = 0.8
_REGAIN_AFTER_S, _REGAIN_PER_S = 1.5, 0.4
# A call's efforts move the pointer too, so a click waits until they have strayed from its turns for
# most of one. Time in step with them counts against that.
_ASTRAY_S, _MOST_ASTRAY_S, _IN_STEP_SHARE = 2.5, 7.0, 0.5
_RING_STEP_PX = 16  # beacons round the pointer follow it in steps of this size


class Trigger(NamedTuple):
    """What clicks in place of a command: a gesture, the switch or another decoder's command."""

    label: str
    flickers: bool = False


class Steer:
    """With too few commands for a select of its own, one is borrowed for it at each stop."""

    def __init__(
        self,
        command_set: CommandSet,
        settings: Settings,
        desktop: Desktop,
        pointer: tuple[int, int],
        trigger: Trigger | None,
    ) -> None:
        self._command_set, self._settings, self._desktop = command_set, settings, desktop
        self._layouts = Layouts(command_set, settings.click_by, trigger.label if trigger else None)
        looked_at = self._layouts.commands if command_set.by_gaze else ()
        self._flickering = [command_set.commands[command] for command in looked_at]
        self._flickering += [trigger.label] if trigger and trigger.flickers else []
        self._stood: tuple[Rect, dict[str, Rect]] | None = None
        self._p = np.eye(len(command_set.commands) + 1)[-1]
        self._click_nats = float(np.interp(settings.caution, (0, 1), _CLICK_NATS))
        self._click_nats /= command_set.sharpness
        self._select = SequentialTest(command_set.rest + 1, self._layouts.commands)
        self._select_released = True
        self._borrowed: int | None = None
        self._borrowed_at_s = 0.0
        self.start_from(pointer)

    def start_from(self, position: tuple[float, float]) -> None:
        """Stand here, unarmed."""
        self.position = position
        self._path: deque[tuple[float, tuple[float, float]]] = deque()
        self._last: int | None = None
        self._effort, self._gain = 0.0, 1.0
        self._moving_s = self._resting_s = self._turn_s = self._astray_s = 0.0

    @property
    def _is_armed(self) -> bool:
        return self.is_deliberate if self._layouts.dwells else self._effort >= _ARMING_SHARE

    @property
    def is_deliberate(self) -> bool:
        return self._effort >= _DELIBERATE_SHARE

    def offer(self, t: float) -> DirectionOffer:
        commands, select = self._command_set.commands, self._selecting()
        directions = {commands[c]: way for c, way in self._layouts.current.items() if c != select}
        label = self._layouts.trigger if select is None else commands[select]
        beacons = {k: rect for k, rect in self._beacons().items() if k in (*directions, label)}
        armed = self._is_armed or not self._layouts.dwells
        return DirectionOffer(t, directions, label, beacons=beacons, armed=bool(armed))

    def _beacons(self) -> dict[str, Rect]:
        if not self._flickering:
            return {}
        area = screen = screen_near(self._desktop.screens, *self.position)
        beacons = self._desktop.beacons(screen, self._settings, len(self._flickering))
        if self._settings.beacon_place == "pointer":
            side = 2 * beacons.pitch_px + beacons.framed_px
            x, y = (round(at / _RING_STEP_PX) * _RING_STEP_PX - side // 2 for at in self.position)
            area = shifted_into(Rect(x, y, side, side), screen)
        if self._stood is None or self._stood[0] != area:
            places = beacons.round_the_edge(
                len(self._flickering), self._settings.beacon_place, area
            )
            self._stood = area, dict(zip(self._flickering, places, strict=False))
        return self._stood[1]

    def update(self, evidence: Evidence, call: Call | None = None) -> bool:
        """Moves `position`. True for a click."""
        answer = self._believe(evidence)
        if answer == self._borrowed and evidence.t - self._borrowed_at_s < _READING_S:
            self._borrowed = None
        select, may_be_calling = self._selecting(), self._may_be_calling(evidence, answer, call)
        if may_be_calling:
            self._select.reset()
        clicked = evidence.trigger or (select is not None and self._selected(evidence, select))
        if not clicked and answer != select and self._is_moving(answer):
            self._move(evidence, answer)
        elif clicked or (self._rest(evidence, selecting=answer == select) and not may_be_calling):
            self.start_from(self.position)
            return True
        return False

    def _believe(self, evidence: Evidence) -> int:
        kept = np.exp(-_CHANGES_PER_S * evidence.elapsed_s)
        p = (kept * self._p + (1 - kept) / len(self._p)) * np.exp(
            self._command_set.sharpness * evidence.log_likelihood
        )
        self._p = p / p.sum()
        return int(self._p.argmax())

    def _may_be_calling(self, evidence: Evidence, answer: int, call: Call | None) -> bool:
        if call is None:
            return False
        is_resting = answer == self._command_set.rest
        is_astray = is_resting == call.shows_effort and (self._is_armed or not is_resting)
        self._astray_s += evidence.elapsed_s * (1.0 if is_astray else -_IN_STEP_SHARE)
        self._astray_s = min(max(self._astray_s, 0.0), _MOST_ASTRAY_S)
        return self._astray_s < _ASTRAY_S or call.is_suspected

    def _selecting(self) -> int | None:
        return self._layouts.select if self._borrowed is None else self._borrowed

    def _is_moving(self, answer: int) -> bool:
        movers = list(self._layouts.current)
        # A diagonal effort is shared between two commands.
        sharing = movers if self._layouts.graded else [answer]
        return answer in movers and bool(self._p[sharing].sum() >= _MOVING_P)

    def _selected(self, evidence: Evidence, select: int) -> bool:
        if not self._select_released:
            self._select_released = self._p[select] < 0.2
            return False
        share = self._select.update(evidence)[select] / self._click_nats
        if share < max(1 - self._effort, _SELECT_SHARE):
            return False
        self._select.reset()
        self._select_released, self._borrowed_at_s = False, -np.inf
        return True

    def _move(self, evidence: Evidence, answer: int) -> None:
        layout = self._layouts.current
        if self._last is not None and np.dot(layout[answer], layout[self._last]) < -0.9:
            self._gain = max(self._gain * _SLOWDOWN, _SLOWEST)
            if self._moving_s > 0.4:
                self._settle_back()
                self._layouts.turn()
        self._moving_s = self._moving_s + evidence.elapsed_s if answer == self._last else 0.0
        if self._moving_s > _REGAIN_AFTER_S:
            self._gain = min(self._gain + _REGAIN_PER_S * evidence.elapsed_s, 1.0)
        self._last, self._borrowed, self._resting_s, self._turn_s = answer, None, 0.0, 0.0
        effort = (
            float(evidence.log_likelihood[answer] - evidence.log_likelihood[-1]) / self._click_nats
        )
        effort += evidence.elapsed_s / _DELIBERATE_S
        self._effort = min(max(self._effort + effort, 0.0), 1.2)
        self._select.reset()
        self._path.append((evidence.t, self.position))
        while self._path and self._path[0][0] <= evidence.t - _BACK_S:
            self._path.popleft()
        reach_px = self._gain * self._settings.steer_speed_px_s * evidence.elapsed_s
        x, y = (self.position + reach_px * self._layouts.push(answer, evidence.velocity)).tolist()
        self.position = clamp(screen_near(self._desktop.screens, x, y), x, y)

    def _rest(self, evidence: Evidence, selecting: bool) -> bool:
        """True when a dwell is complete."""
        if not selecting:
            self._resting_s += evidence.elapsed_s
            self._turn_s += evidence.elapsed_s
        if self._last is not None and self._resting_s >= _STOP_S:
            self._stop(evidence.t)
        if self._turn_s >= _TURN_S + self._command_set.listening_s:
            if self._borrowed is None:
                self._layouts.turn()
                self._borrow(evidence.t)
            else:
                self._borrowed = None
            self._turn_s = 0.0
        if self._is_armed and self._layouts.dwells:
            return self._resting_s >= self._settings.dwell_s
        if not selecting:
            self._effort *= np.exp(-evidence.elapsed_s / _EFFORT_FADE_S)
        return False

    def _stop(self, t: float) -> None:
        self._borrow(t)
        self._settle_back()
        self._gain = max(self._gain * _STOP_SLOWDOWN, _SLOWEST)
        self._layouts.turn()
        self._last = None

    def _borrow(self, t: float) -> None:
        if self._layouts.borrows and self._is_armed:
            ranked = [c for c in self._command_set.ranked if c in self._layouts.commands]
            self._borrowed = next((c for c in ranked if c != self._last), ranked[0])
            self._borrowed_at_s = t

    def _settle_back(self) -> None:
        if self._path:
            self.position = self._path[0][1]
            self._path.clear()

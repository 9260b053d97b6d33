"""Waking: a short sequence of prompted commands, each in time, which rest does not produce.

A second sequence calls for help. It shares the first step, so only one beacon flickers in sleep.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import Beacons
from neuromouse.control.talk.presses import learn_from_press
from neuromouse.control.user import User, by_caution
from neuromouse.decoding.adaptation import Span
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import Choice, Rect, RegionOffer
from neuromouse.settings import Settings

_STEP_NATS = (5.5, 10.0)  # by caution
_SWITCH_QUIET_S = 1.5
# A stranger's alpha rhythm has passed four steps of free-running beacons, and three of a call.
_SURE_LOOKS = 5
_ANCHORS = {"left": (0, 0.5), "right": (1, 0.5), "top": (0.5, 0), "bottom": (0.5, 1)}


class Wake:
    """Two commands alternate, so no lasting rhythm can pass. A lone one alternates with rest."""

    def __init__(self, user: User, settings: Settings, beacons: Beacons, whole: Rect) -> None:
        self._user, self._whole = user, whole
        command_set = self._command_set = user.command_set
        best, second = [*command_set.ranked, command_set.rest][:2]
        count = 4 if command_set.fades else _SURE_LOOKS if command_set.errors_last else 3
        self._steps = ([best, second] * count)[:count]
        if command_set.rest == 1:
            self._steps = [best, second] * (1 if command_set.is_switch else 3) + [best]
        self._test = SequentialTest(command_set.rest + 1, [best, second, *command_set.ranked[2:8]])
        self._needed_nats = by_caution(settings.caution, _STEP_NATS) / command_set.sharpness
        self._patience_s = 2.0 + 3 * max(user.habits.typical_s, 1.0) + 4 * command_set.listening_s
        # The same beacon stands where the dock will be, so the eyes need not move between steps.
        self._beacon = beacons.anchored(_ANCHORS[settings.dock_edge])
        self._step, self._waited_s = 0, 0.0
        self._waking, self._waking_beacon = self._steps, self._beacon
        self._calling_beacon = self._beside(beacons, settings.dock_edge)
        # With a third beacon both ways are offered at once. Otherwise the call has the next turn.
        self._third = (
            command_set.ranked[2] if command_set.by_gaze and command_set.rest > 2 else None
        )
        self.is_calling = False
        self.spans: list[Span] = []
        """Of the steps so far. They were meant if all the steps follow."""

    @property
    def expected(self) -> Floats:
        return np.asarray(np.eye(self._command_set.rest + 1)[self._steps[self._step]])

    @property
    def is_done(self) -> bool:
        return self._step == len(self._steps)

    def offer(self, t: float) -> RegionOffer:
        command_set = self._command_set
        wanted = command_set.commands[self._steps[self._step] :][:1]
        beacons = dict.fromkeys(wanted if command_set.by_gaze else (), self._beacon)
        call = Choice("call", None, self._calling_beacon)
        if self.is_calling or not self._step:
            call = Choice("call", next(iter(wanted), None), self._beacon)
        elif self._step == 1 and self._third is not None:
            call = Choice("call", command_set.commands[self._third], self._calling_beacon)
            beacons[command_set.commands[self._third]] = call.rect
        return RegionOffer(
            t,
            {label: [self._whole] for label in wanted if not self.is_calling},
            kind="wake",
            progress=self._step / len(self._steps),
            beacons=beacons,
            call=None if command_set.fades else call,
        )

    def update(self, evidence: Evidence) -> None:
        self._waited_s += evidence.elapsed_s
        wanted = self._steps[self._step]
        if not self._command_set.is_switch:
            are_given = self._test.update(evidence) >= self._needed_nats
            third = self._third
            if self._step == 1 and third is not None and are_given[third] and not self.is_calling:
                self._call_by([third if step == wanted else step for step in self._steps])
                wanted = third
            given = are_given[wanted]
        elif wanted == 0:
            given = evidence.trigger
            if given and self._step:  # Zoom would take a late press for the next offer's answer
                learn_from_press(self._user.habits, self._waited_s)
        else:  # a key that is stuck, or a spasm, presses on through the quiet step
            given = self._waited_s >= _SWITCH_QUIET_S
            if evidence.trigger:
                self._waited_s = 0.0
        if given:
            self._note_span(wanted, evidence.t)
            self._user.answered(wanted, self._beacon if self._command_set.by_gaze else None)
            self._go_to(self._step + 1)
        elif (self._step or self.is_calling) and self._waited_s > self._patience_s:
            self.spans = []
            if self.is_calling or self._third is not None or self._command_set.fades:
                self._steps, self._beacon = self._waking, self._waking_beacon
                self.is_calling = False
            else:
                self._call_by(self._waking)
            self._go_to(0)

    def _call_by(self, steps: list[int]) -> None:
        if self._command_set.by_gaze and len(steps) < _SURE_LOOKS:
            steps = (steps[:2] * _SURE_LOOKS)[:_SURE_LOOKS]
        self._steps, self._beacon, self.is_calling = steps, self._calling_beacon, True

    def _beside(self, beacons: Beacons, edge: str) -> Rect:
        (x, y), apart = self._beacon.centre, 1.5 * beacons.pitch_px
        return beacons.at(x, y + apart) if edge in ("left", "right") else beacons.at(x + apart, y)

    def _note_span(self, wanted: int, t: float) -> None:
        """Nobody knows when the first step was begun, and rest is never learnt from."""
        command_set = self._command_set
        if self._step and wanted != command_set.rest:
            start_s = t - self._waited_s + self._user.habits.typical_s + command_set.window_s
            self.spans.append(Span(start_s, t, command_set.commands[wanted]))

    def _go_to(self, step: int) -> None:
        self._step, self._waited_s = step, 0.0
        self._test.reset()

"""Waking: a short sequence of prompted commands, each in time, which rest does not produce."""

from __future__ import annotations

import numpy as np

from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import Rect, RegionOffer

_STEP_NATS = (2.5, 4.5)  # by caution
_SWITCH_QUIET_S = 1.5


class Wake:
    """Two commands alternate, so no lasting rhythm can pass. A lone one alternates with rest."""

    def __init__(self, command_set: CommandSet, caution: float, area: Rect) -> None:
        self._command_set, self._area = command_set, area
        best, second = [*command_set.ranked(), len(command_set.commands)][:2]
        self._steps = [best, second, best, second]
        if len(command_set.commands) == 1:
            self._steps = [best, second] * (1 if command_set.is_switch else 3) + [best]
        self._test = SequentialTest(float(np.interp(caution, (0, 1), _STEP_NATS)))
        self._patience_s = 5.0 + 4 * command_set.listening_s()
        self._step, self._waited_s = 0, 0.0

    @property
    def is_done(self) -> bool:
        return self._step == len(self._steps)

    def offer(self, t: float) -> RegionOffer:
        wanted = self._command_set.commands[self._steps[self._step] :][:1]
        regions = {label: [self._area] for label in wanted}
        return RegionOffer(t, regions, kind="wake", progress=self._step / len(self._steps))

    def update(self, evidence: Evidence) -> None:
        self._waited_s += evidence.elapsed_s
        wanted = self._steps[self._step]
        if not self._command_set.is_switch:
            given = self._test.update(evidence, wanted)
        elif wanted == 0:
            given = evidence.trigger
        else:  # a key that is stuck, or a spasm, presses on through the quiet step
            given = self._waited_s >= _SWITCH_QUIET_S
            if evidence.trigger:
                self._waited_s = 0.0
        if given:
            self._go_to(self._step + 1)
        elif self._step and self._waited_s > self._patience_s:
            self._go_to(0)

    def _go_to(self, step: int) -> None:
        self._step, self._waited_s = step, 0.0
        self._test.reset()

"""From raw samples to a task's control signals, behind the same guard as the desktop's."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from calibration.tasks.scene import STILL, Control, Point
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Coached, Model, Reading
from neuromouse.decoding.guarded import GuardedDecoder
from neuromouse.decoding.kind import DOWN, UP, full_axes
from neuromouse.eeg.electrodes import list_names
from neuromouse.eeg.guard import SlidingWindow
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.registry import kind_named
from neuromouse.training.practice.stages import Stage

TICK_S = 0.05
_MUSCLE = "Muscle activity is holding the cursor still. Relax the face, jaw and neck."

Value = TypeVar("Value")


class TaskController:
    """Takes one tick of samples at a time. `control` stands until the decoder's next reading."""

    def __init__(self, model: Model, channels: Sequence[str], rate_hz: float, stage: Stage) -> None:
        """A decoder of one axis is turned, if need be, to move along the stage's."""
        self._model, self._command = model, stage.command
        self.kind = kind_named(model.kind)
        self.decoder = self.kind.start(
            replace(model, commands=self.kind.practised_commands(model)), rate_hz
        )
        self.coached = self.decoder if isinstance(self.decoder, Coached) else None
        self.guarded = GuardedDecoder(self.decoder, channels)
        self._ticks_per_hop = max(round(self.decoder.hop_s / TICK_S), 1)
        self._hop = SlidingWindow(self._ticks_per_hop * tick_samples(rate_hz))
        self._ticks = 0
        self._ways = self.kind.game_directions(self.decoder)
        self._axes = full_axes(self._ways)
        # A command with no opposite steers nothing, and must not be asked for in a game.
        self._ways = {k: way for k, way in self._ways.items() if any(way[a] for a in self._axes)}
        self._is_turned = self.decoder.axes == 1 and stage.axis not in (None, *self._axes)
        if stage.command:  # The papers' signals lie between two commands, and know nothing of rest.
            self._ways, self._is_turned, self.coached = {stage.command: UP, REST: DOWN}, False, None
        if self.kind.flickers and stage.make_task and len(self._axes) < 2:
            raise NeuroMouseError("This game needs four beacons: calibrate with more of them.")
        # In their own games the papers' decoders set their intercepts by the targets.
        self._recentres = not (self.coached and stage.make_task)
        self._clean_s = self.decoder.window_s
        self.hop_s = self._ticks_per_hop * TICK_S
        self.control = Control()
        self.is_held = True
        self.contact: Counter[str] = Counter()
        """How many of `ticks` each electrode was good in."""
        self.ticks = 0

    @property
    def directions(self) -> dict[str, Point]:
        return {label: self.turn(way) for label, way in self._ways.items()}

    @property
    def hold(self) -> str:
        """What the user should mend, or nothing."""
        fault, bad = self.guarded.fault, sorted(self.guarded.bad_electrodes)
        if fault is None:
            return ""
        if fault.reason == "muscle":
            return _MUSCLE
        return f"Poor contact at {list_names(bad)}. Press it down, or add gel."

    @property
    def is_clean(self) -> bool:
        """Whether all of the decoder's window is free of what the guard objected to."""
        return self._clean_s >= self.decoder.window_s

    def turn(self, pair: tuple[Value, Value]) -> tuple[Value, Value]:
        """Between the decoder's axes and the task's, either way."""
        return (pair[1], pair[0]) if self._is_turned else pair

    def snapshot(self) -> Model:
        return replace(self.decoder.snapshot(), commands=self._model.commands)

    def restart(self) -> None:
        self.guarded.restart()
        self._hop.restart()
        self._ticks, self.is_held, self.control = 0, True, Control()

    def push(self, tick_uv: Floats, end_s: float) -> Reading | None:
        """The guard sees every tick, and the decoder whole hops. Gives only a new reading.

        `end_s` is when the tick ends, in the beacons' time.
        """
        guarded = self.guarded
        guarded.watch(tick_uv)
        self.ticks += 1
        self.contact.update(guarded.electrodes.keys() - guarded.bad_electrodes)
        self._clean_s = self._clean_s + TICK_S if guarded.is_trusted else 0.0
        hop_uv = self._hop.push(tick_uv[guarded.rows])
        self._ticks += 1
        reading = None
        if hop_uv is not None and self._ticks % self._ticks_per_hop == 0:
            self.decoder.set_time(end_s - hop_uv.shape[1] / self.decoder.rate_hz)
            reading = self.decoder.push(hop_uv, trusted=guarded.is_trusted and self._recentres)
        if reading is not None:
            self.control = self._control_from(reading)
        self.is_held = not guarded.is_trusted or self.control.label is None
        return reading

    def _control_from(self, reading: Reading) -> Control:
        labels = self._model.labels
        label = labels[int(reading.p.argmax())]
        if self._command:
            scores = dict(zip(labels, reading.log_likelihood.tolist(), strict=True))
            return Control((0.0, math.tanh((scores[REST] - scores[self._command]) / 2)), 0.0, label)
        if self.coached:
            x, y, select = self.coached.drive.tolist()
            return Control(self.turn((x, y)), select, label)
        velocity = np.array(self._ways.get(label, STILL))
        if reading.velocity is not None:
            velocity = np.zeros(2)
            velocity[self._axes] = reading.velocity
        select = 0.0
        if self.kind.select_label in labels:
            select = float(reading.p[labels.index(self.kind.select_label)] - 0.5)
        return Control(self.turn((float(velocity[0]), float(velocity[1]))), select, label)


def tick_samples(rate_hz: float) -> int:
    return max(round(TICK_S * rate_hz), 1)

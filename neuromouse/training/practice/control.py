"""From raw samples to a task's control signals, behind the same guard as the desktop's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from calibration.tasks.scene import STILL, Control, Point
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Coached, Model, Reading
from neuromouse.eeg.electrodes import find_channels, list_names
from neuromouse.eeg.guard import Guard, SlidingWindow
from neuromouse.methods.beacons import preset
from neuromouse.methods.registry import start_decoder
from neuromouse.methods.rhythms.directions import SELECT, full_axes

TICK_S = 0.05

Value = TypeVar("Value")

_MUSCLE = "Muscle activity is holding the cursor still. Relax the face, jaw and neck."


class TaskController:
    """Takes one tick of samples at a time. `control` stands until the decoder's next reading."""

    def __init__(
        self, model: Model, channels: Sequence[str], rate_hz: float, axis: int | None
    ) -> None:
        """A decoder of one axis is turned, if need be, to move along `axis`."""
        self._model = model
        # Practice is how a command that the calibration dropped is won back.
        has_beacons_enough = model.method == "beacons" and len(model.commands) >= len(preset.WAYS)
        in_play = model.commands if has_beacons_enough else model.labels[1:]
        self.decoder = start_decoder(replace(model, commands=in_play), rate_hz)
        self.coached = self.decoder if isinstance(self.decoder, Coached) else None
        self._rows = find_channels(model.channels, channels)
        self._guard = Guard(model.channels, rate_hz, model.baseline)
        self._ticks_per_hop = max(round(self.decoder.hop_s / TICK_S), 1)
        self._filler = SlidingWindow(self._ticks_per_hop * tick_samples(rate_hz))
        self._ticks = 0
        self._ways = self.decoder.directions()
        if model.method == "beacons":
            ordered = [label for label in model.labels if label in in_play]
            self._ways = dict(zip(ordered, preset.WAYS, strict=False))
        self._axes = full_axes(self._ways)
        # A command with no opposite steers nothing, and must not be asked for in a game.
        self._ways = {k: way for k, way in self._ways.items() if any(way[a] for a in self._axes)}
        self._is_turned = self.decoder.axes == 1 and axis is not None and self._axes != [axis]
        self.bad_electrodes: frozenset[str] = frozenset()
        self._can_spare_bad = True
        self._clean_s = self.decoder.window_s
        self.hop_s = self._ticks_per_hop * TICK_S
        self.control = Control()
        self.hold = ""
        self.is_held = True
        self.contact: Counter[str] = Counter()
        """How many of `ticks` each electrode was good in."""
        self.ticks = 0

    @property
    def directions(self) -> dict[str, Point]:
        return {label: self.turn(way) for label, way in self._ways.items()}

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
        self._guard.restart()
        self._filler.restart()
        self.decoder.restart()
        self._ticks, self.is_held, self.control = 0, True, Control()

    def push(self, tick_uv: Floats) -> Reading | None:
        """Gives a reading only when there is a new one."""
        is_doubtful = self._watch(tick_uv[self._rows])
        self._clean_s = 0.0 if is_doubtful else self._clean_s + TICK_S
        hop_uv = self._filler.push(tick_uv[self._rows])
        self._ticks += 1
        reading = None
        if hop_uv is not None and self._ticks % self._ticks_per_hop == 0:
            reading = self.decoder.push(hop_uv, trusted=not is_doubtful)
        if reading is not None:
            self.control = self._control_from(reading)
        self.is_held = is_doubtful or self.control.label is None
        return reading

    def _watch(self, tick_uv: Floats) -> bool:
        health = self._guard.push(tick_uv)
        bad = frozenset(name for name, quality in health.electrodes.items() if quality != "good")
        self.ticks += 1
        self.contact.update(name for name in health.electrodes if name not in bad)
        if bad != self.bad_electrodes:
            self.bad_electrodes, self._can_spare_bad = bad, self.decoder.do_without(bad)
        self.hold = _MUSCLE if health.muscle else ""
        if not self._can_spare_bad:
            self.hold = f"Poor contact at {list_names(sorted(bad))}. Press it down, or add gel."
        return bool(self.hold) or health.suspect

    def _control_from(self, reading: Reading) -> Control:
        labels = self._model.labels
        label = labels[int(reading.p.argmax())]
        if self.coached:
            x, y, select = self.coached.drive.tolist()
            return Control(self.turn((x, y)), select, label)
        velocity = np.array(self._ways.get(label, STILL))
        if reading.velocity is not None:
            velocity = np.zeros(2)
            velocity[self._axes] = reading.velocity
        select = float(reading.p[labels.index(SELECT)] - 0.5) if SELECT in labels else 0.0
        return Control(self.turn((float(velocity[0]), float(velocity[1]))), select, label)


def tick_samples(rate_hz: float) -> int:
    return max(round(TICK_S * rate_hz), 1)

"""The engine's inputs: the decoders, the gesture or switch that clicks, and learning in use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.habits import TYPICAL_S
from neuromouse.control.steer import Trigger
from neuromouse.control.user import User
from neuromouse.decoding.adaptation import Adaptation, Span
from neuromouse.decoding.commands import SWITCH, CommandSet, Evidence
from neuromouse.decoding.decoder import Model, Reading
from neuromouse.decoding.guarded import Fault, GuardedDecoder
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.eeg.electrodes import find_channels
from neuromouse.eeg.gestures import GestureDetector, gesture_channels
from neuromouse.eeg.wiring import WiringCheck
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST, Adapted, Belief, Contact, Event
from neuromouse.methods.registry import kind_named, pointing_method, start_decoder
from neuromouse.settings import Settings

_SWITCH_HOP_S = 0.05
_PRESS_NATS, _PRESSES_PER_S = 25.0, 4.0  # a press is certain, and comes soon once it is meant
# A second decoder clicks with no other guard, so it must be very sure.
_CLICK_NATS, _RELEASE_NATS = 18.0, 2.0


class Inputs:
    def __init__(
        self,
        models: Mapping[str, Model],
        calibrated: Mapping[str, Model],
        settings: Settings,
        channels: Sequence[str],
        rate_hz: float,
        learn: bool,
    ) -> None:
        self._models, self._calibrated = dict(models), calibrated
        self._channels, self._rate_hz, self.may_learn = channels, rate_hz, learn
        self._chosen: tuple[str, str] | None = None
        self._pointer: GuardedDecoder | None = None
        self.method: str
        self._pressed = False
        self._asked: Floats | None = None
        self._wiring: WiringCheck | None = None
        self._electrodes: dict[str, str] = {}
        self.choose(settings)

    def choose(self, settings: Settings) -> None:
        """Set up what points and what clicks. If that fails, nothing has changed."""
        self.learns = self.may_learn and settings.learn
        if self._chosen == (settings.point_by, settings.click_by):
            return
        method, click_by = (
            pointing_method(settings, self._models, self._can_serve),
            settings.click_by,
        )
        if method is None:
            raise NeuroMouseError("Nothing is calibrated to point with: calibrate first.")
        second = click_by in self._models and click_by != method and method != SWITCH
        if self._pointer:
            self._models[self.method] = self.snapshot(self.method)
        clicker = _Clicker(self._start(click_by)) if second else None
        if not self._chosen or method != self.method:
            self._point_by(method)
        self._gesture = self._gesture_detector(click_by, method) if self._pointer else None
        self._chosen, self._clicker = (settings.point_by, click_by), clicker
        self.trigger: Trigger | None = None
        if clicker:
            self.trigger = clicker.trigger
        elif self._gesture or (self._pointer and click_by == SWITCH):
            self.trigger = Trigger(click_by)

    @property
    def command_set(self) -> CommandSet:
        return self.user.command_set

    @property
    def kind(self) -> str:
        return self._pointer.decoder.model.kind if self._pointer else ""

    @property
    def fault(self) -> Fault | None:
        return next((one.fault for one in self._decoders() if one.fault), None)

    @property
    def swapped_leads(self) -> tuple[str, ...]:
        return self._wiring.swapped if self._wiring else ()

    def update(self, t: float, block_uv: Floats) -> tuple[Evidence | None, list[Event]]:
        elapsed_s = block_uv.shape[1] / self._rate_hz
        pressed, self._pressed = self._pressed, False
        if self._pointer is None:
            heard = (0.0, -_PRESS_NATS) if pressed else (-_PRESSES_PER_S * elapsed_s, 0.0)
            return Evidence(t, elapsed_s, np.array(heard), trigger=pressed), []
        for guarded in self._decoders():
            guarded.decoder.set_time(t - elapsed_s)
        trigger, gesturing = pressed and self.trigger == Trigger(SWITCH), False
        if self._gesture:
            trigger = self._gesture.push(block_uv)
            gesturing = self._gesture.active
        reading = self._pointer.push(block_uv, excused=gesturing)
        if self._clicker:
            trigger = self._clicker.update(t, block_uv, elapsed_s)
        if self._wiring and not (self.fault or self._pointer.bad_electrodes):
            self._wiring.push(block_uv)
        events = self._contact(t)
        if reading is None:
            return None, events
        events += [Belief(t, self._belief(reading)), *self._learn(t, reading)]
        evidence = self.command_set.weigh(reading.log_likelihood, elapsed_s)
        if is_doubtful := self._pointer.is_doubtful:
            evidence = self.command_set.weigh_as_rest(elapsed_s)
        return Evidence(t, elapsed_s, evidence, reading.velocity, trigger, is_doubtful), events

    def expect(self, expected: Floats) -> None:
        """It is over answers. Only efforts that fade are asked for in turns, and can use that."""
        if self._pointer and self.may_learn and self.command_set.fades:
            self._asked = np.zeros(len(self._pointer.decoder.model.labels))
            self._asked[list(self.command_set.columns)] = expected
            self._pointer.decoder.expect(self._asked)

    def press_switch(self) -> None:
        self._pressed = True

    def restart(self) -> None:
        for part in (*self._decoders(), self._gesture):
            if part:
                part.restart()

    def learn_from(self, spans: Sequence[Span]) -> None:
        """Stretches of time whose labels waking or a Zoom has revealed."""
        if self.learns and self._pointer:
            self._spans += spans

    def snapshot(self, method: str) -> Model:
        if method != self.method or self._pointer is None:
            return self._models[method]
        model = self._pointer.decoder.snapshot()
        reaction_s = np.array(self.user.habits.typical_s)
        return replace(model, weights={**model.weights, "reaction_s": reaction_s})

    def _point_by(self, method: str) -> None:
        self._pointer = pointer = None if method == SWITCH else self._start(method)
        self.method = method
        self._spans: list[Span] = []
        self._asked = self._wiring = None
        if pointer is None:
            self.user = User(CommandSet.of_switch())
            self.hop_samples = int(_SWITCH_HOP_S * self._rate_hz)
            return
        decoder, model = pointer.decoder, pointer.decoder.model
        if usual := kind_named(model.kind).usual_scalp(model):
            rows = find_channels(usual.channels, self._channels)
            self._wiring = WiringCheck(usual, rows, self._rate_hz)
        command_set = CommandSet.of(model, kind_named(model.kind), decoder)
        self.user = User(command_set, float(model.weights.get("reaction_s", TYPICAL_S)))
        self.hop_samples = int(decoder.hop_s * self._rate_hz)
        earlier = dict.fromkeys([model, self._calibrated.get(method, model)])
        self._adaptation = Adaptation([start_decoder(one, self._rate_hz) for one in earlier])

    def _learn(self, t: float, reading: Reading) -> list[Event]:
        if not self.learns or self._pointer is None or self.fault:
            return []
        adaptation, decoder, change = self._adaptation, self._pointer.decoder, None
        if reading.features is not None and not self._pointer.is_doubtful:
            adaptation.remember(t, reading.features)
            if self._asked is not None:
                change = adaptation.compare(decoder, t, reading.features, self._asked)
        if not change and self._spans and t >= self._spans[-1].end_s:
            spans, self._spans = self._spans, []
            change = adaptation.teach(decoder, spans)
        if change == "rolled_back":
            self._pointer.use(start_decoder(adaptation.earlier, self._rate_hz))
        return [Adapted(t, self.method, change)] if change else []

    def _belief(self, reading: Reading) -> dict[str, float]:
        belief = dict(zip(self._models[self.method].labels, reading.p.tolist(), strict=True))
        return self._clicker.merge(belief) if self._clicker else belief

    def _contact(self, t: float) -> list[Event]:
        now = {name: state for one in self._decoders() for name, state in one.electrodes.items()}
        if now == self._electrodes:
            return []
        self._electrodes = now
        return [Contact(t, dict(now))]

    def _decoders(self) -> list[GuardedDecoder]:
        return [one for one in (self._pointer, self._clicker and self._clicker.guarded) if one]

    def _start(self, method: str) -> GuardedDecoder:
        return GuardedDecoder(start_decoder(self._models[method], self._rate_hz), self._channels)

    def _can_serve(self, method: str) -> bool:
        with suppress(NeuroMouseError):
            find_channels(self._models[method].channels, self._channels)
            return True
        return False

    def _gesture_detector(self, kind: str, method: str) -> GestureDetector | None:
        """None too if this headset cannot see the gesture. Commands click then."""
        for gesture in ("blink", "jaw"):
            if gesture == kind and gesture_channels(gesture, self._channels):
                baseline = self._models[method].baseline
                return GestureDetector(gesture, self._channels, self._rate_hz, baseline)
        return None


class _Clicker:
    """A second decoder, whose one command clicks once each time that it is given."""

    def __init__(self, guarded: GuardedDecoder) -> None:
        self.guarded, model = guarded, guarded.decoder.model
        kind = kind_named(model.kind)
        label = kind.select_label if kind.select_label in model.commands else None
        self.trigger = Trigger(label or model.commands[0], kind.flickers)
        self._command_set = CommandSet.of(model, kind, guarded.decoder, [self.trigger.label])
        guarded.decoder.expect(np.array([label == REST for label in model.labels], dtype=float))
        self._test = SequentialTest(2)
        self._is_held = False
        self._p: dict[str, float] = {}

    def update(self, t: float, block_uv: Floats, elapsed_s: float) -> bool:
        if (reading := self.guarded.push(block_uv)) is None:
            return False
        self._p = dict(zip(self.guarded.decoder.model.labels, reading.p.tolist(), strict=True))
        heard = self._command_set.weigh(reading.log_likelihood, elapsed_s)
        if not self.guarded.is_trusted:
            heard = self._command_set.weigh_as_rest(elapsed_s)
        evidence = Evidence(t, elapsed_s, heard)
        lead = self._command_set.sharpness * self._test.update(evidence)[int(self._is_held)]
        if lead < (_RELEASE_NATS if self._is_held else _CLICK_NATS):
            return False
        self._test.reset()
        self._is_held = not self._is_held
        return self._is_held

    def merge(self, pointing: dict[str, float]) -> dict[str, float]:
        """One belief over both decoders' labels: ours share out what the other takes for rest."""
        return pointing | {label: pointing[REST] * p for label, p in self._p.items()}

"""A controller fed with clean evidence, so that tests of what the keys do need no decoder."""

import numpy as np

from neuromouse import events as ev
from neuromouse.control.controller import Controller
from neuromouse.control.desktop import Desktop
from neuromouse.control.keyboard import Keyboard
from neuromouse.control.mouse import Mouse
from neuromouse.control.user import User
from neuromouse.control.zoom import Zoom
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.language.prediction import Predictor
from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.settings import Settings
from neuromouse.simulation.user import SCREEN

HOP_S = 0.25


class Typist:
    def __init__(self, count=12, screen=SCREEN, by_gaze=True, own=None, **settings):
        imagined = ("imagery/left", "imagery/right", "imagery/feet")[:count]
        self.commands, self.screen = tuple(coded_labels(count)) if by_gaze else imagined, screen
        confusion = 0.95 * np.eye(count + 1) + 0.05 / (count + 1)
        columns = tuple(range(count + 1))
        command_set = CommandSet(self.commands, confusion, 0.5, 0.0, columns, {}, by_gaze, False)
        settings, mouse = Settings(**settings), Mouse((screen.width // 2, screen.height // 2))
        self.keyboard = Keyboard(Predictor(settings.language, own), mouse, settings.learn_words)
        parts = (User(command_set), settings, Desktop([screen]), mouse, self.keyboard)
        self.controller = Controller(*parts, trigger=None, learns=False)
        self.t, self.events, self.offers, self.last_beacon = 0.0, [], [], None

    @property
    def offer(self):
        return self.controller.offer(self.t)

    @property
    def choices(self):
        return {choice.name: choice for choice in self.offer.choices}

    @property
    def text(self):
        """What a program has received."""
        text = ""
        for key in [event.key for event in self.of(ev.Key) if event.is_sent]:
            text = text[:-1] if key == "backspace" else text + {"space": " "}.get(key, key)
        return text

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def give(self, label, seconds=HOP_S):
        answer = self.commands.index(label) if label else -1
        nats = np.where(np.eye(len(self.commands) + 1)[answer], 0.0, -5.0)
        for _ in range(round(seconds / HOP_S)):
            self.t += HOP_S
            self.events += self.controller.update(Evidence(self.t, HOP_S, nats))[0]

    def stare(self, place, seconds):
        for _ in range(round(seconds / HOP_S)):
            beacons = self.offer.beacons.items()
            self.give(next((label for label, rect in beacons if rect.holds(*place)), None))

    def answer(self, name):
        """Read the offer, and give one answer towards this choice."""
        self.give(None, 0.75 * bool(self.offer.beacons))
        label, before = self.choices[name].label, len(self.events)
        self.offers.append(self.offer)
        self.last_beacon = self.offer.beacons.get(label)
        for _ in range(40):
            self.give(label)
            if len(self.events) > before:
                return
        raise AssertionError(f"The answer for {name} was not heard.")

    def choose(self, *names):
        """Returns how many answers that took."""
        before = len(self.offers)
        for name in names:
            task = self.controller._task
            while self.controller._task is task or self._is_making_sure_at_dock:
                assert len(self.offers) < before + 20 * len(names), f"{name} was never chosen."
                task = self.controller._task
                self.answer(name)
        return len(self.offers) - before

    @property
    def _is_making_sure_at_dock(self):
        return self.offer.kind == "reading" and isinstance(self.controller._task, Zoom)

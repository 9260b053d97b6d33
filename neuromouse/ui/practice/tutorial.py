"""The Zoom tutorial: the real engine and overlay, on a screen where no click can do harm."""

from __future__ import annotations

import statistics
import time
from collections.abc import Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from neuromouse.control.dock import POINT, UNFOLD
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.link import Clock
from neuromouse.events import Event, RegionOffer, State
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker, pointing_method
from neuromouse.settings import Settings
from neuromouse.training.practice.tutorial import Pace, ZoomTargets
from neuromouse.training.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.training.wizard.wording import duration, instruction
from neuromouse.ui.cue_screen import draw_progress
from neuromouse.ui.overlay.words import entry_name
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.stage import Stage
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_GUIDED_TARGETS = 2


class ZoomTutorial(Exercise):
    def __init__(
        self,
        name: str,
        models: Mapping[str, Model],
        settings: Settings,
        source: Source,
        *,
        hands_free: bool,
        clock: Clock | None = None,
    ) -> None:
        self._method = pointing_method(settings, models) or "switch"
        self.pace = Pace.of(models.get(self._method), settings)
        self._flickers = may_flicker(self._method)
        how = tr("Give the command of the part that holds the bullseye.")
        if self._flickers:
            how = tr("Look at the beacon in the part that holds the bullseye.")
        elif self._method == "switch":
            how = tr("Press the switch when the marked part holds the bullseye.")
        words = tr(
            "Choose Point, in the dock at the edge. The screen is then split into parts. {how} "
            "That part is magnified and split again, until NeuroMouse clicks the target. "
            "A mistake only costs time: just keep going."
        )
        super().__init__(
            tr("Learn to Zoom"),
            words.format(how=how),
            settings,
            flickers=self._flickers,
            hands_free=hands_free,
        )
        self.targets: ZoomTargets | None = None
        self._name, self._source = name, source
        self._stage = Stage(self, models, settings, source, "zoom", clock=clock)
        self._stage.event_seen.connect(self._see)
        self._stage.failed.connect(self._fail)
        self._offer: RegionOffer | None = None
        self._state = "awake"
        self._is_held = self._is_over = False
        self._waited_s, self._followed_at_s = 0.0, 0.0

    def begin(self) -> None:
        self.targets = ZoomTargets(self.width(), self.height(), self.pace.targets)
        self._followed_at_s = time.monotonic()
        self._stage.start()
        self._next_target()

    def follow(self) -> bool:
        assert self.targets is not None
        is_held, now_s = self.hold_for_caregiver(), time.monotonic()
        if not is_held:
            self.hold()
        if is_held != self._is_held and self._stage.running:
            self._is_held = is_held
            self.update()
            self._stage.running.loop.ask(
                lambda loop: loop.hold("caregiver") if is_held else loop.let_go("caregiver")
            )
        is_moving = not is_held and self._state == "awake"
        self._waited_s += (now_s - self._followed_at_s) * is_moving
        self._followed_at_s = now_s
        if self._waited_s > self.pace.patience_s:
            self.targets.time_out(self._waited_s)
            self._next_target()
        if self.targets.target is None or self._state == "asleep":
            self._finish(self.targets)
        return is_moving

    def let_go(self) -> None:
        if self.targets and not self._is_over:
            self._finish(self.targets)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.targets is None or self.targets.target is None or self._is_over or self._is_held:
            return
        theme, box, done = colours(), QRectF(*self.targets.target), len(self.targets.trials)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme.text, 3))
            painter.setBrush(QColor(theme.surface))
            painter.drawRoundedRect(box, 8, 8)
            painter.setPen(Qt.PenStyle.NoPen)
            for share, colour in ((0.36, theme.text), (0.24, theme.surface), (0.12, theme.text)):
                painter.setBrush(QColor(colour))
                painter.drawEllipse(box.center(), *[box.width() * share] * 2)
            count = tr("Target {number} of {count}").format(
                number=done + 1, count=self.pace.targets
            )
            draw_progress(painter, QRectF(self.margin_row()), done / self.pace.targets, count)

    def _guidance(self, targets: ZoomTargets) -> str:
        offer, answer = self._offer, targets.answer
        if offer is None or len(targets.trials) >= _GUIDED_TARGETS:
            return ""
        card = next((c for c in offer.choices if c.name in (POINT, UNFOLD)), None)
        if offer.kind == "reading" and card is not None:
            answer = card.label
        elif offer.kind == "zoom":
            card = next((c for c in offer.choices if c.label == answer), None)
        if answer is None:
            return ""
        if self._method == "switch":
            return tr("Press the switch now")
        if not self._flickers:
            return instruction(answer)
        if card is not None:
            return tr("Look at the beacon marked {entry}").format(entry=entry_name(card.name))
        return tr("Look at the beacon in the part that holds the bullseye")

    def _see(self, event: Event) -> None:
        if self.targets is None or self._is_over:
            return
        if isinstance(event, State):
            self._state = event.state
        before = self.targets.target
        self.targets.see(event)
        if self.targets.target != before:
            self._next_target()
        if isinstance(event, RegionOffer):
            self._offer = event
            self._stage.say(self._guidance(self.targets))

    def _next_target(self) -> None:
        self._waited_s = 0.0
        if self.targets and self.targets.target and (user := getattr(self._source, "user", None)):
            user.want(self.targets.target)
        self.update()
        self._stage.show_change()

    def _fail(self, reason: str) -> None:
        self.conclude(tr("The tutorial could not go on"), reason)

    def _finish(self, targets: ZoomTargets) -> None:
        self._is_over = True
        self._stage.stop()
        heading = tr("{hits} of {count} targets hit")
        heading = heading.format(hits=len(targets.hits), count=len(targets.trials))
        message = tr("Check the contact and try again. If it is no better, calibrate again.")
        if not targets.trials:
            heading, message = tr("The tutorial was stopped"), tr("It can be started again.")
        elif 2 * len(targets.hits) > len(targets.trials):
            typical = duration(statistics.median(trial.time_s for trial in targets.hits))
            message = tr("A click took about {time}. It works just the same in any program.")
            message = message.format(time=typical)
        try:
            is_simulated = self._method != "switch" and not self._source.is_live
            targets.keep(self._name, self._method, simulated=is_simulated)
        except EXPECTED_ERRORS as error:
            message += "\n\n" + explain(error)
        self.conclude(heading, message)

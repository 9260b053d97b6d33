"""The Zoom tutorial: the real engine and overlay, on a screen where no click can do harm."""

from __future__ import annotations

import statistics
import time
from collections.abc import Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.link import Clock
from neuromouse.events import Connected, Event, State
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker, pointing_method
from neuromouse.settings import Settings
from neuromouse.training.practice.games import SIZES, ZoomTargets
from neuromouse.training.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.training.wizard.wording import duration, instruction
from neuromouse.ui.cue_screen import draw_progress, draw_words
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.stage import Stage
from neuromouse.ui.symbols import symbol_name
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

TARGET_PATIENCE_S = 120.0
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
        self._flickers = may_flicker(self._method)
        how = tr("Find the part that holds the bullseye, and give its command.")
        if self._flickers:
            how = tr(
                "Find the part that holds the bullseye, and look at the beacon with its symbol."
            )
        elif self._method == "switch":
            how = tr("Press the switch when the marked part holds the bullseye.")
        words = tr(
            "The screen is split into coloured parts. {how} The parts then shrink around the "
            "target until NeuroMouse clicks it. A mistake only costs time: just keep going."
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
        self._commands: tuple[str, ...] = ()
        self._state = "awake"
        self._is_held = self._is_over = False
        self._waited_s, self._followed_at_s = 0.0, 0.0

    def begin(self) -> None:
        self.targets = ZoomTargets(self.width(), self.height())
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
        if self._waited_s > TARGET_PATIENCE_S:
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
            count = tr("Target {number} of {count}").format(number=done + 1, count=len(SIZES))
            draw_progress(painter, QRectF(self.margin_row()), done / len(SIZES), count)
            if done < _GUIDED_TARGETS:
                words = QRectF(box.center().x() - 220, box.bottom() + 8, 440, 70)
                draw_words(painter, words, self._guidance(self.targets.answer), 21)

    def _guidance(self, answer: str | None) -> str:
        if answer is None:
            return ""
        if self._method == "switch":
            return tr("Press the switch now")
        if not self._flickers:
            return instruction(answer)
        return tr("Look at the beacon with the {symbol}").format(
            symbol=symbol_name(self._commands.index(answer))
        )

    def _see(self, event: Event) -> None:
        if self.targets is None or self._is_over:
            return
        if isinstance(event, Connected):
            self._commands = event.commands
        elif isinstance(event, State):
            self._state = event.state
        before = self.targets.target, self.targets.answer
        self.targets.see(event)
        if self.targets.target != before[0]:
            self._next_target()
        elif self.targets.answer != before[1]:
            self.update()

    def _next_target(self) -> None:
        self._waited_s = 0.0
        if self.targets and self.targets.target and (user := getattr(self._source, "user", None)):
            user.want(self.targets.target)
        self.update()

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

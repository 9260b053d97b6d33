"""The standard pointing test on the whole screen: it explains, runs, shows and keeps the result."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from calibration.pointing_test import FIELD_SHARE, PARTS, PointingTest, Target, expected_length_s
from neuromouse.events import Belief, Event, SettingChanged, State
from neuromouse.history import tiles, wording
from neuromouse.history.reading import POINTING_TEST, day_of
from neuromouse.history.trends import conditions_of
from neuromouse.language.translation import tr
from neuromouse.live.plan import Plan, Request, make_plan
from neuromouse.methods.registry import may_flicker
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.storage.home import open_store
from neuromouse.training.pointing_test import PointingRun, forecast_click_s
from neuromouse.ui.fields import bullets, progress_bar
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.stage import Stage
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import (
    Notice,
    Part,
    button,
    card,
    column,
    holder,
    label,
    pen,
    row,
    scrolling,
)
from profiles.errors import StoreError
from profiles.records import Run

_MARGIN_PX = 20

# The user has no mouse while this window is open, so it never waits long for someone to close it.
_UNATTENDED_MS = 180_000
_LOOK_AT_THE_CLOCK_MS = 500


__all__ = ["PointingTestWindow"]


class Field(QWidget):
    def __init__(self, on_stop: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(tr("The targets of the pointing test"))
        self._test: PointingTest | None = None
        self._part = label("", "strong")
        self._progress = progress_bar(tr("Progress of the test"))
        self.stop_button = button(tr("Stop"), on_stop)
        self.stop_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a switch may send Space or Enter
        instruction = label(tr("Click the filled target."), "muted")
        self._aside = holder(column(self._part, instruction, self._progress, self.stop_button))
        self._aside.setParent(self)

    def show_test(self, test: PointingTest) -> None:
        self._test = test
        if test.part is not None:
            text = tr("Part {number} of {count}")
            self._part.setText(text.format(number=PARTS.index(test.part) + 1, count=len(PARTS)))
        self._progress.setValue(round(1000 * test.progress))
        self._place_aside()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_aside()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._test is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for target in self._test.targets():
                _draw(painter, target, is_cued=target == self._test.target)

    def _place_aside(self) -> None:
        """Beside the targets, above the middle of the edge, where Steer has a beacon."""
        room = round(self.width() - FIELD_SHARE * min(self.width(), self.height())) // 2
        width = min(max(room - 2 * _MARGIN_PX, 90), 220)
        height = self._aside.heightForWidth(width)
        self._aside.setGeometry(_MARGIN_PX, round(0.29 * self.height() - height / 2), width, height)


def _draw(painter: QPainter, target: Target, *, is_cued: bool) -> None:
    theme = colours()
    centre, half = QPointF(*target.centre), target.width / 2
    painter.setPen(pen(theme.outline, 1))
    painter.setBrush(QColor(theme.text if is_cued else theme.surface))
    if target.is_round:
        painter.drawEllipse(centre, half, half)
    else:
        painter.drawRect(QRectF(centre.x() - half, centre.y() - half, 2 * half, 2 * half))
    if is_cued:
        painter.setPen(pen(theme.surface, 2))
        for arm in (QPointF(min(half / 2, 14), 0), QPointF(0, min(half / 2, 14))):
            painter.drawLine(centre - arm, centre + arm)


class PointingTestWindow(QWidget):
    """It opens the profile's own headset, unless it is given a plan with another."""

    closed = Signal()

    def __init__(self, name: str, plan: Plan | None = None) -> None:
        super().__init__()
        self.setWindowTitle(tr("NeuroMouse pointing test"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setGeometry(self.screen().geometry())
        self.setWindowState(Qt.WindowState.WindowFullScreen)
        self._name, self._plan = name, plan or make_plan(name, Request())
        self.run: PointingRun | None = None
        self._stage: Stage | None = None
        self._trials_shown = -1
        settings = self._plan.settings
        # Talk has no pointer of its own, and lends Zoom.
        self._settings = replace(settings, mode="zoom") if settings.mode == "talk" else settings
        self._forecast_s = forecast_click_s(self._plan.models, settings)
        self._method, self._kind, self._mode = "", "", self._settings.mode
        flickers = any(map(may_flicker, self._plan.models))
        self._resumes_flicker = flickers and flicker_switch.is_stopped
        self.field = Field(self._finish)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.field)
        self._unattended = QTimer(self, singleShot=True, interval=_UNATTENDED_MS)
        self._unattended.timeout.connect(self.close)
        self._clock = QTimer(self, interval=_LOOK_AT_THE_CLOCK_MS)
        self._clock.timeout.connect(self._pass_time)
        self._introduce()

    def start(self) -> None:
        if self._resumes_flicker:
            flicker_switch.resume()
        self._unattended.stop()
        self._pages.setCurrentWidget(self.field)
        self.field.resize(self.size())
        self.run = PointingRun(self.width(), self.height(), forecast_s=self._forecast_s)
        self._trials_shown = -1
        self._stage = Stage(self.field, self._plan.models, self._settings, self._plan.source)
        self._stage.event_seen.connect(self._see)
        self._stage.failed.connect(self._finish)
        self._stage.start()
        self._clock.start()
        self._show_next_target()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._finish() if self._stage else self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._finish()
        self.closed.emit()

    def _introduce(self) -> None:
        length = tr(
            "It should take about {minutes} minutes: a grid of squares, then two rings of circles. "
            "The rings are left out if the grid takes over ten minutes."
        )
        steps = [
            length.format(minutes=math.ceil(expected_length_s(self._forecast_s) / 60)),
            tr("Say: “Click the filled target, as quickly as you can without missing it.”"),
            tr("In Zoom, each click begins with Point, in the dock at the edge of the screen."),
            tr("Each target gets one click. None of them reaches another program."),
            tr("To compare visits, use the same screen, distance and mode, and do not help."),
        ]
        start = tr("Resume the flicker and start") if self._resumes_flicker else tr("Start")
        self.start_button = button(start, self.start, "primary")
        mode = self._settings.mode.capitalize()
        conditions = tr("{name}, pointing in {mode}.").format(name=self._name, mode=mode)
        self._show_page(
            label(tr("The standard pointing test"), "title"),
            label(conditions, "muted"),
            bullets(steps),
            row(self.start_button, button(tr("Cancel"), self.close), None),
        )
        self.start_button.setFocus()

    def _show_page(self, *parts: Part) -> None:
        middle = holder(column(None, *parts, None, spacing=18))
        middle.setMaximumWidth(760)
        centred = row(None, middle, None)
        centred.setStretch(1, 100)
        centred.setContentsMargins(16, 16, 16, 16)
        self._pages.setCurrentIndex(self._pages.addWidget(scrolling(holder(centred))))
        self._unattended.start()

    def _pass_time(self) -> None:
        """Someone who gives no command causes no event, yet their target must time out."""
        running = self._stage and self._stage.running
        if running and (engine := running.loop.engine):
            # Asked on the loop's thread, so that it arrives after any click made before it.
            running.loop.ask(lambda _: running.event_seen.emit(Belief(engine.t, {})))

    def _see(self, event: Event) -> None:
        if self._stage and self._stage.running and self.run:
            if isinstance(event, State):
                loop = self._stage.running.loop
                self._method, self._kind = loop.method, loop.engine.kind if loop.engine else ""
            elif isinstance(event, SettingChanged) and event.name == "mode":
                self._mode = "both modes"  # so that it is compared with neither
            self.run.see(event)
            self._finish() if self.run.is_finished else self._show_next_target()

    def _show_next_target(self) -> None:
        assert self.run and self._stage
        if self._trials_shown == len(self.run.test.attempts):
            return
        self._trials_shown = len(self.run.test.attempts)
        self.field.show_test(self.run.test)
        self._stage.show_change()
        source, goal = self._plan.source, self.run.goal
        if isinstance(source, SimulatedSource) and self._stage.running and goal:
            self._stage.running.loop.ask(lambda _: source.user.want(goal))

    def _finish(self, problem: str = "") -> None:
        stage, self._stage = self._stage, None
        if stage is None or self.run is None:
            return
        self._clock.stop()
        stage.stop()
        earlier = None
        try:
            earlier = self._save(self.run)
        except StoreError as error:
            problem = tr("The result could not be saved. {error}").format(error=error)
        self.close_button = button(tr("Close"), self.close, "primary")
        self._show_page(
            *_result(self.run.as_record(), earlier),
            Notice(problem, "bad"),
            row(self.close_button, None),
        )
        self.close_button.setFocus()

    def _save(self, run: PointingRun) -> Run | None:
        """Returns the last whole test under the same conditions."""
        mode, simulated = self._mode, self._plan.is_simulated
        with open_store() as store, store.atomic():
            profile = store.profile(self._name)
            run.save(profile, method=self._method, kind=self._kind, mode=mode, simulated=simulated)
            tests = [r for r in profile.runs.all() if r.task == POINTING_TEST and r.figures]
        alike = [
            other
            for other in tests[:-1]
            if (conditions_of(other), other.simulated) == (conditions_of(tests[-1]), simulated)
        ]
        return alike[-1] if alike else None


def _result(test: Run, earlier: Run | None) -> list[Part]:
    tally = tr("{right} right, {wrong} wrong, {missed} out of time.").format(
        right=test.hits, wrong=test.wrong, missed=test.timeouts
    )
    if not test.figures:
        advice = tr("Only a whole test gives figures that compare. Start it again from the tray.")
        return [label(tr("The test was stopped"), "title"), label(tally), label(advice)]
    cards = []
    for tile_of in (tiles.tested_click_time, partial(tiles.wrong_clicks, is_dated=False)):
        title, value, detail = tile_of(test)
        lines = [label(title, "strong"), label(value, "figure"), label(detail, "small")]
        if earlier:
            lines.append(
                label(
                    f"Last time, {wording.day(day_of(earlier))}: {tile_of(earlier).value}", "small"
                )
            )
        cards.append(card(*lines, None, spacing=2))
    rates = tiles.test_bit_rates(test).items()
    bit_rates = (f"{title}: {wording.figure(rate, 'bit/s')}" for title, rate in rates if rate)
    where = tr("History, in the tray, shows how these change from visit to visit.")
    return [
        label(tr("The test is done"), "title"),
        label(tally),
        row(*cards),
        label("\n".join(bit_rates), "small"),
        label(where, "muted"),
    ]

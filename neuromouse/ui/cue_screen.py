"""The full screen on which a person follows a schedule of cues."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent

from calibration.schedules import REST, Cue
from neuromouse.decoding.kind import Steadiness
from neuromouse.eeg.recording import Recording
from neuromouse.language.translation import tr
from neuromouse.methods.registry import stimulus_of
from neuromouse.settings import Settings
from neuromouse.training.wizard.cued_run import CuedRun, CueView
from neuromouse.training.wizard.headset import Headset
from neuromouse.training.wizard.wording import contact_advice, duration, instruction
from neuromouse.ui.beacons import Beacon, EdgeBeacons
from neuromouse.ui.beacons.group import is_time_locked
from neuromouse.ui.full_screen import FullScreen
from neuromouse.ui.screens import as_rect
from neuromouse.ui.symbols import draw_arrow, draw_badge, symbol_name
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_WRAPPED = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap

_CATCH_UP = 0.05
_FAR_BEHIND_S = 0.5
REHEARSAL_S = 3.0
_LONGEST_REHEARSAL_S = 30.0
_READING_PX = -130
_RING_SHARE, _RING_PX = 0.85, 9  # of a beacon's side, so that it clears the corners


def reading_passage(number: int) -> str:
    """Each is too long to finish in one rest, so that the eyes keep moving."""
    passages = (
        tr(
            "A loaf needs only flour, water, salt and yeast. The dough is left somewhere warm "
            "until it has doubled, then folded, shaped and left to rise again before it is baked."
        ),
        tr(
            "Swifts spend nearly all their lives in the air. They feed, drink and even sleep on "
            "the wing, and come down only to nest under the eaves of tall old buildings."
        ),
        tr(
            "The tide comes in twice a day, a little later each time. It climbs highest at the new "
            "and the full moon, when the sun and the moon pull along the same line."
        ),
        tr(
            "An old oak feeds and shelters hundreds of kinds of insects and birds. It may stand "
            "for forty years before it drops its first acorn, and then live for centuries."
        ),
    )
    return passages[number % len(passages)]


def draw_words(
    painter: QPainter, box: QRectF, text: str, size_px: int, *, is_muted: bool = False
) -> None:
    """Centred, from the top of the box."""
    font = QFont(painter.font())
    font.setPixelSize(size_px)
    painter.setFont(font)
    painter.setPen(QColor(colours().muted if is_muted else colours().text))
    painter.drawText(box, _WRAPPED, text)


def draw_caption(
    painter: QPainter, screen: QRectF, text: str, below_px: float = 60, *, is_large: bool = False
) -> None:
    size_px = max(18, round((84 if is_large else 30) * min(1.0, screen.height() / 700)))
    draw_words(painter, _caption_box(screen, below_px), text, size_px)


def _caption_box(screen: QRectF, below_px: float) -> QRectF:
    width, top = screen.width() * 0.62, below_px * min(1.0, screen.height() / 700)
    return QRectF(screen.center().x() - width / 2, screen.center().y() + top, width, 400)


def draw_cross(painter: QPainter, centre: QPointF) -> None:
    painter.setPen(pen(colours().text, 4))
    for arm in (QPointF(18, 0), QPointF(0, 18)):
        painter.drawLine(centre - arm, centre + arm)


def draw_beacon_cue(painter: QPainter, centre: QPointF, beacon: QPointF, index: int) -> None:
    """The beacon's symbol, with an arrow towards where it stands."""
    way = beacon - centre
    way /= max(math.hypot(way.x(), way.y()), 1.0)
    centre = centre - QPointF(0, 24)
    draw_badge(painter, centre, 26, index)
    draw_arrow(painter, centre + way * 62, 20, (way.x(), way.y()), QColor(colours().accent))


def draw_ring(painter: QPainter, beacon: QRectF, last: QPointF) -> None:
    """Round the beacon, with a line to it from where the eyes are."""
    painter.setPen(pen(colours().muted, 3))
    painter.drawLine(last, beacon.center())
    painter.setPen(pen(colours().accent, _RING_PX))
    painter.setBrush(QColor(colours().window))
    painter.drawEllipse(beacon.center(), *[_RING_SHARE * beacon.width()] * 2)


def draw_cursor(painter: QPainter, centre: QPointF, radius: float) -> None:
    painter.setPen(pen(colours().window, 2))
    painter.setBrush(QColor(colours().text))
    painter.drawEllipse(centre, radius, radius)


def draw_progress(painter: QPainter, strip: QRectF, share: float, text: str) -> None:
    """In the left part of the strip, between the places of the beacons."""
    box = QRectF(strip.width() * 0.13, strip.y(), strip.width() * 0.18, strip.height())
    draw_words(painter, box.adjusted(-60, 0, 60, 0), text, 17, is_muted=True)
    bar = QRectF(box.x(), box.bottom() - 12, box.width(), 8)
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, length in ((colours().line, 1.0), (colours().accent, min(share, 1.0))):
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(QRectF(bar.x(), bar.y(), bar.width() * length, 8), 4, 4)


class CueScreen(FullScreen):
    """Closes by itself when `run.finished`. `beacons` are labels, in the order of their places.

    With `one_at_a_time`, they take turns in a single place. With `judge_timing` they first stand
    still while the frames are timed, and any problem that it finds closes the screen.
    """

    def __init__(
        self,
        headset: Headset,
        cues: Sequence[Cue],
        electrodes: Sequence[str],
        settings: Settings,
        beacons: Sequence[str] = (),
        *,
        one_at_a_time: bool = False,
        is_enough: Callable[[list[Recording]], bool] = lambda recordings: False,
        judge_timing: Callable[[Steadiness], str] | None = None,
    ) -> None:
        super().__init__(tr("Calibration"), settings, uses_flicker=bool(beacons))
        self._headset, self._labels, self._takes_turns = headset, tuple(beacons), one_at_a_time
        size, source = self.screen().size(), headset.source
        self._is_locked = any(map(is_time_locked, beacons))
        self.run = CuedRun(
            cues,
            source.channels,
            source.rate_hz,
            use=electrodes,
            is_enough=is_enough,
            screen_px=(size.width(), size.height()),
            refresh_hz=round(self.screen().refreshRate()) if self._is_locked else None,
        )
        stimuli = filter(None, map(stimulus_of, beacons))
        self.frequencies_hz = [each.frequency_hz for each in stimuli if not each.frames]
        self.beacons = EdgeBeacons(settings, self, headset.beacon_time)
        self.timing_problem, self._judge_timing = "", judge_timing
        self._rehearsed_s = 0.0
        self._view = self.run.view
        self._drawn: object = None
        self._cursor_s, self._drawn_at_s = 0.0, time.monotonic()
        self._eyes = QPointF(size.width() / 2, size.height() / 2)
        self.run.is_paused = self.is_flicker_stopped
        headset.run(None if judge_timing else self.run)

    @property
    def steadiness(self) -> Steadiness:
        timing, headset = self.beacons.timing, self._headset
        frames = (timing.refresh_hz, timing.late_share, timing.jitter_s)
        return Steadiness(*frames, headset.source.rate_hz, headset.wander_s)

    def refresh(self) -> None:
        self._rehearse()
        if self.run.finished or self._headset.failure or self.timing_problem:
            self.close()
            return
        before, view = self._view, self.run.view
        self._view = view
        self.run.is_paused = self.hold_for_caregiver()
        if not self.run.is_paused:
            self._explain_hold(view)
        is_held = self.panel.isVisible()
        picture = (view.number, view.is_on, view.is_settling, view.hold, view.onset_s, is_held)
        if picture != self._drawn:
            if view.number != before.number and (last := self.beacons.place_of(before.cue.label)):
                self._eyes = QPointF(last.center())
            self._drawn = picture
            self._show_beacons(view, is_held)
            self.setAccessibleDescription(self._caption(view))
            self.update()
        if self.run.path:
            self._move_cursor(view)
        elif not self._labels:
            self.voice.follow(view.number, view.cue.label if view.is_on else None)
        elif view.number != before.number:
            self.play("chosen")  # Someone looking at a beacon cannot see the cue change.

    def let_go(self) -> None:
        self._headset.activity = None
        self.beacons.close()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, screen = self._view, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            left = tr("{time} to go").format(time=duration(view.total_s - view.done_s))
            if self.panel.isVisible() or not self.run.path:
                strip = QRectF(self.margin_row())
                draw_progress(painter, strip, view.done_s / view.total_s, left)
            if not self.panel.isVisible():
                self._draw_cue(painter, view, screen)

    def _rehearse(self) -> None:
        if self._judge_timing and self.beacons.is_flickering:
            self._rehearsed_s += self._timer.interval() / 1000
            is_timed = self.beacons.timing.measured_s >= REHEARSAL_S
            if is_timed or self._rehearsed_s > _LONGEST_REHEARSAL_S:
                self.timing_problem, self._judge_timing = self._judge_timing(self.steadiness), None
                self._headset.run(None if self.timing_problem else self.run)

    def _draw_cue(self, painter: QPainter, view: CueView, screen: QRectF) -> None:
        is_waiting = view.is_settling or view.hold == "checking"
        if self.run.path and not view.is_settling:
            draw_cross(painter, screen.center())  # Eyes that follow the dot drown the brain.
            x, y = self.run.path.at(np.array([self._cursor_s]))[:, 0]
            draw_cursor(painter, QPointF(x * screen.width(), y * screen.height()), 16)
        elif view.cue.reading and (self._is_locked or not is_waiting):
            draw_caption(painter, screen, self._caption(view), _READING_PX)
            return
        elif self._is_locked and (place := self.beacons.place_of(view.cue.label)):
            draw_ring(painter, QRectF(place), self._eyes)
            return
        elif not is_waiting and (place := self.beacons.place_of(view.cue.label)):
            index = self._index_of(view.cue.label)
            beacon = QPointF(place.center())
            draw_beacon_cue(painter, screen.center(), beacon, index)
        else:
            draw_cross(painter, screen.center())
        draw_caption(painter, screen, self._caption(view), is_large=self.settings.by_ear)

    def _caption(self, view: CueView) -> str:
        cue = view.cue
        if view.hold == "checking":
            return tr("Rest your eyes for a moment")
        if self._is_locked and cue.label in self._labels:
            return tr("Look at the beacon in the ring")
        if view.is_settling:
            return tr("Keep your eyes on the cross") if self.run.path else tr("Get ready")
        if cue.label in self._labels:
            return tr("Look at the beacon with the {symbol}").format(
                symbol=symbol_name(self._index_of(cue.label))
            )
        if cue.reading:
            return tr("Read this to yourself:") + "\n" + reading_passage(view.number)
        if self._labels and cue.label == REST:
            return tr("Look here, at the middle")
        return instruction(cue.label) if view.is_on and not self.run.path else ""

    def _index_of(self, label: str) -> int:
        return 0 if self._takes_turns else self._labels.index(label)

    def _show_beacons(self, view: CueView, is_held: bool) -> None:
        labels = [view.cue.label] if self._takes_turns else self._labels
        if is_held or view.hold:
            labels = []
        if self._is_locked and labels:
            words = as_rect(_caption_box(QRectF(self.rect()), _READING_PX).toRect())
            clear_of = words if view.cue.label == REST else None
            self.beacons.spread(labels, view.cue.label, view.onset_s, clear_of)
            return
        cued = None if view.is_settling else view.cue.label
        beacons = [Beacon(label, self._index_of(label), is_cued=label == cued) for label in labels]
        self.beacons.stand(beacons, slots=4 if self._takes_turns else len(self._labels))

    def _explain_hold(self, view: CueView) -> None:
        if view.hold == "signal":
            self.hold_for_signal()
        elif view.hold == "break":
            advice = tr("They can blink, swallow and rest. Continue when they are ready.")
            self.hold(tr("Time for a break"), advice, tr("Continue"), self.run.carry_on)
        elif view.hold == "contact":
            again = tr("This carries on by itself once the contact is good.")
            without = tr("Carry on without it") if self.run.can_spare_faults else ""
            advice = f"{contact_advice(view.faults)}\n\n{again}"
            self.hold(
                tr("An electrode has lost contact"),
                advice,
                without,
                self.run.carry_on,
                is_advised=False,
            )
        else:
            self.hold()

    def _move_cursor(self, view: CueView) -> None:
        """Samples come in bursts: keep a smooth clock, and pull it gently towards theirs."""
        now_s, before_s = time.monotonic(), self._drawn_at_s
        self._drawn_at_s = now_s
        self._cursor_s += now_s - before_s
        behind_s = view.done_s - self._cursor_s
        is_smooth = view.is_on and abs(behind_s) < _FAR_BEHIND_S
        self._cursor_s += behind_s * (_CATCH_UP if is_smooth else 1.0)
        self._cursor_s = min(max(self._cursor_s, 0.0), view.total_s)
        self.update()

"""Shows each electrode's trace and contact as they are now, and what to do about them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from neuromouse.arrays import Floats
from neuromouse.language.translation import tr
from neuromouse.training.wizard.headset import RECENT_S, Headset
from neuromouse.training.wizard.wording import contact_advice, quality_name
from neuromouse.ui.fields import Beside
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import Notice, column, draw_sign, pen
from neuromouse.ui.wizard.head_map import SIGNS, HeadMap

_ROW_PX = 22
_NAMES_PX = 160
_HALF_ROW_UV = 45.0
_POINTS_HZ = 50.0
_BESIDE = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


class Traces(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._signals: Mapping[str, Floats] = {}
        self._qualities: Mapping[str, str] = {}
        self._rate_hz = 1.0
        self.setAccessibleName(tr("Live signal of each electrode"))
        self.setMinimumSize(300, 8 * _ROW_PX + 12)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_signals(
        self, signals_uv: Mapping[str, Floats], rate_hz: float, qualities: Mapping[str, str]
    ) -> None:
        self._signals, self._rate_hz, self._qualities = signals_uv, rate_hz, qualities
        self.setAccessibleDescription(
            ", ".join(f"{name} {quality_name(quality)}" for name, quality in qualities.items())
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        room = QRectF(self.rect()).adjusted(12, 6, -12, -6)
        names = list(self._signals)
        fitting = int(room.height() // _ROW_PX)
        if len(names) > fitting:  # Where not all fit, those that need attention do.
            names = sorted(names, key=lambda name: self._qualities.get(name) == "good")[:fitting]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme.line))
            painter.setBrush(QColor(theme.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 10, 10)
            for index, name in enumerate(names):
                height = room.height() / len(names)
                line = QRectF(room.x(), room.y() + index * height, room.width(), height)
                self._draw_row(painter, name, line)

    def _draw_row(self, painter: QPainter, name: str, line: QRectF) -> None:
        theme, quality, middle = colours(), self._qualities.get(name), line.center().y()
        painter.setPen(QColor(theme.text))
        painter.drawText(line.adjusted(28, 0, 0, 0), _BESIDE, name[:5])
        if quality:
            draw_sign(painter, QRectF(line.x(), middle - 9.5, 19, 19), SIGNS[quality])
            painter.setPen(QColor(theme.muted if quality == "good" else theme.text))
            painter.drawText(line.adjusted(88, 0, 0, 0), _BESIDE, quality_name(quality))
        heights, step_s = _outline(self._signals[name], self._rate_hz)
        step_px = (line.width() - _NAMES_PX) * step_s / RECENT_S
        xs = line.right() - step_px * np.arange(len(heights))[::-1]
        ys = middle - heights * min(line.height() / 2 - 1, 30)
        painter.setPen(pen(theme.accent if quality in (None, "good") else theme.bad))
        painter.drawPolyline([QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)])


def _outline(signal_uv: Floats, rate_hz: float) -> tuple[Floats, float]:
    """From -1 to 1, without offset or drift, and the seconds between its points."""
    group = max(1, round(rate_hz / _POINTS_HZ))
    whole_uv = np.nan_to_num(signal_uv[len(signal_uv) % group :], posinf=0, neginf=0)
    points_uv = whole_uv.reshape(-1, group).mean(axis=1)
    if len(points_uv):
        reach = round(_POINTS_HZ / 4)
        window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
        points_uv = points_uv - np.convolve(np.pad(points_uv, reach, "reflect"), window, "valid")
    return np.clip(points_uv / _HALF_ROW_UV, -1, 1), group / rate_hz


class ContactView(QWidget):
    def __init__(
        self, headset: Headset, wanted: Sequence[str] = (), *, is_simulated: bool = False
    ) -> None:
        """It judges the `wanted` electrodes, or else all."""
        super().__init__()
        self.qualities: dict[str, str] = {}
        self._headset, self._wanted, self._is_simulated = headset, wanted, is_simulated
        self._names: list[str] = []
        self._map = HeadMap(tr("Contact of each electrode on the head"))
        self._traces = Traces()
        self._advice = Notice()
        self._anyway = QCheckBox(tr("Carry on without the electrodes that are not good"))
        pictures = Beside(self._traces, self._map)
        layout = column(pictures, self._advice, self._anyway)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._anyway.hide()

    @property
    def good(self) -> tuple[str, ...]:
        return tuple(name for name, quality in self.qualities.items() if quality == "good")

    @property
    def is_ready(self) -> bool:
        are_all_good = len(self.good) == len(self.qualities)
        return bool(self.good) and (are_all_good or self._anyway.isChecked())

    def refresh(self) -> None:
        headset, source = self._headset, self._headset.source
        names = [name for name in source.channels if name in (self._wanted or source.channels)]
        if names != self._names:
            self._names = names
            self._map.show_electrodes(names)
        contact = {name: one for name, one in headset.contact.items() if name in names}
        self.qualities = {name: one.quality for name, one in contact.items()}
        signals = zip(source.channels, headset.recent_uv, strict=False)
        shown = {name: signal_uv for name, signal_uv in signals if name in names}
        self._traces.show_signals(shown, source.rate_hz, self.qualities)
        self._map.show_contact(self.qualities)
        self._anyway.setVisible(0 < len(self.good) < len(contact))
        if headset.is_lost:
            silent = tr("The headset sends nothing. Check that it is on, charged and close by.")
            again = tr("NeuroMouse keeps trying.")
            self._advice.say(f"{headset.problem or silent} {again}", "bad")
        elif not headset.is_flowing:
            waiting = tr("Waiting for the headset. Unplug it from its charger, and switch it on.")
            self._advice.say(f"{waiting} {headset.problem}".strip())
        elif not contact:
            self._advice.say(
                tr("Waiting for the signal. Ask them to relax their jaw and forehead.")
            )
        elif len(self.good) == len(contact) and self._is_simulated:
            self._advice.say(
                tr("These lines are simulated. They show what good contact looks like.")
            )
        elif len(self.good) == len(contact):
            self._advice.say(tr("Every electrode has good contact."), "good")
        else:
            self._advice.say(contact_advice(contact), "warning")

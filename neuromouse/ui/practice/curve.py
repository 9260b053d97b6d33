"""The learning curve: each game's score, day by day, between luck and perfect."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from statistics import fmean

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from neuromouse.language.translation import tr
from neuromouse.training.practice.diary import Played, seconds_on
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_MOST_DAYS, _FEWEST_DAYS = 30, 5
_LOWEST = -0.25
_NAMES_PX, _ROW_PX, _DAY_PX = 84, 18, 24
_AT_LEFT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class LearningCurve(QWidget):
    """The chosen game has a line with a dot for each run, filled for a pass.

    A grey line follows each day's mean over all games.
    """

    def __init__(self) -> None:
        super().__init__()
        self._diary: Sequence[Played] = ()
        self._stage = ""
        self.setMinimumHeight(130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(tr("Learning curve"))

    def show_runs(self, diary: Sequence[Played], stage: str) -> None:
        self._diary, self._stage = diary, stage
        scores = [f"{r.score.reached:.0%}" for r in diary if r.score and r.stage == stage]
        self.setAccessibleDescription(", ".join(scores[-_MOST_DAYS:]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        plot = QRectF(self.rect()).adjusted(_NAMES_PX, _ROW_PX / 2, -4, -2 * _ROW_PX - 6)
        all_days = sorted({run.day for run in self._diary})
        days = all_days[-min(max(int(plot.width() / _DAY_PX), 1), _MOST_DAYS) :]
        day_px = plot.width() / max(len(days), _FEWEST_DAYS)
        font = QFont(self.font())
        font.setPixelSize(13)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font)
            self._draw_levels(painter, plot)
            rows = [(tr("Day"), tr("Minutes"))]
            for number, day in enumerate(days, len(all_days) - len(days) + 1):
                rows.append((str(number), f"{seconds_on(day, self._diary) / 60:.0f}"))
            for index, texts in enumerate(rows):
                left = plot.left() + (index - 1) * day_px if index else 0
                for row, text in enumerate(texts):
                    top = plot.bottom() + 6 + row * _ROW_PX
                    box = QRectF(left, top, day_px if index else _NAMES_PX - 8, _ROW_PX)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter if index else _AT_LEFT, text)
            self._draw_runs(painter, plot, days, day_px)

    def _draw_levels(self, painter: QPainter, plot: QRectF) -> None:
        levels = [(tr("Perfect"), 1.0, False), (tr("Luck"), 0.0, False)]
        if scores := [run.score for run in self._diary if run.score and run.stage == self._stage]:
            levels.append((tr("Pass mark"), min(scores[-1].lead(scores[-1].pass_mark), 1), True))
        for name, lead, is_mark in levels:
            y = _height_of(lead, plot)
            line = pen(colours().good, 1.5) if is_mark else pen(colours().line)
            line.setStyle(Qt.PenStyle.DashLine if is_mark else Qt.PenStyle.SolidLine)
            painter.setPen(line)
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            painter.setPen(QColor(colours().muted))
            painter.drawText(QRectF(0, y - _ROW_PX / 2, _NAMES_PX - 8, _ROW_PX), _AT_LEFT, name)

    def _draw_runs(
        self, painter: QPainter, plot: QRectF, days: Sequence[date], day_px: float
    ) -> None:
        theme, chosen, means = colours(), [], []
        for index, day in enumerate(days):
            runs = [(run, run.score) for run in self._diary if run.day == day and run.score]
            heights = [_height_of(score.lead(score.reached), plot) for _, score in runs]
            for turn, ((run, _), y) in enumerate(zip(runs, heights, strict=True), 1):
                x = plot.left() + (index + turn / (len(runs) + 1)) * day_px
                if run.stage == self._stage:
                    chosen.append((QPointF(x, y), run.passed))
            if runs:
                means.append(QPointF(plot.left() + (index + 0.5) * day_px, fmean(heights)))
        painter.setPen(pen(theme.outline, 2))
        painter.drawPolyline(means)
        painter.setPen(pen(theme.outline, 5))
        painter.drawPoints(means)
        painter.setPen(pen(theme.accent, 2))
        painter.drawPolyline([place for place, _ in chosen])
        for place, passed in chosen:
            painter.setBrush(QColor(theme.accent if passed else theme.surface))
            painter.drawEllipse(place, 4, 4)


def _height_of(lead: float, plot: QRectF) -> float:
    return plot.top() + (1 - max(lead, _LOWEST)) / (1 - _LOWEST) * plot.height()

"""Draws a cue in the middle of the screen, where following it moves the eyes least."""

from __future__ import annotations

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from neuromouse.app.translation import tr
from neuromouse.ui.symbols import draw_arrow, draw_badge
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import pen

_WRAPPED = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap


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


def draw_caption(painter: QPainter, screen: QRectF, text: str, below_px: float = 60) -> None:
    scale = min(1.0, screen.height() / 700)
    width = screen.width() * 0.62
    box = QRectF(
        screen.center().x() - width / 2, screen.center().y() + below_px * scale, width, 400
    )
    draw_words(painter, box, text, max(18, round(30 * scale)))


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

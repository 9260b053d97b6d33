"""Draws the palette and the on-screen keyboard."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPainter

from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_badge
from neuromouse.ui.widgets import pen

_RULED_OUT = QColor("#232b36")
_RULED_OUT_TEXT = QColor("#a9b4c2")
_FACE_SHARE = 0.26


class Card(NamedTuple):
    rect: QRectF
    text: str
    symbol: int | None
    """The command that answers for it."""


def type_of(size_px: float, *, bold: bool = True) -> QFont:
    font = QGuiApplication.font()
    font.setPixelSize(max(8, round(size_px)))
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return font


def board_of(cards: Sequence[Card]) -> QRectF:
    board = QRectF()
    for card in cards:
        board = board.united(card.rect)
    return board.adjusted(-6, -6, 6, 6)


def draw_cards(painter: QPainter, cards: Sequence[Card]) -> None:
    painter.setPen(pen(PAPER, 1.5))
    painter.setBrush(INK)
    painter.drawRoundedRect(board_of(cards).adjusted(1, 1, -1, -1), 12, 12)
    for card in cards:
        face = card.rect.adjusted(4, 4, -4, -4)
        if card.symbol is None:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(_RULED_OUT)
        else:
            painter.setPen(pen(colour_of(card.symbol), 3))
            painter.setBrush(_darkened(colour_of(card.symbol)))
        painter.drawRoundedRect(face, 8, 8)
        radius = min(13.0, face.height() * 0.14)
        if card.symbol is not None:
            centre = QPointF(face.center().x(), face.top() + face.height() * 0.26)
            draw_badge(painter, centre, radius, card.symbol)
        painter.setPen(_RULED_OUT_TEXT if card.symbol is None else PAPER)
        _draw_caption(painter, face.adjusted(4, face.height() * 0.42, -4, -3), card.text)


def _draw_caption(painter: QPainter, box: QRectF, text: str) -> None:
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    for size_px in range(28 if len(text) == 1 else 19, 8, -1):
        painter.setFont(type_of(size_px))
        if box.contains(painter.boundingRect(box, flags, text)):
            break
    painter.drawText(box, flags, text)


def _darkened(colour: QColor) -> QColor:
    ours, ink = colour.getRgb()[:3], INK.getRgb()[:3]  # type: ignore[index]
    return QColor(*(round(i + (o - i) * _FACE_SHARE) for o, i in zip(ours, ink, strict=True)))

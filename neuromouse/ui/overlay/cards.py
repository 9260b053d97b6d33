"""Draws the cards of the dock and the palette."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from neuromouse.control.geometry import around
from neuromouse.ui.overlay.regions import fill, inner, union
from neuromouse.ui.screens import as_qrect, as_rect
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_badge, type_of

_FACE, _EDGE = QColor("#2a3441"), QColor("#8794a5")
_DIMMED, _DIMMED_TEXT = QColor("#1a212b"), QColor("#8793a3")
_NOTE = QColor("#d5dce6")
_TINT_SHARE = 0.3
_GAP_PX, _GROUP_EDGE_PX = 3, 3
_WORD_PX, _LETTER_PX, _NOTE_PX = 21, 34, 14
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class Card(NamedTuple):
    rect: QRect
    text: str
    command: int | None
    """The one that answers for it."""
    has_symbol: bool = False
    note: str = ""


def board_of(cards: Sequence[Card]) -> QRect:
    return union([card.rect for card in cards]).boundingRect()


def draw_cards(painter: QPainter, cards: Sequence[Card], beacons: Sequence[QRect]) -> None:
    """Cards that share a command have one outline and one colour."""
    painter.fillRect(board_of(cards), INK)
    for command in dict.fromkeys(card.command for card in cards):
        group = [card for card in cards if card.command == command]
        if command is None:
            for card in group:
                fill(painter, inner(union([card.rect]), _GAP_PX), _DIMMED)
            continue
        is_plain = len(group) == 1 and not group[0].has_symbol
        edge = _EDGE if is_plain else colour_of(command)
        area = inner(union([card.rect for card in group]), _GAP_PX)
        fill(painter, area, edge)
        face = _FACE if is_plain else darkened(edge, _TINT_SHARE)
        fill(painter, inner(area, 1 if is_plain else _GROUP_EDGE_PX), face)
    for card in cards:
        _draw_words(painter, card, free_part(card.rect, beacons))


def free_part(card: QRect, beacons: Sequence[QRect]) -> QRectF:
    for beacon in filter(card.intersects, beacons):
        parts = around(as_rect(beacon & card), as_rect(card))
        # Words need width more than height. Where it is a near thing, they go below.
        rooms = {part: min(part.width, 3 * part.height) for part in parts}
        good = [part for part in parts if rooms[part] >= 0.9 * max(rooms.values())]
        best = good[-1] if good else as_rect(card)
        card = as_qrect(best)
    return QRectF(card).adjusted(5, 1, -5, -4)


def _draw_words(painter: QPainter, card: Card, box: QRectF) -> None:
    if card.has_symbol and card.command is not None:
        radius = min(15.0, box.height() * 0.14)
        centre = QPointF(box.center().x(), box.top() + box.height() * 0.27)
        draw_badge(painter, centre, radius, card.command)
        box.setTop(box.top() + box.height() * 0.42)
    if card.note:
        foot = QRectF(box.x(), box.center().y(), box.width(), box.height() / 2 - 4)
        painter.setPen(_NOTE)
        draw_fitted(painter, foot, card.note, _NOTE_PX, bold=False)
        box.setBottom(foot.top())
    painter.setPen(_DIMMED_TEXT if card.command is None else PAPER)
    draw_fitted(painter, box, card.text, _LETTER_PX if len(card.text) == 1 else _WORD_PX)


def draw_fitted(
    painter: QPainter, box: QRectF, text: str, largest_px: int, bold: bool = True
) -> None:
    for size_px in range(largest_px, 7, -1):
        painter.setFont(type_of(size_px, bold=bold))
        if box.contains(painter.boundingRect(box, _CENTRED, text)):
            break
    painter.drawText(box, _CENTRED, text)


def darkened(colour: QColor, share: float) -> QColor:
    ours, ink = colour.getRgb()[:3], INK.getRgb()[:3]  # type: ignore[index]
    return QColor(*(round(i + (o - i) * share) for o, i in zip(ours, ink, strict=True)))

"""Draws the keyboard: the line of text, and keys whose letters never move."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from neuromouse.control.keyboard import WORD
from neuromouse.events import Choice, RegionOffer, Typing
from neuromouse.language.translation import tr
from neuromouse.ui.overlay.cards import darkened, draw_fitted, free_part
from neuromouse.ui.overlay.words import key_name, modifier_name
from neuromouse.ui.surfaces import Panel
from neuromouse.ui.symbols import INK, PAPER, colour_of, draw_badge, type_of
from neuromouse.ui.widgets import pen

_FACE, _EDGE, _ON = QColor("#2f3b4a"), QColor("#8794a5"), QColor("#f5e93d")
_RULED_OUT_TEXT, _QUIET = QColor("#9aa6b6"), QColor("#55606e")
_LINE = QColor("#f4f6f9")
_LETTER_PX, _WORD_PX, _NAME_PX, _BADGE_PX = 44, 34, 20, 7


def shown_keys(offer: RegionOffer) -> list[Choice]:
    """On the other pages the letters are listed too, where the key that leads to them is."""
    return list({choice.rect: choice for choice in reversed(offer.choices)}.values())[::-1]


def draw_keyboard(
    painter: QPainter, offer: RegionOffer, panel: Panel, index_of: Callable[[str], int]
) -> None:
    """A key with a beacon of its own is plain. Keys that share one wear its colour and symbol."""
    keys = shown_keys(offer)
    labels = [key.label for key in keys]
    beacons = {label: panel.snapped(rect) for label, rect in offer.beacons.items()}
    faces = []
    for key in keys:
        rect, own = panel.snapped(key.rect), beacons.get(key.label or "")
        is_plain = own is not None and labels.count(key.label) == 1
        if own and own.intersects(rect) and (is_plain or rect.contains(own.center())):
            rect = rect.united(own.adjusted(-6, 0, 6, 0))  # a beacon that has stepped aside
        faces.append((rect, key, None if is_plain or not key.label else index_of(key.label)))
    faces.sort(key=lambda face: face[0] != panel.snapped(face[1].rect))
    for rect, key, symbol in faces:
        is_live = offer.focus is None or offer.focus.holds(*key.rect.centre)
        edge = _EDGE if symbol is None else colour_of(symbol)
        face = _FACE if symbol is None else darkened(edge, 0.22 if is_live else 0.08)
        painter.setPen(pen(edge if is_live and key.label else _QUIET, 1.5))
        painter.setBrush(face if key.label else INK)
        painter.drawRoundedRect(QRectF(rect).adjusted(2, 2, -2, -2), 7, 7)
    for rect, key, symbol in faces:
        _draw_face(painter, offer, panel, key, rect, symbol)
    if offer.typing:
        _draw_line(painter, panel.snapped(offer.typing.rect), offer.typing, offer.modifiers)


def _draw_face(
    painter: QPainter,
    offer: RegionOffer,
    panel: Panel,
    key: Choice,
    rect: QRect,
    symbol: int | None,
) -> None:
    beacons = [panel.snapped(each).adjusted(-2, -2, 2, 2) for each in offer.beacons.values()]
    covering = [beacon for beacon in beacons if beacon.intersects(rect.adjusted(8, 8, -8, -8))]
    text = key.text or key_name(key.name)
    if beacons and not covering and rect.width() > (1.2 if len(text) == 1 else 1.8) * rect.height():
        # As if it had its beacon. Only a name that needs the room moves into it.
        rect = rect.adjusted(0, 0, -beacons[0].width() - 4, 0)
    box = free_part(rect, covering)
    if symbol is not None:
        draw_badge(
            painter, QPointF(box.center().x(), box.bottom() - 2 * _BADGE_PX), _BADGE_PX, symbol
        )
        box.adjust(0, 2 * _BADGE_PX * bool(beacons), 0, -2 * _BADGE_PX)
    is_live = offer.focus is None or offer.focus.holds(*key.rect.centre)
    if key.is_on:
        painter.fillRect(box.adjusted(1, 0.22 * box.height(), -1, -0.22 * box.height()), _ON)
    painter.setPen(INK if key.is_on else PAPER if is_live else _RULED_OUT_TEXT)
    size_px = _WORD_PX if key.name.startswith(WORD) else _LETTER_PX if len(text) == 1 else _NAME_PX
    draw_fitted(painter, box, text, size_px)


def _draw_line(painter: QPainter, rect: QRect, typing: Typing, modifiers: tuple[str, ...]) -> None:
    """The end of the text stands in the middle, where the eyes are never far from it."""
    painter.fillRect(rect.adjusted(2, 2, -2, -1), _LINE)
    notes = [tr("Private")] * typing.is_private + [tr("Voice only")] * typing.is_voice_only
    note = ", ".join([*notes, *map(modifier_name, modifiers)])
    painter.setPen(INK)
    if note:
        painter.setFont(type_of(0.45 * rect.height()))
        width_px = painter.fontMetrics().horizontalAdvance(note) + 24
        tab = QRect(rect.right() - width_px - 1, rect.y() + 2, width_px, rect.height() - 3)
        painter.fillRect(tab, _ON)
        painter.drawText(tab, Qt.AlignmentFlag.AlignCenter, note)
    font = type_of(0.68 * rect.height(), bold=False)
    room = rect.adjusted(12, 0, -round(0.4 * rect.width()), 0)
    shown = QFontMetrics(font).elidedText(typing.text, Qt.TextElideMode.ElideLeft, room.width())
    start_px = room.x() + room.width() - QFontMetrics(font).horizontalAdvance(shown)
    painter.setFont(font)
    painter.drawText(
        rect.adjusted(start_px - rect.x(), 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, shown
    )
    painter.fillRect(QRect(room.right() + 3, rect.y() + 7, 3, rect.height() - 13), INK)

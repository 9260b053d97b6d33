"""Draws the keyboard: the line of text, and keys whose letters never move."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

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
_LETTER_PX, _WORD_PX, _NAME_PX, _BADGE_PX = 44, 34, 20, 8
_NAME_ROOM_PX, _PARTING_PX = 80, 10


class _Face(NamedTuple):
    key: Choice
    rect: QRect
    symbol: int | None
    is_live: bool
    """The answers so far have not ruled it out."""


def shown_keys(offer: RegionOffer) -> list[Choice]:
    """On the other pages the letters are listed too, where the key that leads to them is."""
    return list({choice.rect: choice for choice in reversed(offer.choices)}.values())[::-1]


def shared_symbols(offer: RegionOffer) -> dict[str, int]:
    """For each beacon that several keys share. It goes by the row, so that the colours stay put."""
    keys, symbols = shown_keys(offer), dict[str, int]()
    rows = sorted({key.rect.y for key in keys})
    groups = {label: [key for key in keys if key.label == label] for label in offer.beacons}
    for label, group in sorted(groups.items(), key=lambda pair: len(pair[1])):
        if len(group) > 1:
            row = rows.index(group[0].rect.y)
            symbols[label] = next(n for n in count(row) if n not in symbols.values())
    return symbols


def draw_keyboard(
    painter: QPainter, offer: RegionOffer, panel: Panel, index_of: Callable[[str], int]
) -> None:
    """A key with a beacon of its own is plain. Keys that share one wear its colour and symbol."""
    beacons = {label: panel.snapped(rect) for label, rect in offer.beacons.items()}
    symbols, faces = shared_symbols(offer), []
    for key in shown_keys(offer):
        symbol = symbols.get(key.label or "") if beacons or not key.label else index_of(key.label)
        is_live = offer.focus is None or offer.focus.holds(*key.rect.centre)
        faces.append(_Face(key, panel.snapped(key.rect), symbol, is_live))
    slot_px = max((beacon.width() + 6 for beacon in beacons.values()), default=4 * _BADGE_PX)
    letter_px = min(_LETTER_PX, min(face.rect.width() for face in faces) - slot_px - 4)
    for label, beacon in beacons.items():
        faces = _round_beacon(faces, label, beacon)
    for key, rect, symbol, is_live in faces:
        edge = _EDGE if symbol is None else colour_of(symbol)
        ground = _FACE if symbol is None else darkened(edge, 0.22 if is_live else 0.08)
        painter.setPen(pen(edge if is_live and key.label else _QUIET, 1.5))
        painter.setBrush(ground if key.label else INK)
        painter.drawRoundedRect(QRectF(rect).adjusted(2, 2, -2, -2), 7, 7)
    for face in faces:
        _draw_face(painter, face, list(beacons.values()), slot_px, max(letter_px, _NAME_PX))
    if offer.typing:
        _draw_line(painter, panel.snapped(offer.typing.rect), offer.typing, offer.modifiers)


def _round_beacon(faces: list[_Face], label: str, beacon: QRect) -> list[_Face]:
    """A beacon that has stepped aside takes its key along, and the neighbour draws back."""
    own = [face for face in faces if face.key.label == label and face.rect.intersects(beacon)]
    host = max(own, key=lambda face: (face.rect & beacon).width(), default=None)
    if host is None or host.rect.contains(beacon):
        return faces
    wider = host.rect.united(beacon.adjusted(-4, 0, 4, 0))
    apart = wider.adjusted(-_PARTING_PX, 0, _PARTING_PX, 0)

    def moved(face: _Face) -> QRect:
        if face is host or not face.rect.intersects(wider):
            return wider if face is host else face.rect
        rect = QRect(face.rect)
        rect.setRight(apart.left()) if rect.x() < apart.x() else rect.setLeft(apart.right())
        return rect

    return [face._replace(rect=moved(face)) for face in faces]


def _draw_face(
    painter: QPainter, face: _Face, beacons: list[QRect], slot_px: int, letter_px: int
) -> None:
    key, rect, symbol, is_live = face
    text = key.text or key_name(key.name)
    covering = [beacon for beacon in beacons if beacon.intersects(rect.adjusted(8, 8, -8, -8))]
    box = free_part(rect, covering)
    if not covering:
        # The symbol stands where the beacon would, unless a long name needs the room.
        badge = QPointF(rect.center().x(), rect.bottom() - 2 * _BADGE_PX)
        if rect.width() - slot_px > (letter_px if len(text) == 1 else _NAME_ROOM_PX):
            badge = QPointF(rect.right() - slot_px / 2, rect.center().y())
            box = free_part(rect.adjusted(0, 0, -slot_px, 0), [])
        elif symbol is not None:
            box.adjust(0, 0, 0, -2.5 * _BADGE_PX)
        if symbol is not None:
            draw_badge(painter, badge, _BADGE_PX, symbol)
    if key.is_on:
        painter.fillRect(box.adjusted(1, 5, -1, -3), _ON)
    painter.setPen(INK if key.is_on else PAPER if is_live else _RULED_OUT_TEXT)
    if len(text) == 1:
        draw_fitted(painter, box.adjusted(-4, 0, 4, 0), text, letter_px)
    elif box.width() < 0.6 * box.height() and len(text) > 2:  # beside a beacon, on a small screen
        painter.save()
        painter.translate(box.center())
        painter.rotate(-90)
        upright = QRectF(-box.height() / 2, -box.width() / 2 - 3, box.height(), box.width() + 6)
        draw_fitted(painter, upright, text, _NAME_PX)
        painter.restore()
    else:
        draw_fitted(painter, box, text, _WORD_PX if key.name.startswith(WORD) else _NAME_PX)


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

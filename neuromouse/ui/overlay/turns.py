"""Draws a yes or a no that is asked for, large enough for poor sight, and the call for help."""

from __future__ import annotations

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QColor, QPainter

from neuromouse.events import Asked, ByTurns, Choice, Offer, RegionOffer, bounds_of
from neuromouse.language.translation import tr
from neuromouse.ui.overlay.cards import draw_fitted
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.overlay.words import command_name
from neuromouse.ui.surfaces import Panel, Surface
from neuromouse.ui.symbols import INK, PAPER

_LIT, _FACE = QColor("#ffe680"), QColor("#2a3441")
_GAP_PX, _MARGIN_PX = 5, 16
_INSTRUCTION_SHARE = 0.24
_WORDS_PX = 40


class TurnsPane:
    def __init__(self, surface: Surface) -> None:
        self.pane, self._surface = Pane(surface, tr("yes or no")), surface

    def show(self, offer: Offer | None) -> list[QRect]:
        """Gives the places that nothing else should cover."""
        if isinstance(offer, RegionOffer) and offer.asked:
            return [self._show_asked(offer, offer.asked)]
        if offer and offer.call and (area := self._show_call(offer, offer.call)):
            # The bar stands beside the first, and belongs with a beacon that wakes.
            return [] if offer.call.label in offer.beacons and len(offer.beacons) > 1 else [area]
        self.pane.hide()
        return []

    def _show_asked(self, offer: RegionOffer, asked: Asked) -> QRect:
        panel = self._surface.panel_at(*asked.rect.centre)
        area = panel.snapped(bounds_of([asked.rect, *(choice.rect for choice in offer.choices)]))
        area.adjust(-_MARGIN_PX, -_MARGIN_PX, _MARGIN_PX, _MARGIN_PX)
        area &= panel.whole
        self.pane.setAccessibleDescription(asked.words)
        with self.pane.drawing(area, panel.density, is_opaque=True) as painter:
            painter.fillRect(area, INK)
            words = QRectF(panel.snapped(asked.rect))
            foot = words.adjusted(0, (1 - _INSTRUCTION_SHARE) * words.height(), 0, 0)
            words.setBottom(foot.top())
            painter.setPen(PAPER)
            draw_fitted(painter, words, asked.words, round(words.height() / 1.5))
            draw_fitted(painter, foot, asked.instruction, round(foot.height() / 1.5), bold=False)
            for choice in offer.choices:
                if choice.name in asked.titles:
                    is_asked, box = choice.name in asked.names, panel.snapped(choice.rect)
                    title = asked.titles[choice.name]
                    _draw_card(painter, box, title, PAPER if is_asked else _FACE, share=0.36)
                elif choice.label:
                    self._draw_side(painter, panel, offer, choice)
        return area

    def _draw_side(
        self, painter: QPainter, panel: Panel, offer: RegionOffer, choice: Choice
    ) -> None:
        """A beacon's card stays dark, so that the beacon keeps its contrast."""
        beacon, box = offer.beacons.get(choice.label or ""), panel.snapped(choice.rect)
        title = tr("Yes") if choice.name == "yes" else tr("No")
        room = QRect(box)
        room.setBottom(panel.snapped(beacon).top() if beacon else box.bottom())
        _draw_card(painter, box, title, _FACE if beacon else _LIT, room=room)

    def _show_call(self, offer: Offer, call: Choice) -> QRect | None:
        regions = getattr(offer, "regions", {})
        is_shared = call.label in regions and not isinstance(call, ByTurns)
        if is_shared or not (call.label or isinstance(call, ByTurns)):
            return None
        panel = self._surface.panel_at(*call.rect.centre)
        area, room = panel.snapped(call.rect), None
        if call.label in offer.beacons:
            room = QRect(area.x(), area.bottom(), area.width(), _WORDS_PX)
            area = area.adjusted(-_MARGIN_PX, -_MARGIN_PX, _MARGIN_PX, _WORDS_PX) & panel.whole
            words = tr("Call")
        else:
            how = command_name(call.label) if call.label else tr("relax")
            words = tr("To call for help:\n{how}").format(how=how)
            area.setSize(area.size().expandedTo(QRect(0, 0, 190, 96).size()))
            area.moveRight(min(area.right(), panel.whole.right()))
            area.moveBottom(min(area.bottom(), panel.free.bottom()))
        self.pane.setAccessibleDescription(words)
        with self.pane.drawing(area, panel.density, is_opaque=True) as painter:
            painter.fillRect(area, INK)
            # As bright in either turn: a flash would stir the rhythms in step with the call.
            _draw_card(painter, area, words, _FACE, room=room)
        return area


def _draw_card(
    painter: QPainter,
    box: QRect,
    text: str,
    face: QColor,
    share: float = 0.7,
    room: QRect | None = None,
) -> None:
    """The text keeps to `room`, and is at most `share` of its height."""
    box = box.adjusted(_GAP_PX, _GAP_PX, -_GAP_PX, -_GAP_PX)
    painter.fillRect(box, face)
    painter.setPen(INK if face != _FACE else PAPER)
    free = QRectF(room or box).adjusted(6, 0, -6, 0)
    draw_fitted(painter, free, text, round(share * free.height()))

"""The large panes, one a screen, that carry a Zoom's regions or a board of cards."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPixmap, QRegion

from neuromouse.events import Magnifier, Rect, RegionOffer, bounds_of
from neuromouse.language.translation import tr
from neuromouse.ui.overlay import magnifier as magnified
from neuromouse.ui.overlay.cards import Card, board_of, draw_cards
from neuromouse.ui.overlay.keys import draw_keyboard
from neuromouse.ui.overlay.layout import cards_cut_off, drawn_rects
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.overlay.regions import Regions, draw_bands, draw_borders, draw_symbols
from neuromouse.ui.overlay.words import command_name, entry_name
from neuromouse.ui.surfaces import Panel, Surface
from neuromouse.ui.symbols import INK, PAPER, colour_of

_BEACON_CLEARANCE_PX = 3


class Sheets:
    """Each `show` gives the places that nothing else should cover."""

    def __init__(self, surface: Surface, index_of: Callable[[str], int]) -> None:
        self.panes: list[Pane] = []
        self._surface, self._index_of = surface, index_of

    def show_cards(self, offer: RegionOffer) -> list[QRect]:
        panel = self._surface.panel_at(*offer.choices[0].rect.centre)
        if offer.typing:
            area = panel.snapped(bounds_of([offer.typing.rect, *(c.rect for c in offer.choices)]))
            with self._panes_for(1)[0].drawing(area, panel.density, True) as painter:
                painter.fillRect(area, INK)
                draw_keyboard(painter, offer, panel, self._index_of)
            return [area]
        cards = self._cards(offer, panel)
        with self._panes_for(1)[0].drawing(board_of(cards), panel.density, True) as painter:
            draw_cards(painter, cards, self._beacons(offer))
        return [board_of(cards)]

    def show_zoom(
        self, offer: RegionOffer, pictures: Mapping[Rect, QPixmap], with_symbols: bool
    ) -> list[QRect]:
        """`pictures` are of whole screens."""
        panels, magnifier, busy = self._surface.panels(), offer.magnifier, []
        for panel, pane in zip(panels, self._panes_for(len(panels)), strict=True):
            screen = panel.view.desktop
            here = magnifier if magnifier and screen.holds(*magnifier.shown.centre) else None
            picture = pictures.get(screen) if here else None
            with pane.drawing(panel.whole, panel.density, picture is not None) as painter:
                painter.setClipRect(panel.whole)
                if here and picture is not None:
                    busy += self._draw_magnified(painter, panel, offer, picture, with_symbols)
                elif here:
                    busy += self._draw_without_picture(painter, panel, offer, here)
                else:
                    regions = self._in_place(offer, panel)
                    self._mark(painter, regions, panel.whole, with_symbols, self._beacons(offer))
                if here and (cards := self._cards(offer, panel)):
                    draw_cards(painter, cards, self._beacons(offer))
                    busy.append(board_of(cards))
        return busy

    def hide(self) -> None:
        self._panes_for(0)

    def close(self) -> None:
        self.hide()
        while self.panes:
            self.panes.pop().deleteLater()

    def _panes_for(self, count: int) -> list[Pane]:
        while len(self.panes) < count:
            self.panes.append(Pane(self._surface, tr("overlay")))
        for spare in self.panes[count:]:
            spare.hide()
        return self.panes[:count]

    def _draw_magnified(
        self, painter: QPainter, panel: Panel, offer: RegionOffer, picture: QPixmap, marked: bool
    ) -> list[QRect]:
        magnifier, beacons = offer.magnifier, self._beacons(offer)
        assert magnifier is not None
        painter.fillRect(panel.whole, INK)
        magnified.draw_picture(
            painter, panel, picture, magnifier.source, panel.rect(magnifier.shown)
        )
        regions, glass = self._in_glass(offer, panel), panel.snapped(magnifier.shown)
        self._mark(painter, regions, glass, marked, beacons, washed=True)
        if offer.choices:
            card = panel.snapped(offer.choices[0].rect)
            magnified.draw_maps_beside(painter, panel, picture, magnifier, card)
            return [QRegion(panel.whole).subtracted(QRegion(glass)).boundingRect()]
        likely = [panel.snapped(magnifier.carry(offer.focus))] if offer.focus else []
        arrows = []
        for label, rects in offer.regions.items():
            colour = colour_of(self._index_of(label)) if marked else PAPER
            arrows += magnified.draw_rim_arrows(painter, panel, magnifier, rects, colour)
        avoid = [*beacons, *likely, *arrows]
        return [magnified.draw_map_inset(painter, panel, picture, magnifier, avoid), *arrows]

    def _draw_without_picture(
        self, painter: QPainter, panel: Panel, offer: RegionOffer, magnifier: Magnifier
    ) -> list[QRect]:
        """The target can be seen only in its own place, so the regions are drawn there too."""
        kept_clear = [panel.snapped(magnifier.source), panel.snapped(magnifier.shown)]
        hidden = [*kept_clear, *self._beacons(offer)]
        self._mark(painter, self._in_place(offer, panel), panel.whole, True, hidden)
        magnified.draw_blank(painter, panel, magnifier)
        self._mark(painter, self._in_glass(offer, panel), kept_clear[1], True, [], washed=True)
        return kept_clear

    def _mark(
        self,
        painter: QPainter,
        regions: Regions,
        within: QRect,
        with_symbols: bool,
        hidden: Sequence[QRect],
        washed: bool = False,
    ) -> None:
        if with_symbols:
            draw_bands(painter, regions, washed=washed)
            draw_symbols(painter, regions, hidden)
        else:
            draw_borders(painter, regions, within)

    def _in_place(self, offer: RegionOffer, panel: Panel) -> Regions:
        screen = panel.view.desktop
        return {
            self._index_of(label): [
                panel.snapped(r.within(screen)) for r in rs if r.overlaps(screen)
            ]
            for label, rs in offer.regions.items()
        }

    def _in_glass(self, offer: RegionOffer, panel: Panel) -> Regions:
        on_cards = {choice.label for choice in offer.choices}
        return {
            self._index_of(label): [panel.snapped(rect) for rect in drawn_rects(offer, label)]
            for label in offer.regions
            if label not in on_cards
        }

    def _beacons(self, offer: RegionOffer) -> list[QRect]:
        reach = _BEACON_CLEARANCE_PX
        places = map(self._surface.place_of, offer.beacons.values())
        return [place.adjusted(-reach, -reach, reach, reach) for place in places]

    def _cards(self, offer: RegionOffer, panel: Panel) -> list[Card]:
        labels = {choice.label for choice in offer.choices if choice.label}
        cut_off = [rect for label in labels for rect in cards_cut_off(offer, label)]
        cards = []
        for choice in offer.choices:
            label = choice.label
            # The dock has no legend beside it.
            is_named = offer.kind == "reading" and label not in offer.beacons
            note = command_name(label) if label and is_named else ""
            index = self._index_of(label) if label else None
            place = panel.snapped(choice.rect)
            text = choice.text or entry_name(choice.name)
            cards.append(Card(place, text, index, choice.rect in cut_off, note))
        return cards

"""The large panes, one a screen, that carry regions, the palette or the keyboard."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QRegion

from neuromouse.events import RegionOffer
from neuromouse.language.translation import tr
from neuromouse.ui.overlay.cards import Card, board_of, draw_cards
from neuromouse.ui.overlay.magnifier import Lens, draw_frame
from neuromouse.ui.overlay.pane import Pane, Panel, Surface
from neuromouse.ui.overlay.regions import Regions, draw_callouts, draw_regions, draw_symbols
from neuromouse.ui.overlay.words import entry_name, key_name


class Sheets:
    def __init__(self, surface: Surface) -> None:
        self.panes: list[Pane] = []
        self._surface = surface

    def show_regions(
        self,
        offer: RegionOffer,
        index_of: Callable[[str], int],
        focused: Panel,
        lens: Lens | None,
        covers: Sequence[QRect],
    ) -> Regions:
        """Gives the regions on the focused screen. No symbol is put under `covers`."""
        panels = self._surface.panels()
        regions_on = {panel.view: _regions_on(panel, offer, index_of) for panel in panels}
        for panel, pane in zip(panels, self._panes_for(len(panels)), strict=True):
            with pane.drawing(panel.whole, panel.density) as painter:
                here = lens if panel == focused else None
                self._draw(painter, panel, regions_on[panel.view], here, covers)
        return regions_on[focused.view]

    def show_cards(self, offer: RegionOffer, index_of: Callable[[str], int]) -> list[QRect]:
        """Gives the place that they take up."""
        name_of = key_name if offer.kind == "keyboard" else entry_name
        placed = [(choice, choice.rect) for choice in offer.choices if choice.rect]
        panel = self._surface.panel_at(*placed[0][1].centre)
        cards = [
            Card(panel.rect(rect), name_of(each.name), index_of(each.label) if each.label else None)
            for each, rect in placed
        ]
        board = board_of(cards).toAlignedRect()
        with self._panes_for(1)[0].drawing(board, panel.density) as painter:
            draw_cards(painter, cards)
        return [board]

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

    def _draw(
        self,
        painter: QPainter,
        panel: Panel,
        regions: Regions,
        lens: Lens | None,
        covers: Sequence[QRect],
    ) -> None:
        # With no picture in the magnifier, the target can be found only in its own place.
        clear = lens.source if lens and not self._surface.capture_problem() else QRect()
        painter.setClipRegion(QRegion(panel.whole).subtracted(QRegion(clear)))
        draw_regions(painter, regions, washed=self._surface.is_translucent())
        draw_symbols(painter, regions, [clear, *covers, *([lens.glass] if lens else [])])
        if lens:
            draw_frame(painter, lens)
        if clear.isEmpty():
            draw_callouts(painter, regions, panel.whole)


def _regions_on(panel: Panel, offer: RegionOffer, index_of: Callable[[str], int]) -> Regions:
    def on_panel(rects: list[QRect]) -> list[QRect]:
        return [rect & panel.whole for rect in rects if rect.intersects(panel.whole)]

    return {
        index_of(label): on_panel([panel.snapped(rect) for rect in rects])
        for label, rects in offer.regions.items()
    }

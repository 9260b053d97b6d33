"""Shows what the user said, large enough to read from across a room."""

from __future__ import annotations

from PySide6.QtCore import QRect, QRectF, QTimer

from neuromouse.language.translation import tr
from neuromouse.ui.overlay.cards import draw_fitted
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.surfaces import Surface
from neuromouse.ui.symbols import INK, PAPER

_SHOWN_MS = 20_000
_HEIGHT_SHARE = 0.25


class Placard:
    def __init__(self, surface: Surface) -> None:
        self.pane = Pane(surface, tr("words"))
        self._surface, self._text = surface, ""
        self._timer = QTimer(self.pane, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self.pane.hide)

    def put_up(self, text: str) -> None:
        self._text = text
        self._timer.start()

    def keep_off(self, avoid: list[QRect]) -> None:
        """Draws it at the top or the bottom, whichever hides less of what the user needs."""
        if not self._timer.isActive():
            return
        panel = self._surface.panels()[0]
        free = panel.free
        top = QRect(0, 0, round(0.8 * free.width()), round(_HEIGHT_SHARE * free.height()))
        top.moveTo(free.x() + free.width() // 10, free.y())
        places = (top, top.translated(0, free.height() - top.height()))
        area = min(places, key=lambda at: sum((at & other).height() for other in avoid))
        self.pane.setAccessibleDescription(self._text)
        with self.pane.drawing(area, panel.density, is_opaque=True) as painter:
            painter.fillRect(area, INK)
            painter.fillRect(area.adjusted(4, 4, -4, -4), PAPER)
            painter.setPen(INK)
            box = QRectF(area).adjusted(24, 10, -24, -10)
            draw_fitted(painter, box, self._text, area.height() // 2)

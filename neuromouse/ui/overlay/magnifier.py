"""Shows the last few places large, beside where they really are.

Nothing of ours is drawn on the magnified area, so its picture can be taken afresh at any time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QPoint, QPointF, QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap

from neuromouse.events import RegionOffer
from neuromouse.language.translation import tr
from neuromouse.ui.overlay.pane import Pane, Panel, Surface
from neuromouse.ui.overlay.regions import Regions, draw_callouts, draw_corner_symbols, draw_regions
from neuromouse.ui.symbols import INK, PAPER
from neuromouse.ui.widgets import pen

RIM_PX = 4
_POWERS = (6, 4, 3, 2)
_LARGEST = QSize(528, 396)
_GAP_PX = 36
_DUE_PROGRESS = 0.3
_SMALL_PX = 40
_SURROUNDINGS_PX = 12
_UNCOVERING_MS = 90
"""Programs need this long to redraw what the overlay has stopped covering."""
_REFRESH_MS = 500
"""Slow enough that nothing magnified can flash three times a second."""
_BLANK = QColor("#59626e")


class Lens(NamedTuple):
    source: QRect
    glass: QRect
    power: int

    def enlarge(self, rect: QRect) -> QRect:
        offset = (rect.topLeft() - self.source.topLeft()) * self.power
        return QRect(self.glass.topLeft() + offset, rect.size() * self.power)


def choose_lens(
    focus: QRect, screen: QRect, avoid: Sequence[QRect], before: Lens | None
) -> Lens | None:
    """None while the focus is too large. The lens moves as seldom as it can: eyes must follow."""
    room = _LARGEST.boundedTo(screen.size() * 0.45)
    size = _LARGEST.scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
    size = QSize(size.width() // 12 * 12, size.height() // 12 * 12)
    wanted = _grown(focus, _SURROUNDINGS_PX).intersected(screen)
    fits = (p for p in _POWERS if (wanted.size() * p).expandedTo(size) == size)
    if (power := next(fits, None)) is None:
        return None
    if before and before.source.contains(focus.intersected(screen)) and power < 2 * before.power:
        return before
    source = _placed(size / power, focus.center(), screen)
    clear_of = [_grown(rect, _GAP_PX // 2) for rect in (source, *avoid)]
    across = (source.width() + size.width()) // 2 + _GAP_PX
    down = (source.height() + size.height()) // 2 + _GAP_PX
    steps = [QPoint(x * across, y * down) for x in (1, -1, 0) for y in (0, 1, -1) if x or y]
    steps += [step * further for further in (1.2, 1.5) for step in steps]
    inside = _grown(screen, -2 * RIM_PX)
    places = [before.glass] if before and inside.contains(before.glass) else []
    places += [_placed(size, source.center() + step, inside) for step in steps]
    glass = min(places, key=lambda place: [_shared(place, other) for other in clear_of])
    return Lens(source, glass, power)


def draw_frame(painter: QPainter, lens: Lens) -> None:
    """Around the magnified area, with a line to the glass."""
    frame = QRectF(_grown(lens.source, RIM_PX - 1))
    start = _nearest(frame, QRectF(lens.glass).center())
    for colour, width in ((PAPER, 6), (INK, 3)):
        painter.setPen(pen(colour, width))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame)
        painter.drawLine(start, _nearest(QRectF(lens.glass), start))


class Magnifier(QObject):
    """`covers` gives our own windows, which must not be magnified: beacons least of all."""

    drawn = Signal()

    def __init__(self, surface: Surface, covers: Callable[[], Sequence[QRect]]) -> None:
        super().__init__()
        self.pane = Pane(surface, tr("magnifier"))
        self.lens: Lens | None = None
        self._surface, self._covers = surface, covers
        self._regions: Regions = {}
        self._density = 1.0
        self._picture: QPixmap | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._refresh)

    @property
    def rim(self) -> QRect:
        return _grown(self.lens.glass, RIM_PX) if self.lens else QRect()

    def choose(self, offer: RegionOffer, panel: Panel, avoid: Sequence[QRect]) -> Lens | None:
        """Early in a Zoom a small focus is a mere guess, and the glass might hide the target."""
        sides = [min(r.width, r.height) for rects in offer.regions.values() for r in rects]
        is_due = offer.progress >= _DUE_PROGRESS or min(sides, default=0) < _SMALL_PX
        if offer.focus is None or not is_due:
            return None
        return choose_lens(panel.rect(offer.focus).toAlignedRect(), panel.whole, avoid, self.lens)

    def show(self, lens: Lens, regions: Regions, density: float, has_picture: bool) -> None:
        before, self.lens, self._regions, self._density = self.lens, lens, regions, density
        if not has_picture:
            self._picture = None
            self._draw()
        elif before and before.source.contains(lens.source) and self._picture is not None:
            self._refresh()
        else:
            self._picture = None
            self.pane.hide()
            self._timer.start(_UNCOVERING_MS)

    def hide(self) -> None:
        self.lens = self._picture = None
        self._timer.stop()
        self.pane.hide()

    def _refresh(self) -> None:
        if self.lens is not None:
            self._picture = self._surface.capture(self.lens.source)
            self._draw()
            self.drawn.emit()
            self._timer.start(_REFRESH_MS)

    def _draw(self) -> None:
        assert self.lens is not None
        lens, glass = self.lens, self.lens.glass
        regions = {
            index: [
                lens.enlarge(rect & lens.source) for rect in rects if rect.intersects(lens.source)
            ]
            for index, rects in self._regions.items()
        }
        with self.pane.drawing(_grown(glass, RIM_PX), self._density) as painter:
            painter.fillRect(_grown(glass, RIM_PX), PAPER)
            painter.fillRect(_grown(glass, RIM_PX - 1), INK)
            painter.setClipRect(glass)
            painter.fillRect(glass, _BLANK)
            if self._picture is not None:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawPixmap(glass, self._picture)
                for cover in self._covers():
                    painter.fillRect(lens.enlarge(cover), _BLANK)
            draw_regions(painter, regions, washed=True)
            draw_corner_symbols(painter, regions)
            draw_callouts(painter, regions, glass)


def _grown(rect: QRect, by_px: int) -> QRect:
    return rect.adjusted(-by_px, -by_px, by_px, by_px)


def _placed(size: QSize, centre: QPoint, within: QRect) -> QRect:
    x = min(centre.x() - size.width() // 2, within.x() + within.width() - size.width())
    y = min(centre.y() - size.height() // 2, within.y() + within.height() - size.height())
    return QRect(QPoint(max(x, within.x()), max(y, within.y())), size)


def _shared(one: QRect, other: QRect) -> int:
    both = one & other
    return both.width() * both.height()


def _nearest(rect: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), rect.left()), rect.right())
    return QPointF(x, min(max(point.y(), rect.top()), rect.bottom()))

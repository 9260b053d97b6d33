"""The small widgets that every window is built from. All text in them is plain text."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, TypeVar

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from neuromouse.ui.floating import keep_above_the_shell
from neuromouse.ui.theme import colours

Tone = Literal["info", "good", "warning", "bad"]
Part = QWidget | QLayout | None
"""What a row or a column holds. None is space that stretches."""

FLOATING = (
    Qt.WindowType.Tool
    | Qt.WindowType.FramelessWindowHint
    | Qt.WindowType.NoDropShadowWindowHint
    | Qt.WindowType.WindowStaysOnTopHint
    | Qt.WindowType.WindowTransparentForInput
    | Qt.WindowType.WindowDoesNotAcceptFocus
    # A window manager would keep it off the panels, and below full-screen programs.
    | Qt.WindowType.X11BypassWindowManagerHint
)
"""The flags of a window that lies above all others, and that clicks pass through."""

_Widget = TypeVar("_Widget", bound=QWidget)
_Box = TypeVar("_Box", bound=QBoxLayout)


def label(text: str = "", role: str = "body", *, wrap: bool = True) -> QLabel:
    """`role` is title, heading, figure, strong, body, muted or small."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def button(
    text: str, on_click: Callable[[], object] | None = None, role: str = "plain"
) -> QPushButton:
    """`role` is primary, danger or plain."""
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("role", role)
    widget.setAutoDefault(True)  # So that Enter presses it while it has the focus.
    if on_click is not None:
        widget.clicked.connect(lambda: on_click())
    return widget


def named(widget: _Widget, name: str, description: str = "") -> _Widget:
    """Say what a screen reader calls the widget."""
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(description)
    return widget


def row(*parts: Part, spacing: int = 12) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing)


def column(*parts: Part, spacing: int = 12) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing)


def holder(layout: QLayout) -> QWidget:
    """A layout as one widget, to be shown and hidden together."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(*parts: Part, spacing: int = 8) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    layout = column(*parts, spacing=spacing)
    layout.setContentsMargins(16, 12, 16, 12)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    """Lets a page scroll on a screen that is too small for it."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def clear(layout: QLayout) -> None:
    """Remove and delete all that a layout holds."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)


def tab_stops(part: QWidget | QLayout) -> list[QWidget]:
    """The controls within, in the order of the layout."""
    if isinstance(part, QScrollArea):
        return tab_stops(content) if (content := part.widget()) else []
    layout = part if isinstance(part, QLayout) else part.layout()
    if isinstance(part, QWidget) and part.focusPolicy() != Qt.FocusPolicy.NoFocus:
        return [part]
    items = [layout.itemAt(index) for index in range(layout.count())] if layout else []
    inner = [item.widget() or item.layout() for item in items if item]
    return [stop for each in inner if each for stop in tab_stops(each)]


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """Give a window this size, or as much of it as the screen has room for."""
    room = window.screen().availableGeometry()
    title_bar_px = 36
    window.resize(min(width, room.width()), min(height, room.height() - title_bar_px))


class Notice(QFrame):
    """A sentence with a sign for its tone. It hides while it has nothing to say."""

    def __init__(self, text: str = "", tone: Tone = "info") -> None:
        super().__init__()
        self._label = label()
        self._label.setMinimumHeight(24)
        layout = row(self._label)
        layout.setContentsMargins(48, 9, 14, 9)
        self.setLayout(layout)
        self.tone = tone
        self.setProperty("tone", tone)
        self._label.setText(text)
        if not text:
            self.hide()

    def say(self, text: str, tone: Tone = "info") -> None:
        self._label.setText(text)
        self.setVisible(bool(text))
        if tone != self.tone:
            self.tone = tone
            self.setProperty("tone", tone)
            self.style().polish(self)
            self.update()

    def text(self) -> str:
        return self._label.text()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            draw_sign(painter, QRectF(13, 10, 24, 24), self.tone)


# Outline and strokes of each sign, on a square of side 24.
_SIGNS: dict[str, tuple[list[tuple[float, float]], list[list[tuple[float, float]]]]] = {
    "info": ([], [[(12, 6.5), (12, 6.6)], [(12, 11), (12, 18)]]),
    "good": ([], [[(6.5, 12.5), (10.5, 16.5), (17.5, 8)]]),
    "warning": ([(12, 0), (25, 23), (-1, 23)], [[(12, 8), (12, 14)], [(12, 19), (12, 19.1)]]),
    "bad": ([(1, 1), (23, 1), (23, 23), (1, 23)], [[(7, 7), (17, 17)], [(17, 7), (7, 17)]]),
    "flat": ([(12, -1), (25, 12), (12, 25), (-1, 12)], [[(6.5, 12), (17.5, 12)]]),
}


def draw_sign(painter: QPainter, box: QRectF, sign: str) -> None:
    """A tone's sign, or `flat`. Each has its own shape, so that none depends on colour."""
    theme = colours()
    fill = {"info": theme.accent, "good": theme.good, "warning": theme.warning}.get(sign, theme.bad)
    outline, strokes = _SIGNS[sign]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / 24, box.height() / 24)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    if outline:
        painter.drawPolygon(QPolygonF([QPointF(*point) for point in outline]))
    else:
        painter.drawEllipse(QRectF(0, 0, 24, 24))
    painter.setPen(pen(theme.on_accent, 2.8))
    for stroke in strokes:
        painter.drawPolyline([QPointF(*point) for point in stroke])
    painter.restore()


def pen(colour: str | QColor, width: float = 1.0) -> QPen:
    """A solid pen with round ends."""
    ends, joins = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, ends, joins)


def _filled(box: _Box, parts: tuple[Part, ...], spacing: int) -> _Box:
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def float_above(widget: QWidget, title: str) -> None:
    """A widget with a parent stays inside it; any other becomes a window of this kind."""
    widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    widget.setAccessibleName(title)
    if widget.parentWidget() is not None:
        return
    widget.setWindowTitle(f"NeuroMouse {title}")
    widget.setWindowFlags(FLOATING)
    widget.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    widget.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
    keep_above_the_shell(widget)

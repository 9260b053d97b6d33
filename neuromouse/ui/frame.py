"""The window that shows one page at a time, with the steps beside it and the buttons below."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QFont, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QRadioButton, QWidget

from neuromouse.language.translation import tr
from neuromouse.training.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.ui.banner import has_banner, show_banner
from neuromouse.ui.full_screen import FullScreen
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import (
    Notice,
    Part,
    button,
    column,
    draw_sign,
    fit_to_screen,
    holder,
    label,
    pen,
    row,
    scrolling,
    tab_stops,
)

_WIDTH_PX, _TOP_PX, _ROW_PX = 230, 108, 50
_BESIDE = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft

_REFRESH_MS = 40
_ROOMY_PX = 1000


class StepList(QWidget):
    def __init__(self, title: str, steps: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._title, self._steps = title, dict(steps)
        self._current = 0
        self._visited: set[str] = set()
        self.setFixedWidth(_WIDTH_PX)
        self.setAccessibleName(tr("Steps"))

    def set_current(self, key: str, visited: set[str]) -> None:
        self._current = list(self._steps).index(key)
        self._visited = visited - {key}
        self.setAccessibleDescription(
            tr("Step {number} of {count}: {name}").format(
                number=self._current + 1, count=len(self._steps), name=self._steps[key]
            )
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        heading = QFont(self.font())
        heading.setPixelSize(22)
        heading.setBold(True)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.width() - 1, 0, 1, self.height(), QColor(theme.line))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(26, 58, 196, 26), _BESIDE, self._title)
            painter.setFont(heading)
            painter.setPen(QColor(theme.accent))
            painter.drawText(QRectF(26, 26, 196, 32), _BESIDE, "NeuroMouse")
            for index, (key, name) in enumerate(self._steps.items()):
                self._draw_step(painter, index, name, key in self._visited)

    def _draw_step(self, painter: QPainter, index: int, name: str, is_done: bool) -> None:
        theme, is_current = colours(), index == self._current
        line = QRectF(14, _TOP_PX + index * _ROW_PX, _WIDTH_PX - 28, _ROW_PX - 6)
        mark = QRectF(26, line.center().y() - 14, 28, 28)
        font = QFont(self.font())
        font.setBold(is_current)
        painter.setFont(font)
        if is_current:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.tint))
            painter.drawRoundedRect(line, 8, 8)
        if is_done:
            draw_sign(painter, mark, "good")
        else:
            painter.setPen(pen(theme.accent if is_current else theme.outline, 1.5))
            painter.setBrush(QColor(theme.accent if is_current else theme.surface))
            painter.drawEllipse(mark)
            painter.setPen(QColor(theme.on_accent if is_current else theme.muted))
            painter.drawText(mark, Qt.AlignmentFlag.AlignCenter, str(index + 1))
        painter.setPen(QColor(theme.text if is_current else theme.muted))
        painter.drawText(line.adjusted(52, 0, 0, 0), _BESIDE, name)


class Page(QWidget):
    """Made anew for each visit. A subclass sets `title`, and lays itself out with `fill`."""

    step = ""
    """Which of the window's steps it belongs to."""
    is_passing = False
    """Back skips a page that only does work."""

    def __init__(self, frame: Frame) -> None:
        super().__init__()
        self.frame = frame
        self.title = ""
        self.next_text = tr("Next")

    def fill(self, *parts: Part) -> None:
        layout = column(*parts, spacing=14)
        layout.setContentsMargins(0, 0, 4, 0)
        self.setLayout(layout)

    def refresh(self) -> None:
        """Called many times a second, to follow the headset or a job."""

    def is_ready(self) -> bool:
        """Whether the main button can be pressed."""
        return True

    def advance(self) -> None:
        """The main button was pressed. An expected error is shown under the page."""
        self.frame.go_on()

    def leave(self) -> None:
        """Stop whatever the page has started."""


PageMaker = Callable[[], Page]


class Frame(QWidget):
    closed = Signal()
    profile_changed = Signal(str)
    finishing_steps: tuple[str, ...] = ()
    """Where the work is stored already, so that leaving cancels nothing."""

    def __init__(self, title: str, steps: Sequence[tuple[str, str]]) -> None:
        """`steps` pairs each key with its name."""
        super().__init__()
        self.setWindowTitle(f"{title} – NeuroMouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.page = Page(self)
        self.full_screen: FullScreen | None = None
        self._trail: list[tuple[PageMaker, str]] = []
        """The way here: each page, and its step."""
        self._has_steps = len(steps) > 1
        self._steps = StepList(title, steps)
        self._place, self._title = label(role="small"), label(role="title")
        self._area = scrolling(self.page)
        self.problem = Notice()
        self.cancel_text = tr("Cancel")
        self.cancel = button(self.cancel_text, self.close)
        self.back = button(tr("Back"), self.go_back)
        self.next = button(tr("Next"), lambda: self.attempt(self.page.advance), "primary")
        self.next.setMinimumWidth(130)
        self._main = column(
            column(self._place, self._title, spacing=0),
            self._area,
            self.problem,
            row(self.cancel, None, self.back, self.next),
        )
        self._side = QFrame()
        self._side.setProperty("role", "panel")
        self._side.setLayout(column(self._steps))
        self.setLayout(row(self._side, holder(self._main), spacing=0))
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        fit_to_screen(self, 1180, 690)

    def page_after(self, page: Page) -> PageMaker | None:
        """None ends the window."""
        raise NotImplementedError

    def go_on(self) -> None:
        if following := self.page_after(self.page):
            self.go_to(following)
        else:
            self.close()

    def go_to(self, make: PageMaker) -> None:
        page = make()
        if self.page.is_passing:
            self._trail.pop()
        self._trail.append((make, page.step))
        self._show(page)

    def go_back(self, steps: int = 1) -> None:
        def show_earlier() -> None:
            page = self._trail[-steps - 1][0]()
            del self._trail[-steps:]
            self._show(page)

        self.attempt(show_earlier)

    def show_full_screen(self, screen: FullScreen, on_close: Callable[[], object]) -> None:
        def come_back() -> None:
            self.full_screen = None
            if self._timer.isActive():
                self.activateWindow()
                self.attempt(on_close)

        self.full_screen = screen
        screen.closed.connect(come_back)
        show_banner(screen, has_banner(self))
        screen.open()

    def attempt(self, action: Callable[[], object]) -> None:
        self.problem.say("")
        try:
            action()
        except EXPECTED_ERRORS as error:
            self.problem.say(explain(error), "bad")

    def refresh(self) -> None:
        try:
            self.page.refresh()
        except EXPECTED_ERRORS as error:
            self.problem.say(explain(error), "bad")
        self._title.setText(self.page.title)
        self.next.setText(self.page.next_text)
        self.next.setEnabled(self.page.is_ready() and self.full_screen is None)
        self.back.setEnabled(self.full_screen is None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.next.click()

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_roomy = self.width() >= _ROOMY_PX
        self._side.setVisible(is_roomy and self._has_steps)
        self._place.setVisible(not is_roomy and self._has_steps and self.height() > 450)
        self._main.setContentsMargins(*((36, 24, 32, 20) if is_roomy else (14, 6, 10, 8)))
        self._main.setSpacing(14 if is_roomy else 6)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._timer.isActive():
            self._timer.stop()
            if self.full_screen:
                self.full_screen.close()
            self.page.leave()
            self.let_go()
            self.closed.emit()

    def let_go(self) -> None:
        """Release the headset: the window is closing."""

    def _show(self, page: Page) -> None:
        self.page.leave()
        self.page.hide()
        self._area.takeWidget().deleteLater()  # Not at once: one of its buttons may be calling.
        self.page = page
        self._area.setWidget(page)
        self._steps.set_current(page.step, {step for _, step in self._trail})
        self._place.setText(self._steps.accessibleDescription())
        self.problem.say("")
        self.back.setVisible(len(self._trail) > 1)
        is_stored = page.step in self.finishing_steps and not page.is_passing
        self.cancel.setText(tr("Close") if is_stored else self.cancel_text)
        self.refresh()
        page.setAccessibleName(page.title)
        self._order_focus(page)

    def _order_focus(self, page: Page) -> None:
        """Tab runs through the page and then the buttons. Enter, at first, means Next."""
        stops = [*tab_stops(page), self.next, self.back, self.cancel]
        for earlier, later in pairwise(stops):
            QWidget.setTabOrder(earlier, later)
        fields = [
            stop
            for stop in stops
            if stop.isVisibleTo(self) and stop.isEnabled() and not isinstance(stop, QPushButton)
        ]
        first = fields[0] if fields else self.next if self.next.isEnabled() else self
        if isinstance(first, QRadioButton) and first.group():
            first = first.group().checkedButton() or first
        first.setFocus()

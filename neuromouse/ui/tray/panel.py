"""The small window that stands in for the tray icon, and says the state in full."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QLabel, QSystemTrayIcon, QWidget

from neuromouse.app.translation import tr
from neuromouse.ui.icons import state_icon
from neuromouse.ui.tray.menu import Menu
from neuromouse.ui.widgets import Notice, button, column, holder, label, row

_WIDTH_PX = 380


class ControlPanel(QWidget):
    def __init__(self, menu: Menu) -> None:
        super().__init__()
        self.setWindowTitle("NeuroMouse")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setFixedWidth(_WIDTH_PX)
        self._menu = menu
        self._icon = QLabel()
        self._icon.setFixedSize(40, 40)
        self.headline, self._who = label(role="heading"), label(role="small")
        self.notice = Notice()
        self.pause = button("", menu.pause.trigger, "primary")
        self._more = button(tr("Menu"), self._open_menu)
        self.quit = button(tr("Quit"), menu.quit.trigger)
        layout = self._layout = column(
            row(self._icon, holder(column(self.headline, self._who, spacing=0))),
            self.notice,
            row(self.pause, self._more, self.quit, spacing=8),
        )
        layout.setContentsMargins(14, 12, 14, 14)
        self.setLayout(layout)

    def say(self, icon: str, profile: str | None, messages: Sequence[str]) -> None:
        self._icon.setPixmap(state_icon(icon).pixmap(40, 40))
        self.headline.setText(self._menu.headline)
        self._who.setText(profile or "")
        self.notice.say("\n\n".join(messages), "warning")
        self.pause.setText(self._menu.pause.text())
        self._layout.activate()
        self.setFixedHeight(self._layout.totalHeightForWidth(_WIDTH_PX))

    def present(self) -> None:
        if not self.isVisible():
            corner = self.screen().availableGeometry().topRight()
            self.move(corner + QPoint(-_WIDTH_PX - 16, 48))
        self.showNormal()
        self.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        """With no tray this is the only way to pause or quit, so it only steps aside."""
        if event.spontaneous() and not QSystemTrayIcon.isSystemTrayAvailable():
            event.ignore()
            self.showMinimized()

    def _open_menu(self) -> None:
        self._menu.popup(self._more.mapToGlobal(self._more.rect().bottomLeft()))

"""Keeps a floating window above macOS's Dock and menus, which Qt's own flags do not."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication, QWindow
from PySide6.QtWidgets import QWidget

from neuromouse.desktop import macos


def keep_above_the_shell(window: QWidget | QWindow) -> None:
    if QGuiApplication.platformName() == "cocoa":
        window.installEventFilter(_Lifter(window))


class _Lifter(QObject):
    """At each showing, since Qt may have made the native window anew."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and isinstance(watched, QWidget | QWindow):
            macos.lift_window(int(watched.winId()))
        return False

"""The Qt application that every window of NeuroMouse shares."""

from __future__ import annotations

import os

from PySide6.QtWidgets import QApplication

from neuromouse import __version__
from neuromouse.desktop import session
from neuromouse.ui.icons import state_icon
from neuromouse.ui.theme import apply_theme


def create_application() -> QApplication:
    """The running application, or a new one. Raises NeuroMouseError where there is no display."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        if not os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen"):
            session.require_display()
        session.prepare_qt_environment()
        # On macOS, raising the overlay would otherwise take the focus from the user's program.
        os.environ.setdefault("QT_MAC_SET_RAISE_PROCESS", "0")
        application = QApplication(["neuromouse"])
    application.setApplicationName("NeuroMouse")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(state_icon("awake"))
    application.setQuitOnLastWindowClosed(False)
    apply_theme(application)
    return application

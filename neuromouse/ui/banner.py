"""The banner that keeps a demonstration from being taken for a real person."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from neuromouse.language.translation import tr
from neuromouse.ui.widgets import label

_NAME = "demonstration"
_STYLE = "background: #ffd84d; color: #17202c; font-weight: 600; padding: 3px 10px"
_BETWEEN_BEACONS = 0.13  # of the screen's width


def show_banner(window: QWidget, is_shown: bool = True) -> None:
    """Above the window's layout. On a screen that is only painted, it lies at the top edge."""
    banner = _banner_of(window) or (_add_banner(window) if is_shown else None)
    if banner is not None:
        banner.setVisible(is_shown)


def has_banner(window: QWidget) -> bool:
    banner = _banner_of(window)
    return banner is not None and not banner.isHidden()


def _banner_of(window: QWidget) -> QLabel | None:
    return window.findChild(QLabel, _NAME, Qt.FindChildOption.FindDirectChildrenOnly)


def _add_banner(window: QWidget) -> QLabel:
    layout, text = window.layout(), tr("Demonstration: a simulated person.")
    if layout is not None:
        text += " " + tr("No headset is connected, and nobody's mouse is moved.")
    banner = label(text, wrap=layout is not None)
    banner.setObjectName(_NAME)
    banner.setParent(window)
    banner.setStyleSheet(_STYLE)
    banner.setAlignment(Qt.AlignmentFlag.AlignCenter)
    if layout is not None:
        layout.setMenuBar(banner)
    else:
        banner.adjustSize()
        banner.move(round(_BETWEEN_BEACONS * window.screen().size().width()), 0)
    return banner

"""The settings window."""

from neuromouse.ui.settings.window import SettingsWindow

__all__ = ["SettingsWindow"]

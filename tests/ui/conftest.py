from tests.ui.tray import says, start

__all__ = ["says", "start"]

from tests.ui.tray import program, says, start

__all__ = ["program", "says", "start"]

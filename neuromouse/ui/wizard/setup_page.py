"""What the set-up wizard's pages have in common, and what they may ask of its window."""

from __future__ import annotations

from PySide6.QtCore import Signal

from neuromouse.training.wizard.setup import Setup
from neuromouse.ui.frame import Frame, Page


class SetupFrame(Frame):
    finished = Signal()
    """A real person has been seen through to the last page, and has a mouse."""
    setup: Setup

    def demonstrate(self) -> None:
        raise NotImplementedError

    def show_earlier_calibrations(self, name: str) -> None:
        raise NotImplementedError

    def skip_to_the_end(self) -> None:
        raise NotImplementedError

    def show_result(self) -> None:
        raise NotImplementedError

    def calibrate_again(self) -> None:
        raise NotImplementedError


class SetupPage(Page):
    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.wizard, self.setup = wizard, wizard.setup

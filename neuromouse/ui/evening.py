"""What to do once the day has ended."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from neuromouse.language.translation import tr
from neuromouse.ui.fields import bullets
from neuromouse.ui.widgets import (
    Notice,
    button,
    card,
    column,
    fit_to_screen,
    holder,
    label,
    row,
    scrolling,
)


def evening_steps() -> QWidget:
    steps = (
        tr("Take the headset off gently, and switch it off."),
        tr(
            "Look at the skin under each electrode, strap and ear clip. If it is sore or broken, "
            "or stays red for half an hour, keep the headset off that place and tell their nurse."
        ),
        tr(
            "Wash any gel or salt from their hair. Clean the electrodes as their maker says, and "
            "let them dry."
        ),
        tr("Charge the headset. Never charge it while it is worn."),
    )
    return bullets(steps, numbered=True)


class EveningWindow(QWidget):
    def __init__(self, name: str | None, start_day: Callable[[], object]) -> None:
        super().__init__()
        title = tr("The day has ended")
        self.setWindowTitle(f"{title} – NeuroMouse")
        warning = tr(
            "{name} has no mouse and cannot call through NeuroMouse until you choose Start the "
            "day. Leave them another way to call."
        ).format(name=name or tr("The user"))
        steps = column(Notice(warning, "warning"), card(evening_steps()), None)
        close = button(tr("Close"), self.close, "primary")
        buttons = row(button(tr("Start the day"), start_day), None, close)
        layout = column(label(title, "title"), scrolling(holder(steps)), buttons)
        layout.setContentsMargins(24, 16, 24, 16)
        self.setLayout(layout)
        close.setFocus()
        fit_to_screen(self, 720, 440)

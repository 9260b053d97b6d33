"""The page on which the wizard measures how long a press of the switch takes."""

from __future__ import annotations

import time

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from neuromouse.control.talk.presses import turn_for
from neuromouse.language.translation import tr
from neuromouse.training.wizard.cue_voice import CueVoice
from neuromouse.training.wizard.switch_pace import PRESSES, PaceTest
from neuromouse.ui.fields import read_aloud
from neuromouse.ui.widgets import Notice, button, label, row
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


class SwitchPacePage(SetupPage):
    step = "calibrate"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title, settings = tr("Measure their pace"), self.setup.settings
        self.test: PaceTest | None = None
        self.clock = time.monotonic
        self._voice = CueVoice(settings)
        self._press = QShortcut(QKeySequence(settings.switch_key.replace("enter", "return")), self)
        self._press.setAutoRepeat(False)
        self._press.activated.connect(self.press)
        self._prompt, self._status = label(), Notice()
        self._prompt.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._prompt.setStyleSheet("font-size: 84px; font-weight: bold")
        self._start = button(tr("Measure"), self._begin)
        words = tr("Each time that you hear the tone, press your switch once. Do not hurry.")
        heading = tr("Read this aloud to {name}").format(name=self.setup.name)
        about = tr("This takes about a minute. NeuroMouse goes on learning their pace in use.")
        self.fill(
            read_aloud(heading, words),
            label(about, "muted"),
            row(self._start, None),
            self._prompt,
            self._status,
            None,
        )
        self.refresh()

    def press(self) -> None:
        if self.test and not self.test.is_finished:
            self.test.press(self.clock())

    def refresh(self) -> None:
        test = self.test
        if test and test.advance(self.clock()):
            self._voice.tell("yes", tr("Press"))
        is_running = test is not None and not test.is_finished
        self._press.setEnabled(is_running)  # At other times Space and Enter work the buttons.
        self._start.setEnabled(not is_running)
        self._prompt.setText(tr("Press") if test and test.is_prompting else "")
        self.next_text = tr("Next") if test and test.pace_s else tr("Skip")
        if test is None:
            return
        if is_running:
            so_far = tr("{count} of {total} presses.")
            self._status.say(so_far.format(count=len(test.times_s), total=PRESSES))
        elif test.pace_s:
            found = tr("They take about {pace:g} s, so each choice will wait {turn:.0f} s.")
            self._status.say(found.format(pace=test.pace_s, turn=turn_for(test.pace_s)), "good")
        else:
            missed = tr("Too few presses came. Check the switch and its place, and measure again.")
            self._status.say(missed, "warning")

    def advance(self) -> None:
        if self.test and self.test.pace_s:
            self.setup.change_settings(switch_pace_s=self.test.pace_s)
        super().advance()

    def _begin(self) -> None:
        self.test = PaceTest(self.clock())

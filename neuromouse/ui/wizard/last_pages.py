"""The switch, the way into practice, and getting ready for every day."""

from __future__ import annotations

from PySide6.QtGui import QKeySequence, QShortcut

from neuromouse.desktop.keys import SWITCH_KEYS
from neuromouse.language.translation import tr
from neuromouse.methods.registry import may_flicker, pointing_method
from neuromouse.storage.profile import active_models
from neuromouse.ui.alarm_test import AlarmTest
from neuromouse.ui.evening import evening_steps
from neuromouse.ui.fields import Picker, bullets, field
from neuromouse.ui.practice.window import PracticeChoices
from neuromouse.ui.settings.window import CalibrationList, StartAtLogin
from neuromouse.ui.widgets import Notice, card, label
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


class SwitchPage(SetupPage):
    step = "headset"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Connect the switch")
        keys = [(key.capitalize(), key) for key in SWITCH_KEYS]
        self._key = Picker("", keys, self.setup.settings.switch_key)
        self._status = Notice(
            tr("Press the switch now, and NeuroMouse will find which key it sends.")
        )
        for key in SWITCH_KEYS:
            if key not in ("space", "enter"):  # Those must go on working the wizard's buttons.
                shortcut = QShortcut(QKeySequence(key), self)
                shortcut.activated.connect(lambda key=key: self._take_key(key))
        about = tr(
            "Plug in the switch's USB interface, which makes it press a key. NeuroMouse then marks "
            "parts of the screen in turn, and they press when the marked part holds their target."
        )
        hint = tr(
            "Other programs hear this key too, so a rare one such as F8 is best. If it sends "
            "Space or Enter, choose that from the list."
        )
        self.fill(
            label(about), self._status, field(tr("The switch's key"), self._key, hint=hint), None
        )

    def advance(self) -> None:
        key = self._key.currentData()
        mode = "talk" if self.setup.settings.by_ear else "zoom"
        self.setup.change_settings(point_by="switch", mode=mode, switch_key=key)
        self.setup.mark_used()
        super().advance()

    def _take_key(self, key: str) -> None:
        self._key.choose(key)
        self._status.say(tr("The switch works. It sends {key}.").format(key=key.upper()), "good")


class PracticePage(SetupPage):
    step = "practice"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Practise before the real thing")
        self.setup.disconnect()  # Practice opens the headset for itself.
        self.choices = PracticeChoices(wizard, self.setup.name, self.setup.make_source)
        self.fill(
            self.choices, label(tr("Both are also in the tray, for any other day."), "small"), None
        )


class CarePage(SetupPage):
    step = "finish"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("The alarm, and the headset's care")
        parts = [card(label(tr("The alarm"), "heading"), AlarmTest())]
        if self.setup.settings.point_by == "switch":
            self.title = tr("The alarm")
        else:
            first = tr("First choose “End the day” in the tray, or the alarm will ring. Then:")
            parts.append(card(label(tr("Each evening"), "heading"), label(first), evening_steps()))
        self.fill(*parts, None)


class FinishPage(SetupPage):
    step = "finish"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        name, settings = self.setup.name, self.setup.settings
        method = pointing_method(settings, active_models(name))
        self.title, self.next_text = tr("Ready for every day"), tr("Finish")
        days = [
            tr("NeuroMouse stays in the tray, the row of small icons near the clock."),
            tr("It starts asleep. They wake it by following the prompt on the screen."),
            tr("Choose “Start the day” in the tray each morning, and “End the day” each evening."),
            tr("Your own mouse always wins: just move it."),
        ]
        if method is None:
            self.title = tr("Keep practising")
            days[1:] = [
                tr("It will not move the pointer until practice shows real control."),
                tr("Choose “Practice” in the tray on most days, and follow its ten-minute plan."),
                tr("Expect this to take weeks. The games move on as they improve."),
            ]
        elif may_flicker(method):
            days[3] += " " + tr("Escape stops the flicker.")
        if method and settings.mode == "talk":
            days[1] = tr("It starts asleep, in Talk. They wake it or call by following the turns.")
            days.insert(2, tr("For a yes or a no from them, choose “Ask a question” in the tray."))
        days.append(
            tr("“Help” in the tray opens the manual, with a page to print for the bedside.")
        )
        self._has_mouse = method is not None and not self.setup.is_demonstration
        self._start = None if self.setup.is_demonstration else StartAtLogin()
        heading = tr("From now on")
        if self.setup.is_demonstration:
            self.title, heading = tr("That was the demonstration"), tr("For a real person")
        after = self._start or label(
            tr(
                "The simulated person stops here. To see more, choose “{name}” under Profile in "
                "the tray. Once you have a headset, choose “Set up”."
            ).format(name=name)
        )
        self.fill(card(label(heading, "heading"), bullets(days)), after, None)

    def advance(self) -> None:
        if self._start is not None:
            self._start.apply()
        if self._has_mouse:
            self.wizard.finished.emit()
        super().advance()


class EarlierPage(SetupPage):
    step = "person"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Calibrations of {name}").format(name=self.setup.name)
        self.next_text = tr("Done")
        self.calibrations = CalibrationList(self.setup.name)
        self.calibrations.changed.connect(self.setup.mark_used)
        self.fill(self.calibrations)

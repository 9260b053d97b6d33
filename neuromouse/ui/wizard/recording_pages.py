"""The contact page, and the pages from which cues are started."""

from __future__ import annotations

import secrets
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QFrame

from calibration import schedules
from neuromouse.eeg.electrodes import list_names
from neuromouse.language.translation import tr
from neuromouse.training.wizard.wording import duration, label_name
from neuromouse.ui.fields import Beside, Picker, bullets, field, read_aloud
from neuromouse.ui.widgets import Notice, button, label, row
from neuromouse.ui.wizard.contact import ContactView
from neuromouse.ui.wizard.cue_screen import CueScreen
from neuromouse.ui.wizard.people_pages import SetupPage

if TYPE_CHECKING:
    from neuromouse.ui.wizard.window import SetupWizard

MOVEMENTS = ("imagery/left", "imagery/right", "imagery/hands", "imagery/feet", "imagery/grasp")


class ContactPage(SetupPage):
    step = "contact"

    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Check the contact")
        self.view = ContactView(self.setup.reconnect())
        aim = tr("Aim for a green tick and a gently wavy line at every electrode.")
        self._keep = button(
            tr("Skip calibrating"), lambda: self.frame.attempt(self._keep_calibration)
        )
        self._keep.setToolTip(tr("Keep the calibration in use, with this headset."))
        self._needed = self.setup.electrodes_in_use()
        top = row(label(aim), self._keep)
        top.setStretch(0, 1)
        self.fill(top, self.view)

    def refresh(self) -> None:
        self.view.refresh()
        self._keep.setVisible(bool(self._needed) and self._needed <= self.view.qualities.keys())

    def is_ready(self) -> bool:
        return self.view.is_ready

    def advance(self) -> None:
        self.setup.electrodes = self.view.good
        if self.setup.from_file:
            self.setup.remember_headset()
        super().advance()

    def _keep_calibration(self) -> None:
        """For a new computer or a new port, where only the headset has changed."""
        self.setup.remember_headset()
        self.setup.mark_used()
        self.wizard.skip_to_the_end()


class CuePage(SetupPage):
    step = "calibrate"

    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.next_text = tr("Start")
        self.headset = self.setup.reconnect()
        self.seed = secrets.randbits(32)

    def is_ready(self) -> bool:
        return self.headset.is_flowing

    def refresh(self) -> None:
        self.next_text = tr("Start") if self.headset.is_flowing else tr("Waiting for the headset…")

    def record(self, screen: CueScreen) -> None:
        def on_close() -> None:
            if screen.run.finished:
                self.take(screen)
            else:
                stopped = tr("Stopped. Nothing was changed, and you can start again.")
                self.frame.problem.say(self.headset.failure or stopped, "warning")

        self.frame.show_full_screen(screen, on_close)

    def take(self, screen: CueScreen) -> None:
        """The cues were followed to the end."""
        recordings = screen.run.recordings()
        self.setup.recordings, self.setup.notes = recordings, timing_warnings(screen)
        if left_out := [n for n in self.headset.source.channels if n not in recordings[0].channels]:
            note = tr("Left out for poor contact: {names}. Calibrating with all may do better.")
            self.setup.notes.append(note.format(names=list_names(left_out)))
        self.frame.go_on()

    def say_this(self, words: str) -> QFrame:
        return read_aloud(tr("Read this aloud to {name}").format(name=self.setup.name), words)


def timing_warnings(screen: CueScreen) -> list[str]:
    timing = screen.beacons.timing
    unsteady = [f"{hz:g}" for hz in screen.frequencies_hz if not timing.can_show(hz)]
    if not unsteady:
        return []
    warning = tr(
        "The screen could not hold a steady flicker at {frequencies} Hz: it drew {rate:.0f} frames "
        "a second. Close other programs, plug in the charger, and calibrate again."
    )
    return [warning.format(frequencies=list_names(unsteady, most=4), rate=timing.rate_hz)]


class ScreeningPage(CuePage):
    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Find which imagined movements work")
        self._boxes = {movement: QCheckBox(label_name(movement)) for movement in MOVEMENTS}
        for movement, box in self._boxes.items():
            box.setChecked(movement != "imagery/grasp")
        self._length = label(role="muted")
        words = tr(
            "Keep your eyes on the cross. When a movement is named, imagine making it, over and "
            "over, until the words go. Imagine how it would feel, not how it would look. Do not "
            "tense up or really move. Keep your jaw and forehead loose."
        )
        weeks = tr(
            "This is a skill, like learning an instrument. Many people show little control on the "
            "first day and need weeks of practice. NeuroMouse has games to guide those weeks."
        )
        self.fill(
            self.say_this(words),
            label(tr("Movements to try"), "strong"),
            Beside(*self._boxes.values()),
            self._length,
            Notice(weeks),
            None,
        )

    def refresh(self) -> None:
        super().refresh()
        about = tr(
            "This takes about {time}, with three breaks. Space pauses. Grasp is for clicking."
        )
        self._length.setText(about.format(time=duration(schedules.total_s(self._cues()))))

    def is_ready(self) -> bool:
        return super().is_ready() and any(box.isChecked() for box in self._boxes.values())

    def advance(self) -> None:
        self.record(
            CueScreen(self.headset, self._cues(), self.setup.electrodes, self.setup.settings)
        )

    def _cues(self) -> list[schedules.Cue]:
        chosen = [movement for movement, box in self._boxes.items() if box.isChecked()]
        return schedules.screening(chosen, self.seed)


class WatchingPage(CuePage):
    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Watch the moving cursor")
        self._minutes = Picker("", [(duration(60 * n), n) for n in (4, 6, 8, 10)], 10)
        words = tr(
            "A dot will glide around the screen. Imagine that you are moving it yourself, with "
            "your finger. Keep your head and your face still, and your eyes as still as you can."
        )
        tips = (
            tr("There is a break every 2 minutes. Space pauses at any time."),
            tr("The eyes make a much larger signal than the brain. NeuroMouse checks for that."),
            tr("This method is the least proven, and may need weeks of practice."),
        )
        length = field(tr("How long?"), self._minutes, hint=tr("Longer is more likely to work."))
        self.fill(self.say_this(words), length, bullets(tips), None)

    def advance(self) -> None:
        cues = schedules.watching(self._minutes.currentData())
        self.record(CueScreen(self.headset, cues, self.setup.electrodes, self.setup.settings))

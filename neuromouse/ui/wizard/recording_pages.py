"""The contact page, and the page from which cues are started."""

from __future__ import annotations

import secrets
from collections.abc import Sequence

from PySide6.QtWidgets import QFrame

from neuromouse.eeg.electrodes import list_names
from neuromouse.language.translation import tr
from neuromouse.ui.cue_screen import CueScreen
from neuromouse.ui.fields import read_aloud
from neuromouse.ui.widgets import button, label, row
from neuromouse.ui.wizard.contact import ContactView
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


class ContactPage(SetupPage):
    step = "contact"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Check the contact")
        self.view = ContactView(self.setup.reconnect(), is_simulated=self.setup.is_demonstration)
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
    """Gives the kind's own cues. A subclass can ask the caregiver more first."""

    step = "calibrate"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.next_text = tr("Start")
        self.headset = self.setup.reconnect()
        self.seed = secrets.randbits(32)

    @property
    def rates_hz(self) -> tuple[float, float]:
        """Of the screen and of the headset."""
        return self.screen().refreshRate() or 60.0, self.headset.source.rate_hz

    def is_ready(self) -> bool:
        return self.headset.is_flowing

    def commands_to_cue(self) -> Sequence[str]:
        return self.setup.kind.commands_to_cue(*self.rates_hz)

    def advance(self) -> None:
        setup, commands = self.setup, self.commands_to_cue()
        cues = setup.kind.calibration_cues(commands, self.seed)
        beacons = commands if setup.kind.flickers else ()
        self.record(CueScreen(self.headset, cues, setup.electrodes, setup.settings, beacons))

    def refresh(self) -> None:
        self.next_text = tr("Start") if self.headset.is_flowing else tr("Waiting for the headset…")

    def record(self, screen: CueScreen) -> None:
        def on_close() -> None:
            (self.take if screen.run.finished else self.give_up)(screen)

        self.frame.show_full_screen(screen, on_close)

    def give_up(self, screen: CueScreen) -> None:
        stopped = tr("Stopped. Nothing was changed, and you can start again.")
        self.frame.problem.say(self.headset.failure or stopped, "warning")

    def take(self, screen: CueScreen) -> None:
        """The cues were followed to the end."""
        recordings = screen.run.recordings()
        self.setup.recordings, self.setup.notes = recordings, timing_warnings(screen)
        if left_out := [n for n in self.headset.source.channels if n not in recordings[0].channels]:
            note = tr("Left out for poor contact: {names}. Calibrating with all may do better.")
            self.setup.notes.append(note.format(names=list_names(left_out)))
        self.frame.go_on()

    def say_this(self, words: str) -> QFrame:
        if self.setup.is_demonstration:
            return read_aloud(tr("To a real person, you would read this aloud"), words)
        return read_aloud(tr("Read this aloud to {name}").format(name=self.setup.name), words)


class PlainCuePage(CuePage):
    """For a kind that has no page of its own."""

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        method = self.setup.kind.method
        self.title = tr("Calibrate: {method}").format(method=method.title)
        words = tr("Do what the screen asks. Keep your jaw and forehead loose.")
        self.fill(label(method.explanation), self.say_this(words), None)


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

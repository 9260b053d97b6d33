"""The pages from which each method's cues are started."""

from __future__ import annotations

import secrets
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QFrame

from calibration import schedules
from calibration.frequencies import MOST_BEACONS, USUAL_COUNT, candidate_frequencies
from neuromouse.app.translation import tr
from neuromouse.app.wizard.fitting import Sweep, is_sure, read_sweep
from neuromouse.app.wizard.job import Job
from neuromouse.app.wizard.wording import duration, label_name
from neuromouse.decoders.beacons.labels import beacon_label
from neuromouse.decoders.think_pointer import preset
from neuromouse.eeg.electrodes import list_names
from neuromouse.errors import NeuroMouseError
from neuromouse.ui.fields import Beside, Picker, bullets, field, read_aloud
from neuromouse.ui.widgets import Notice, label
from neuromouse.ui.wizard.contact import ContactView
from neuromouse.ui.wizard.cue_screen import CueScreen
from neuromouse.ui.wizard.people_pages import SetupPage

if TYPE_CHECKING:
    from neuromouse.ui.wizard.window import SetupWizard

_THINK_POINTER = 0
MOVEMENTS = ("imagery/left", "imagery/right", "imagery/hands", "imagery/feet", "imagery/grasp")


class ContactPage(SetupPage):
    step = "contact"

    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Check the contact")
        self.view = ContactView(self.setup.reconnect())
        aim = tr("Aim for a green tick and a gently wavy line at every electrode.")
        self.fill(label(aim), self.view)

    def refresh(self) -> None:
        self.view.refresh()

    def is_ready(self) -> bool:
        return self.view.is_ready

    def advance(self) -> None:
        self.setup.electrodes = self.view.good
        if self.setup.from_file:
            self.setup.remember_headset()
        super().advance()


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


def _keys() -> str:
    return tr("Space pauses. Escape stops the flicker at once: press it if they feel unwell.")


class SweepPage(CuePage):
    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Find the flicker that suits them")
        self._reading: Job[Sweep] | None = None
        names = {
            USUAL_COUNT: tr("4 beacons (recommended at first)"),
            MOST_BEACONS: tr("Try 8, and keep the number that is fastest"),
        }
        counts = [
            (names.get(count, tr("{count} beacons").format(count=count)), count)
            for count in range(2, MOST_BEACONS + 1)
        ]
        counts.append((tr("Think Pointer: 4 slow checkerboards that steer"), _THINK_POINTER))
        chosen = _THINK_POINTER if self.setup.think_pointer else self.setup.beacon_count
        self._count = Picker("", counts, chosen)
        about = tr(
            "A beacon is a small flickering square. Each brain answers some speeds of flicker more "
            "strongly than others, so NeuroMouse first tries several. This takes about a minute."
        )
        words = tr(
            "A small square will flicker at the edge of the screen. Look straight at it, and keep "
            "looking while its speed changes. Blink when you need to, and let your jaw go slack."
        )
        hint = tr("More beacons can make clicks faster, for someone whose signal is strong.")
        count = field(tr("How many beacons?"), self._count, hint=hint)
        self.fill(label(about), self.say_this(words), count, Notice(_keys(), "warning"), None)

    def is_ready(self) -> bool:
        return super().is_ready() and self._reading is None

    def advance(self) -> None:
        setup = self.setup
        setup.think_pointer, setup.notes = self._count.currentData() == _THINK_POINTER, []
        if setup.think_pointer:
            setup.sweep = Sweep(preset.FREQUENCIES_HZ, None)
            self.frame.go_on()
            return
        setup.beacon_count = self._count.currentData()
        rates_hz = (self.screen().refreshRate() or 60.0, self.headset.source.rate_hz)
        labels = [beacon_label(hz) for hz in candidate_frequencies(*rates_hz)]
        if len(labels) < 2:
            problem = tr(
                "Beacons need more than a screen of {:.0f} Hz and a headset of {:.0f} Hz can give. "
                "Raise the screen's refresh rate, or go back and choose another method."
            )
            raise NeuroMouseError(problem.format(*rates_hz))
        cues, shown = schedules.sweep(labels, self.seed), setup.settings
        self.record(
            CueScreen(self.headset, cues, setup.electrodes, shown, labels, one_at_a_time=True)
        )

    def take(self, screen: CueScreen) -> None:
        recordings, count = screen.run.recordings(), self.setup.beacon_count
        self.setup.notes, self.setup.electrodes = timing_warnings(screen), recordings[0].channels
        frame_rate_hz = screen.beacons.timing.rate_hz
        self._reading = Job(lambda: read_sweep(recordings, count, frame_rate_hz))

    def refresh(self) -> None:
        super().refresh()
        if (reading := self._reading) and reading.is_done:
            self._reading, self.setup.sweep = None, reading.result
            self.frame.problem.say(reading.problem, "bad")
            if reading.result:
                self.frame.go_on()


class TrainingPage(CuePage):
    def __init__(self, wizard: SetupWizard) -> None:
        super().__init__(wizard)
        self.title = tr("Train the beacons")
        assert self.setup.sweep is not None
        frequencies_hz, alpha_hz = self.setup.sweep.frequencies_hz, self.setup.sweep.alpha_hz
        self._labels = [beacon_label(hz) for hz in frequencies_hz]
        found = tr("The beacons will flicker {speeds} times a second.")
        found = found.format(speeds=list_names([f"{hz:g}" for hz in frequencies_hz]))
        if alpha_hz:
            clear = tr("They keep clear of this brain's own resting rhythm, at about {hz:.0f}.")
            found += " " + clear.format(hz=alpha_hz)
        words = tr(
            "Now there will be several squares, each with its own symbol. The middle of the screen "
            "tells you which to look at. Look straight at it until its ring goes, then back to the "
            "middle. Sometimes you will be asked just to rest, or to read a few lines."
        )
        about = tr("This takes 3 minutes at most, and stops sooner once NeuroMouse is sure.")
        self.fill(
            Notice(found, "good"),
            *(Notice(note, "warning") for note in self.setup.notes),
            self.say_this(words),
            label(about),
            label(_keys(), "muted"),
            None,
        )

    def advance(self) -> None:
        cues, setup = schedules.beacon_training(self._labels, self.seed), self.setup
        self.record(
            CueScreen(
                self.headset,
                cues,
                setup.electrodes,
                setup.settings,
                self._labels,
                is_enough=is_sure,
            )
        )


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

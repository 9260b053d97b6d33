"""The pages of those kinds that ask the caregiver something before their cues start."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from calibration import schedules
from neuromouse.decoding.kind import Kind
from neuromouse.eeg.electrodes import list_names
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.beacons import preset
from neuromouse.methods.beacons.frequencies import MOST_BEACONS, USUAL_COUNT, read_sweep
from neuromouse.methods.beacons.kinds import Coded, FreeRunning, Phased, ThinkPointer
from neuromouse.methods.beacons.labels import beacon_label
from neuromouse.methods.registry import KINDS
from neuromouse.training.wizard.job import Job
from neuromouse.training.wizard.news import take_news
from neuromouse.training.wizard.setup import Sweep, is_sure
from neuromouse.training.wizard.wording import duration, label_name
from neuromouse.ui.beacons.edges import room_on
from neuromouse.ui.cue_screen import CueScreen
from neuromouse.ui.fields import Beside, Picker, bullets, field
from neuromouse.ui.widgets import Notice, button, column, holder, label, row
from neuromouse.ui.wizard.recording_pages import CuePage, timing_warnings
from neuromouse.ui.wizard.setup_page import SetupFrame

_THINK_POINTER = 0
_FEWEST_CODES = 20
_CONTRASTS = (1.0, 0.7, 0.4)


def _keys() -> str:
    return tr("Space pauses. Escape stops the flicker at once: press it if they feel unwell.")


class BeaconsPage(CuePage):
    """Trains time-locked beacons. Where they will not do, it says why and offers the next kind."""

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Teach it the beacons")
        setup, contrast = self.setup, self.setup.settings.beacon_contrast
        titles = [(kind.title, kind.name) for kind in (Coded, Phased, FreeRunning)]
        self._kinds = Picker("", titles, setup.kind.name)
        contrasts = sorted({*_CONTRASTS, contrast}, reverse=True)
        self._contrast = Picker("", [(f"{each:.0%}", each) for each in contrasts], contrast)
        self._why = Notice()
        self._enough = button(
            tr("Stop here, and see the result"), lambda: wizard.attempt(self._keep_best)
        )
        self._words = self.say_this(
            tr(
                "Small squares, called beacons, will flicker all over the screen. Look straight at "
                "the one in the ring, and follow the line when the ring moves. Blink when you need "
                "to, and let your jaw go slack. At the end you will read a few lines."
            )
        )
        fastest = tr("Codes are fastest, so they are tried first.")
        gentler = tr("Lower is gentler on the eyes, and slower.")
        length = tr("This takes about 2 minutes, and less once NeuroMouse is sure.")
        self.fill(
            self._why,
            self._words,
            Beside(
                field(tr("Kind of beacon"), self._kinds, hint=fastest),
                field(tr("Contrast"), self._contrast, hint=gentler),
            ),
            label(length),
            Notice(_keys(), "warning"),
            row(self._enough, None),
            None,
        )
        self._enough.setVisible(bool(setup.attempts))
        self._explain()

    @property
    def _kind(self) -> Kind:
        return KINDS[self._kinds.currentData()]

    def refresh(self) -> None:
        super().refresh()
        self._words.setVisible(self._kind.is_time_locked)
        if not self._kind.is_time_locked:
            self.next_text = tr("Next")

    def advance(self) -> None:
        setup, kind = self.setup, self._kind
        if kind is not setup.kind:
            setup.fell_back = []
        setup.chosen_kind, setup.contrast = kind, self._contrast.currentData()
        setup.presets, setup.decoder = {}, None
        take_news(setup.name)  # They have just seen for themselves which kinds there are.
        if not kind.is_time_locked:
            self.frame.go_on()
            return
        labels = self.commands_to_cue()
        labels = labels[: max(room_on(self.screen(), setup.settings, len(labels)), _FEWEST_CODES)]
        screen = CueScreen(
            self.headset,
            kind.calibration_cues(labels, self.seed),
            setup.electrodes,
            setup.settings,
            labels,
            is_enough=is_sure,
            judge_timing=kind.timing_problem,
        )
        self.record(screen)

    def take(self, screen: CueScreen) -> None:
        self.setup.steadiness = screen.steadiness
        super().take(screen)

    def give_up(self, screen: CueScreen) -> None:
        if screen.timing_problem:
            self.setup.steadiness = screen.steadiness
            self.setup.fall_back(screen.timing_problem)
            self._explain()
        else:
            super().give_up(screen)

    def _explain(self) -> None:
        if reasons := self.setup.fell_back:
            instead = tr("So NeuroMouse has chosen to try “{kind}”.")
            self._why.say(f"{reasons[-1]} {instead.format(kind=self.setup.kind.title)}", "warning")
            self._kinds.choose(self.setup.kind.name)

    def _keep_best(self) -> None:
        self.setup.save_best()
        self.wizard.show_result()


class SweepPage(CuePage):
    def __init__(self, wizard: SetupFrame) -> None:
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
        has_preset = self.setup.method in self.setup.presets
        chosen = _THINK_POINTER if has_preset else self.setup.beacon_count or USUAL_COUNT
        self._count = Picker("", counts, chosen)
        about = tr(
            "A beacon is a small flickering square. Each brain answers some speeds of flicker more "
            "strongly than others, so NeuroMouse first tries several. This takes about a minute."
        )
        words = tr(
            "A small square, called a beacon, will flicker at the edge of the screen. Look "
            "straight at it, and keep looking while its speed changes. Blink when you need to, "
            "and let your jaw go slack."
        )
        hint = tr("More beacons can make clicks faster, for someone whose signal is strong.")
        count = field(tr("How many beacons?"), self._count, hint=hint)
        self._own = QCheckBox(tr("Use the paper's own classifier in place of NeuroMouse's"))
        self._own.setChecked(self.setup.decoder == ThinkPointer.name)
        keys = Notice(_keys(), "warning")
        self._before = holder(column(label(about), self.say_this(words), count, self._own, keys))
        self._after = Notice()
        self.fill(self._before, self._after, None)

    def is_ready(self) -> bool:
        return super().is_ready() and self._reading is None

    def advance(self) -> None:
        setup = self.setup
        setup.presets, setup.notes, setup.decoder = {}, [], None
        if self._count.currentData() == _THINK_POINTER:
            setup.presets[setup.method] = preset.apply_preset
            setup.decoder = ThinkPointer.name if self._own.isChecked() else None
            setup.sweep = Sweep(preset.FREQUENCIES_HZ, None)
            self.frame.go_on()
            return
        setup.beacon_count = self._count.currentData()
        labels = self.commands_to_cue()
        if len(labels) < 2:
            problem = tr(
                "Beacons need more than a screen of {:.0f} Hz and a headset of {:.0f} Hz can give. "
                "Raise the screen's refresh rate, or go back and choose another method."
            )
            raise NeuroMouseError(problem.format(*self.rates_hz))
        cues, shown = schedules.sweep(labels, self.seed), setup.settings
        self.record(
            CueScreen(self.headset, cues, setup.electrodes, shown, labels, one_at_a_time=True)
        )

    def take(self, screen: CueScreen) -> None:
        recordings, count = screen.run.recordings(), self.setup.beacon_count or USUAL_COUNT
        self.setup.notes, self.setup.electrodes = timing_warnings(screen), recordings[0].channels
        frame_rate_hz = screen.beacons.timing.rate_hz
        self._reading = Job(lambda: Sweep(*read_sweep(recordings, count, frame_rate_hz)))
        self._show_progress()

    def refresh(self) -> None:
        super().refresh()
        self._own.setVisible(self._count.currentData() == _THINK_POINTER)
        self._show_progress()
        if (reading := self._reading) and reading.is_done:
            self._reading, self.setup.sweep = None, reading.result
            self.frame.problem.say(reading.problem, "bad")
            if reading.result:
                self.frame.go_on()

    def _show_progress(self) -> None:
        wait = tr("Choosing the beacons… This takes a few seconds. They can rest now.")
        self._before.setVisible(self._reading is None)
        self._after.say(wait if self._reading else "")
        if self._reading:
            self.next_text = tr("Please wait…")


class TrainingPage(CuePage):
    def __init__(self, wizard: SetupFrame) -> None:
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
            "Now there will be several beacons, each with its own symbol. The middle of the screen "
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
        cues, setup = self.setup.kind.calibration_cues(self._labels, self.seed), self.setup
        self.record(
            CueScreen(
                self.headset,
                cues,
                setup.electrodes,
                setup.settings,
                self._labels,
                # What is enough for the usual decoder is too little for another.
                is_enough=lambda recordings: not setup.decoder and is_sure(recordings),
            )
        )


class ScreeningPage(CuePage):
    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Find which imagined movements work")
        movements = super().commands_to_cue()
        self._boxes = {movement: QCheckBox(label_name(movement)) for movement in movements}
        for movement, box in self._boxes.items():
            box.setChecked(movement != self.setup.kind.select_label)
        self._length = label(role="muted")
        words = tr(
            "Keep your eyes on the cross. When a movement is named, imagine making it, over and "
            "over, until the words go. Imagine how it would feel, not how it would look. Do not "
            "tense up or really move. Keep your jaw and forehead loose."
        )
        if self.setup.settings.by_ear:
            words = tr(
                "You will hear a tune and the name of a movement. Imagine making it, over and "
                "over, until a short low tone. Imagine how it would feel. Do not tense up or "
                "really move. Keep your eyes the same all through, open or shut."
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
        cues = self.setup.kind.calibration_cues(self.commands_to_cue(), self.seed)
        self._length.setText(about.format(time=duration(schedules.total_s(cues))))

    def is_ready(self) -> bool:
        return super().is_ready() and any(box.isChecked() for box in self._boxes.values())

    def commands_to_cue(self) -> Sequence[str]:
        return [movement for movement, box in self._boxes.items() if box.isChecked()]


class WatchingPage(CuePage):
    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Watch the moving cursor")
        self._minutes = Picker("", [(duration(60 * n), n) for n in (4, 6, 8, 10)], 10)
        words = tr(
            "A dot will glide around the screen. Imagine that you are moving it yourself, with "
            "your finger. Keep your head and your face still, and rest your eyes on the cross."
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


OWN_PAGES: dict[str, type[CuePage]] = {
    **{kind.name: BeaconsPage for kind in (Coded, Phased, FreeRunning)},
    "tangent": ScreeningPage,
    "observation": WatchingPage,
}
"""By kind: the first page of its cues."""

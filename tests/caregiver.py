"""A caregiver who works the real windows, beside a simulated person on a fast clock."""

import secrets
import time

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from neuromouse.desktop import sounds
from neuromouse.eeg.electrodes import split_names
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.simulation.user import SimulatedUser
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from neuromouse.training.wizard.headset import Headset
from neuromouse.ui import cue_screen
from neuromouse.ui.beacons import FrameTiming
from neuromouse.ui.theme import apply_theme
from tests.people import SKILL, outcome_of

FAST_S, REAL_TIME_S = 0.25, 0.01
GLANCE_S = 0.1
"""Between looks at a long run. Each look paints the screen, and holds the headset's thread up."""
CYTON = "brainflow:cyton"
"""What the windows believe that they connect to."""


class Bedside:
    """Stands in for `make_source`. Every connection finds the same head on another day."""

    def __init__(self, skill=SKILL, seed=0, day=0):
        self.skill, self.seed, self.day = skill, seed, day
        self.step_s = FAST_S
        """How much of the person's time passes at each read."""
        self.source = None
        self._now_s = 0.0

    def __call__(self, spec, options):
        names = [name for name in split_names(options["electrodes"]) if name != "-"]
        self.source = SimulatedSource(person=self._person(names), clock=self._clock)
        return self.source

    def start_afresh(self, activity):
        """However long the caregiver took to start an activity, it then gets the same EEG."""

        def skip_once(samples_uv):
            del activity.push
            self.source.person = self._person(self.source.channels)
            self.source.user = SimulatedUser(self.source.person)

        activity.push = skip_once
        return activity

    def _person(self, names):
        self.day += 1
        return SimulatedPerson(names, 256.0, self.skill, self.seed, self.day)

    def open(self, kind, *arguments):
        window = kind(*arguments, make_source=self)
        window.show()
        return window

    def _clock(self):
        self._now_s += self.step_s
        return self._now_s


@pytest.fixture
def bedside(qapp, monkeypatch):
    if not qapp.property("themed"):
        apply_theme(qapp, dark=False)
    # With no screen, frame timing would only measure how busy this computer is.
    monkeypatch.setattr(FrameTiming, "late_share", 0.0)
    monkeypatch.setattr(FrameTiming, "jitter_s", 0.0)
    monkeypatch.setattr(cue_screen, "REHEARSAL_S", 0.1)
    monkeypatch.setattr(sounds, "play", lambda *_: None)
    before = set(qapp.topLevelWidgets())
    monkeypatch.setattr(secrets, "randbits", lambda count: 1)
    bedside, run = Bedside(), Headset.run
    afresh = bedside.start_afresh
    monkeypatch.setattr(Headset, "run", lambda self, what: run(self, what and afresh(what)))
    yield bedside
    for window in set(qapp.topLevelWidgets()) - before:
        window.close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def store_calibrated(recording, name="Ann", simulated=True, **settings):
    """A profile as the wizard leaves it."""
    headset = {
        "source": CYTON,
        "source_options": {"electrodes": ",".join(recording.channels)},
    }
    with open_store() as store:
        number, _ = save_calibration(store, name, outcome_of(recording), simulated=simulated)
        store.profile(name).update_settings({"photosensitivity": "cleared", **headset, **settings})
    return number


def runs_of(name="Ann"):
    with open_store() as store:
        return store.profile(name).runs.all()


def inspect_page(window):
    """Every control has a name, and the page is whole at 1366x768, and usable at 200% of that."""
    for widget in shown(window):
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            name = QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)
            assert name or widget.accessibleName(), f"{widget} has no name on {words_on(window)}"
    for size, must_fit in (((683, 348), False), ((1180, 690), True)):
        window.resize(*size)
        for _ in range(6):
            QApplication.processEvents()
        assert window.size().toTuple() == size
        for text in shown(window, QLabel):
            assert text.height() >= text.heightForWidth(text.width()), f"cut off: {text.text()}"
        area = shown(window, QScrollArea)[0]
        assert not area.horizontalScrollBar().maximum(), words_on(window)
        assert not (must_fit and area.verticalScrollBar().maximum()), words_on(window)


def wait_for(condition, what="it", timeout_s=180, every_s=0.01):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Timed out waiting for {what}"
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(every_s)  # Unlike Qt's own waits, this lets the headset's thread run.
    return result


def shown(window, kind=QWidget):
    return [widget for widget in window.findChildren(kind) if widget.isVisible()]


def words_on(window):
    return "\n".join(label.text() for label in shown(window, QLabel))


def find_button(window, text):
    usable = (button for button in shown(window, QAbstractButton) if button.isEnabled())
    return next((button for button in usable if button.text().startswith(text)), None)


def press(window, text):
    """Waits, as a person would, until the button can be pressed."""
    button = wait_for(lambda: find_button(window, text), f"“{text}” on: {words_on(window)}")
    spot = button.rect().center()
    spot.setX(14)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=spot)


def control(window, name, kind):
    found = lambda: [w for w in shown(window, kind) if w.accessibleName() == name]  # noqa: E731
    return wait_for(found, f"the control “{name}”")[0]


def type_in(window, name, text):
    edit = control(window, name, QLineEdit)
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key.Key_Backspace)
    QTest.keyClicks(edit, text)


def pick(window, name, text):
    box = control(window, name, QComboBox)
    index = box.findText(text, Qt.MatchFlag.MatchContains)
    assert index >= 0, f"“{name}” does not offer “{text}”"
    box.setCurrentIndex(index)
    box.activated.emit(index)


def reach(window, words):
    wait_for(lambda: words in words_on(window), f"“{words}”")


def answer_questions(wizard, name="Ann", seizures="No, never"):
    """From the welcome to the page that offers the methods."""
    press(wizard, "Begin")
    if name:
        type_in(wizard, "Their name", name)
    press(wizard, "Next")
    press(wizard, seizures)
    [button for button in shown(wizard, QAbstractButton) if button.text() == "Yes"][-1].click()
    press(wizard, "Next")


def connect(wizard, model="OpenBCI Cyton"):
    """From the methods to the contact page."""
    press(wizard, "Next")
    pick(wizard, "Make and model", model)
    control(wizard, "USB port", QComboBox).setEditText("COM3")
    press(wizard, "Connect")
    reach(wizard, "Put on the headset")
    press(wizard, "Next")


def choose_free_running(wizard):
    """From the beacons' first page to that of the sweep."""
    pick(wizard, "Kind of beacon", "free-running")
    press(wizard, "Next")


def follow_cues(window, start="Start"):
    """Start the cues, end each break at once, and give the run when its screen has closed."""
    press(window, start)
    run = window.full_screen.run
    see_through(window)
    return run


def see_through(window):
    def has_closed():
        if window.full_screen and "break" in words_on(window.full_screen):
            window.full_screen.go_button.click()
        return window.full_screen is None

    wait_for(has_closed, "the end of the cues", every_s=GLANCE_S)


def play(window, start):
    """Start an exercise, and give what its screen says at the end."""
    press(window, start)
    screen = window.full_screen
    press(screen, "Start")
    heading, message = wait_for(
        lambda: screen.conclusion, "the end of the exercise", every_s=GLANCE_S
    )
    press(screen, "Close")
    return f"{heading}. {message}"

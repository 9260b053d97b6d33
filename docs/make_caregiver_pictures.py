"""Regenerates the pictures of docs/caregiver.md by working the real windows.

    python -m docs.make_caregiver_pictures [--all FOLDER] [--dark] [--scale 2] [--size 1366x768]

`--all` saves every page, for looking over after a change.
"""

import argparse
import json
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from neuromouse.storage.home import open_store
from neuromouse.storage.profile import calibrations_of
from neuromouse.ui import cue_screen
from neuromouse.ui.application import create_application
from neuromouse.ui.beacons import FrameTiming
from neuromouse.ui.beacons.painter import Painter
from neuromouse.ui.morning import MorningCheck
from neuromouse.ui.practice.window import PracticeWindow
from neuromouse.ui.settings import SettingsWindow
from neuromouse.ui.theme import apply_theme
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver
from tests.caregiver import Bedside, pick, press, reach, wait_for

IN_THE_GUIDE = ("method", "electrodes", "contact-loose", "cue-beacon", "verdict", "maps", "game")
IN_THE_GUIDE += ("morning-result", "settings-0")


class Camera:
    def __init__(self, folder, wanted):
        self.bedside = Bedside()
        self._folder, self._wanted = folder, wanted

    def __call__(self, window, name):
        if self._wanted is None or name in self._wanted:
            self.bedside.step_s = caregiver.REAL_TIME_S
            until_s = time.monotonic() + (0.7 if name == "tutorial" else 0.15)
            wait_for(lambda: time.monotonic() > until_s)
            window.grab().save(str(self._folder / f"caregiver-{name}.png"))
            self.bedside.step_s = caregiver.FAST_S

    def when(self, screen, name, condition):
        """Slows the person down, so that the moment does not pass."""
        self.bedside.step_s = 0.1
        wait_for(condition, name)
        self(screen, name)
        self.bedside.step_s = caregiver.FAST_S


def first_pages(snap):
    wizard = snap.bedside.open(SetupWizard)
    snap(wizard, "welcome")
    press(wizard, "Begin")
    caregiver.type_in(wizard, "Their name", "Ann")
    snap(wizard, "person")
    press(wizard, "Next")
    press(wizard, "I do not know")
    snap(wizard, "questions")
    press(wizard, "Back")
    press(wizard, "Back")
    caregiver.answer_questions(wizard, name="")
    snap(wizard, "method")
    press(wizard, "Next")
    pick(wizard, "Make and model", "Ganglion (USB")
    snap(wizard, "headset")
    press(wizard, "Try it without one")
    press(wizard, "Connect")
    reach(wizard, "Put on the headset")
    snap(wizard, "electrodes")
    press(wizard, "Next")
    person = snap.bedside.source.person
    person.spoil("O2", "loose")
    person.spoil("PO7", "flat")
    wait_for(lambda: "noisy" in (words := caregiver.words_on(wizard)) and "flat" in words)
    snap(wizard, "contact-loose")
    person.mend("O2")
    person.mend("PO7")
    reach(wizard, "Every electrode has good contact")
    press(wizard, "Next")
    return wizard


def beacons(snap):
    wizard = first_pages(snap)
    snap(wizard, "beacons")
    caregiver.choose_free_running(wizard)
    pick(wizard, "How many beacons?", "Think Pointer")
    snap(wizard, "sweep")
    press(wizard, "Back")
    pick(wizard, "Kind of beacon", "codes")
    press(wizard, "Start")
    screen = wizard.full_screen
    snap.when(screen, "cue-beacon", lambda: screen.run.view.number == 2)
    snap.bedside.source.person.spoil("Oz", "railed")
    snap.when(screen, "cue-loose", lambda: "lost contact" in caregiver.words_on(screen))
    snap.bedside.source.person.mend("Oz")
    snap.when(screen, "cue-reading", lambda: "Read" in screen.accessibleDescription())
    caregiver.see_through(wizard)
    reach(wizard, "Recognised")
    snap(wizard, "verdict")
    press(wizard, "Next")
    snap(wizard, "practice")
    exercise(
        snap, wizard, "Start the tutorial", "tutorial", lambda s: s.targets and s.targets.answer
    )
    exercise(snap, wizard, "Play the game", "path", lambda s: s.game and s.game.scene.trial > 1)
    press(wizard, "Next")
    wait_for(lambda: "Checking" not in caregiver.words_on(wizard))
    snap(wizard, "finish")
    press(wizard, "Finish")


def exercise(snap, window, button, name, is_worth_showing):
    press(window, button)
    screen = window.full_screen
    snap(screen, f"{name}-start")
    press(screen, "Start")
    snap.when(screen, name, lambda: is_worth_showing(screen))
    wait_for(lambda: screen.conclusion, timeout_s=300)
    snap(screen, f"{name}-end")
    press(screen, "Close")


def mornings_and_settings(snap):
    morning = snap.bedside.open(MorningCheck, "Ann")
    reach(morning, "Every electrode has good contact")
    snap(morning, "morning")
    caregiver.follow_cues(morning)
    reach(morning, "guessing")
    snap(morning, "morning-result")
    morning.close()
    settings = SettingsWindow("Ann")
    settings.show()
    for index in range(settings.tabs.count()):
        settings.tabs.setCurrentIndex(index)
        snap(settings, f"settings-{index}")
    settings.close()


def other_method(snap, method, name):
    wizard = snap.bedside.open(SetupWizard)
    caregiver.answer_questions(wizard, name="")
    press(wizard, method)
    caregiver.connect_simulated(wizard)
    press(wizard, "Next")
    snap(wizard, name)
    press(wizard, "Start")
    screen = wizard.full_screen
    snap.when(screen, f"cue-{name}", lambda: screen.run.view.is_on)
    caregiver.see_through(wizard)
    wait_for(lambda: not wizard.page.is_passing)
    return wizard


def rhythms_and_watching(snap):
    wizard = other_method(snap, "Imagined movement", "screening")
    snap(wizard, "maps")
    press(wizard, "Next")
    snap(wizard, "verdict-rhythms")
    wizard.close()
    practice = snap.bedside.open(PracticeWindow, "Ann")
    pick(practice, "Game", "Four targets")
    snap(practice, "practice-window")
    is_moving = lambda s: s.game and s.game.scene.hits and len(s.game.scene.trail) > 8  # noqa: E731
    exercise(snap, practice, "Play the game", "game", is_moving)
    practice.close()
    wizard = other_method(snap, "Watching a cursor", "watching")
    snap(wizard, "verdict-watching")
    wizard.close()


def files_and_switch(snap):
    with open_store() as store:
        paths = store.profile("Ann").calibrations.recordings(calibrations_of("Ann")[-1].id)
    wizard = snap.bedside.open(SetupWizard)
    caregiver.answer_questions(wizard, name="")
    press(wizard, "One switch")
    press(wizard, "Next")
    snap(wizard, "switch")
    press(wizard, "Back")
    press(wizard, "I already have")
    press(wizard, "Next")
    wizard.page.take_files([str(path) for path in paths])
    snap(wizard, "file")
    for words, name in (("Where were", "file-electrodes"), ("events mean", "file-events")):
        press(wizard, "Next")
        reach(wizard, words)
        snap(wizard, name)
    wizard.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--scale", default="1")
    parser.add_argument("--size", default="1366x768")
    asked = parser.parse_args()
    width, height = map(int, asked.size.split("x"))
    folder = asked.all or Path(__file__).parent / "images"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        screens = Path(scratch, "screens.json")
        screens.write_text(json.dumps({"screens": [{"width": width, "height": height}]}))
        os.environ.update(
            NEUROMOUSE_HOME=f"{scratch}/data",
            XDG_CONFIG_HOME=f"{scratch}/config",
            QT_QPA_PLATFORM=f"offscreen:configfile={screens}",
            QT_SCALE_FACTOR=asked.scale,
        )
        # With no screen, frame timing only measures how busy we are. And flickering beacons are in
        # the painter's own windows, so the pictures show the still ones that stand in for them.
        FrameTiming.late_share = FrameTiming.jitter_s = 0.0
        Painter.is_ready = property(lambda _: False, lambda *_: None)
        cue_screen.REHEARSAL_S = 0.0
        QApplication(["neuromouse"])
        apply_theme(create_application(), dark=asked.dark)
        snap = Camera(folder, None if asked.all else IN_THE_GUIDE)
        for tour in (beacons, mornings_and_settings, rhythms_and_watching, files_and_switch):
            tour(snap)


if __name__ == "__main__":
    main()

"""Remakes the manual's pictures of the caregiver's windows, practice and Talk, by working them.

    python -m docs.make_caregiver_pictures [--to FOLDER] [--dark] [--scale 2] [--size 1366x768]

Everyone in them is simulated.
"""

import argparse
import json
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QWidget

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.events import Answer, Connected, Rect
from neuromouse.live import plan
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.settings import Settings
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.storage import transfer
from neuromouse.storage.home import data_folder
from neuromouse.ui import cue_screen
from neuromouse.ui.application import create_application
from neuromouse.ui.asking import AskWindow
from neuromouse.ui.beacons import FrameTiming
from neuromouse.ui.beacons.painter import Painter
from neuromouse.ui.morning import MorningCheck
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.practice.window import PracticeWindow
from neuromouse.ui.surfaces import WidgetSurface
from neuromouse.ui.theme import apply_theme
from neuromouse.ui.tray import pointing
from neuromouse.ui.tray.program import Program
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import Bedside, press, reach, wait_for, words_on
from tests.ui.practice.test_ten_days import Learner, let_a_night_pass


class Camera:
    def __init__(self, folder):
        self.bedside, self._folder = Bedside(), folder

    def __call__(self, window, name):
        self.bedside.step_s = caregiver.REAL_TIME_S
        until_s = time.monotonic() + 0.5
        wait_for(lambda: time.monotonic() > until_s)
        window.grab().save(str(self._folder / f"{name}.png"))
        self.bedside.step_s = caregiver.FAST_S


def first_day(snap):
    wizard = snap.bedside.open(SetupWizard)
    caregiver.answer_questions(wizard)
    snap(wizard, "caregiver-method")
    caregiver.connect(wizard)
    press(wizard, "Back")
    snap(wizard, "caregiver-electrodes")
    press(wizard, "Next")
    person = snap.bedside.source.person
    person.spoil("O2", "loose")
    person.spoil("PO7", "flat")
    wait_for(lambda: "noisy" in words_on(wizard) and "flat" in words_on(wizard))
    snap(wizard, "caregiver-contact-loose")
    person.mend("O2")
    person.mend("PO7")
    reach(wizard, "Every electrode has good contact")
    press(wizard, "Next")
    caregiver.follow_cues(wizard)
    reach(wizard, "Recognised")
    snap(wizard, "caregiver-verdict")
    press(wizard, "Next")
    press(wizard, "Start the tutorial")
    screen = wizard.full_screen
    press(screen, "Start")
    snap.bedside.step_s = 0.05
    wait_for(lambda: screen.course.target)
    snap(screen, "caregiver-tutorial")
    wizard.close()


def evening_and_morning(snap):
    program = Program(plan.Request(), Heartbeat(), lambda text: None)
    program.start()
    wait_for(lambda: program.menu.headline == "Asleep")
    program.menu.popup(QPoint())
    snap(program.menu, "caregiver-tray")
    program.menu.hide()
    program.menu.day.trigger()
    snap(program.windows.open["evening"], "caregiver-evening")
    program.pointing.start_day()
    program.pointing.choose(None)
    program.quit()
    morning = snap.bedside.open(MorningCheck, "Ann")
    caregiver.follow_cues(morning)
    reach(morning, "Guessing")
    snap(morning, "caregiver-morning-result")
    morning.close()
    transfer.delete("Ann")


def a_week_of_practice(snap):
    caregiver.store_calibrated(record_trials(Learner(0, 0), cued_trials(("rest", *people.IMAGERY))))
    for day in range(1, 8):
        let_a_night_pass(data_folder())
        snap.bedside._person = lambda _, day=day: Learner(day, 1 + len(caregiver.runs_of()))
        window = snap.bedside.open(PracticeWindow, "Ann")
        while "enough for today" not in words_on(window):
            caregiver.play(window, "Play the game")
        snap(window, "practice-window")
        window.close()


def talk(snap):
    screen = QWidget()
    screen.resize(1280, 720)
    screen.show()
    settings, model = Settings(mode="talk"), people.rhythm_model(skill=2.0)
    loop = people.closed_loop(model, settings, skill=2.0, screens=[Rect(0, 0, 1280, 720)])
    overlay = Overlay(WidgetSurface(screen), settings)
    overlay.take(Connected(0.0, loop.engine.commands))
    for event in loop.run_until(lambda event: getattr(event, "sound", "") == "yes", 60):
        overlay.take(event)
    overlay.take(loop.engine.offer)
    snap(screen, "talk")
    overlay.close()

    window = AskWindow("Ann", lambda order: loop.show(order(loop.engine)), lambda: True)
    window.show()

    def ask(meant):
        window.listen.click()
        loop.user.want(meant)
        for event in loop.run_until(lambda event: isinstance(event, Answer), 130):
            window.see(event)

    window.check.click()
    while window.guide.text().startswith("Check"):
        ask("yes" if "YES" in window.guide.text() else "no")
    ask("yes")
    snap(window, "talk-answer")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--to", type=Path, default=Path(__file__).parent / "images")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--scale", default="1")
    parser.add_argument("--size", default="1366x768")
    asked = parser.parse_args()
    width, height = map(int, asked.size.split("x"))
    asked.to.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        screens = Path(scratch, "screens.json")
        screens.write_text(json.dumps({"screens": [{"width": width, "height": height}]}))
        os.environ.pop("DISPLAY", None)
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
        snap = Camera(asked.to)
        plan.make_source = lambda spec, options, _: snap.bedside(spec, options)
        pointing.open_pointer = lambda folder: VirtualPointer(0, 0)
        for tour in (first_day, evening_and_morning, a_week_of_practice, talk):
            tour(snap)


if __name__ == "__main__":
    main()

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import active_models, calibrations_of, save_calibration
from neuromouse.training.practice.tutorial_steps import Pupil, Step
from neuromouse.training.wizard.verdict import put_in_words
from neuromouse.training.wizard.wording import duration
from neuromouse.ui.practice import exercise
from neuromouse.ui.practice.curve import LearningCurve
from neuromouse.ui.practice.window import PracticeWindow
from tests import caregiver, people
from tests.caregiver import find_button, pick, press, wait_for, words_on


@pytest.fixture
def no_reading(monkeypatch):
    monkeypatch.setattr(exercise, "READING_S", 0.05)


def store_person(**settings):
    with open_store() as store:
        store.create("Ann").update_settings(settings)


def alone(bedside, during=lambda screen: None):
    """Open it as the user's own menu does, touch nothing, and give the exercise's last words."""
    window, closed, ends = bedside.open(PracticeWindow, "Ann", True), [], []
    window.closed.connect(lambda: closed.append(True))
    screen = wait_for(lambda: window.full_screen)
    screen.closed.connect(lambda: ends.append(screen.conclusion))
    during(screen)
    wait_for(lambda: closed, "the window to close by itself")
    return ends[0]


def test_practice_runs_and_ends_with_no_hand(bedside, no_reading):
    caregiver.store_calibrated(people.beacon_recording())
    heading, _ = alone(bedside)
    (run,) = caregiver.runs_of()
    assert heading == f"{run.hits} hits out of 20" and run.hits >= 15


def test_resting_ends_it_early(bedside, no_reading):
    caregiver.store_calibrated(people.beacon_recording())
    bedside.skill = 0.0
    assert "ended early" in alone(bedside)[1]


def test_a_silent_headset_does_not_keep_the_user_from_their_mouse(bedside, no_reading, monkeypatch):
    caregiver.store_calibrated(people.beacon_recording())
    monkeypatch.setattr(exercise, "PATIENCE_S", 1.0)
    assert alone(bedside, lambda screen: bedside.source.unplug()) is None


def test_a_problem_is_shown_and_then_closes_by_itself(bedside, monkeypatch):
    store_person()
    monkeypatch.setattr(exercise, "READING_S", 0.5)
    window, said = bedside.open(PracticeWindow, "Ann", True), []
    window.closed.connect(lambda: said.append(window.problem.text()))
    assert "needs a calibration" in wait_for(lambda: said)[0]


def test_a_switch_user_gets_the_tutorial_which_ends_if_they_do_nothing(
    bedside, no_reading, monkeypatch
):
    store_person(point_by="switch")
    monkeypatch.setattr(Step, "patience_s", 0.3)
    assert alone(bedside)[0] == "0 of 7 steps done"


def test_the_tutorial_takes_its_length_and_its_patience_from_the_verdict(bedside):
    recording = people.imagery_recording()
    caregiver.store_calibrated(recording)
    outcome = people.outcome_of(recording)
    lone = replace(outcome.model, commands=outcome.model.commands[:1])
    slower = (replace(lone, evidence_s=seconds) for seconds in np.geomspace(0.1, 100, 200))
    slow = next(model for model in slower if Pupil.of({"rhythms": model}, Settings()).deed_s > 460)
    outcome = replace(outcome, model=slow)
    with open_store() as store:
        save_calibration(store, "Ann", outcome, simulated=True)
    promised = put_in_words(outcome, Settings()).figures[1].value
    assert promised == "8 minutes"

    window = bedside.open(PracticeWindow, "Ann")
    assert "Now – One command" in words_on(window)
    press(window, "Start the tutorial")
    (click,) = (step for step in window.full_screen.steps if step.name == "click")
    assert duration(click.usual_s) == promised and click.patience_s > 20 * 60


def test_from_starting_weights_the_games_move_on_and_the_test_unlocks_the_pointer(bedside):
    bedside.skill = 2.0
    store_person(source="simulated", source_options={"electrodes": ",".join(people.MOTOR_CAP)})
    window = bedside.open(PracticeWindow, "Ann")
    assert not find_button(window, "Start the tutorial")
    caregiver.inspect_page(window)
    pick(window, "Practise with", "Graded control")
    assert "Now – Up and down" in words_on(window)
    assert "No score yet. Pass mark: about 19 of 24." in words_on(window)
    assert "this stage is passed" in caregiver.play(window, "Play the game")
    (run,) = caregiver.runs_of()
    assert f"Up and down – {run.hits} of 24, passed" in words_on(window)
    assert f"{round(run.figures['duration_s'] / 60)} minutes of practice" in words_on(window)
    pick(window, "Game", "Up and down")
    assert f"Last score: {run.hits} of 24. Pass mark: 19 of 24." in words_on(window)
    curve = caregiver.control(window, "Learning curve", LearningCurve)
    assert curve.accessibleDescription() == f"{run.hits / 24:.0%}"
    pick(window, "Game", "next up")
    assert not active_models("Ann") and "weeks" in words_on(window)

    assert "Test for the desktop (next up)" in window.page.choices.stages.currentText()
    assert "The test is passed" in caregiver.play(window, "Play the game")
    assert list(active_models("Ann")) == ["rhythms"]
    assert find_button(window, "Start the tutorial")
    caregiver.inspect_page(window)


def test_a_game_stopped_midway_keeps_its_trials(bedside):
    caregiver.store_calibrated(people.imagery_recording(skill=0.0))
    assert not calibrations_of("Ann")[0].active
    window = bedside.open(PracticeWindow, "Ann")
    press(window, "Play the game")
    screen = window.full_screen
    press(screen, "Start")
    wait_for(lambda: screen.game and screen.game.scene.trial > 2)
    QTest.keyClick(screen, Qt.Key.Key_Space)
    press(screen, "Stop")
    (run,) = wait_for(caregiver.runs_of)
    assert run.trials >= 2

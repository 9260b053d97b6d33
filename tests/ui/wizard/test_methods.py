"""Each wizard through the real widgets, from first start to a pointer that hits targets."""

import json
import threading
from functools import partial

import numpy as np
from click.testing import CliRunner
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from calibration import schedules
from neuromouse import load_engine
from neuromouse.cli import neuromouse
from neuromouse.desktop import autostart
from neuromouse.methods.registry import KINDS
from neuromouse.simulation import headset
from neuromouse.simulation.closed_loop import ClosedLoop, random_targets
from neuromouse.simulation.user import SCREEN, SimulatedUser
from neuromouse.simulation.vision import Vision
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import active_models, calibrations_of, read_settings
from neuromouse.ui.wizard import method_pages
from neuromouse.ui.wizard.method_pages import OWN_PAGES
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import follow_cues, inspect_page, pick, press, reach, words_on


def start(bedside, method=None, model="OpenBCI Cyton", **answers):
    wizard = bedside.open(SetupWizard)
    caregiver.answer_questions(wizard, **answers)
    if method:
        press(wizard, method)
    caregiver.connect(wizard, model)
    press(wizard, "Next")
    inspect_page(wizard)
    return wizard


def finish(wizard):
    changed = []
    wizard.profile_changed.connect(changed.append)
    inspect_page(wizard)
    press(wizard, "Next")
    inspect_page(wizard)
    for topic in ("Stop the alarm", "End the day", "headset off", "skin", "Clean", "Charge"):
        assert topic in words_on(wizard)
    press(wizard, "Next")
    inspect_page(wizard)
    press(wizard, "Finish")
    assert changed == ["Ann"]


def score_next_day(bedside, size_px, count, timeout_s):
    settings = read_settings("Ann")
    person = bedside(settings.source, settings.source_options).person
    engine = load_engine("Ann", person.channels, person.rate_hz, awake=True)
    loop = ClosedLoop(engine, SimulatedUser(person, slip_share=0.0))
    return loop.click_targets(random_targets(SCREEN, size_px, count, 1), timeout_s)


def test_codes_from_first_start_to_clicking_targets(bedside, monkeypatch):
    wizard = start(bedside)
    pick(wizard, "Contrast", "70%")
    run = follow_cues(wizard)
    reach(wizard, "It works")
    assert run.stopped_early and run.recordings()[-1].trials[-1].label == "rest"
    assert "Rest is quiet" in words_on(wizard) and "steady" not in words_on(wizard)
    assert "The contrast is at 70%" in words_on(wizard)
    inspect_page(wizard)
    press(wizard, "Next")
    # A slip onto Sleep would end the tutorial.
    monkeypatch.setattr(headset, "SimulatedUser", partial(SimulatedUser, slip_share=0.0))
    assert caregiver.play(wizard, "Start the tutorial").startswith(("8 of 8", "7 of 8"))
    finish(wizard)

    model = active_models("Ann")["beacons"]
    assert (model.kind, len(model.commands)) == ("coded", 20)
    assert [run.task for run in caregiver.runs_of()] == ["zoom_tutorial"]
    score = score_next_day(bedside, size_px=60, count=3, timeout_s=60)
    assert (score.right, score.wrong) == (3, 0)
    assert_command_line_agrees()


def test_someone_who_does_not_answer_codes_gets_smooth_flicker(bedside, monkeypatch):
    cycle = Vision._cycle
    monkeypatch.setattr(Vision, "_cycle", lambda self, each: cycle(self, each) * (not each.frames))
    monkeypatch.setattr(schedules, "_LOCKED_LOOKS_S", 0.0)  # The first rounds alone.
    wizard = start(bedside)
    follow_cues(wizard)
    reach(wizard, "“Blinking codes” gave no clear signal")
    assert not calibrations_of("Ann")
    inspect_page(wizard)
    follow_cues(wizard)
    reach(wizard, "It works")
    assert "So “Smooth flicker, in step with the headset” will be used" in words_on(wizard)
    assert [made.kind for made in calibrations_of("Ann")] == ["phased"]


def test_free_running_beacons_from_first_start_to_clicking_targets(bedside, monkeypatch):
    may_read, read = threading.Event(), method_pages.read_sweep
    monkeypatch.setattr(method_pages, "read_sweep", lambda *a: may_read.wait(180) and read(*a))
    wizard = start(bedside)
    caregiver.choose_free_running(wizard)
    inspect_page(wizard)
    follow_cues(wizard)
    assert "Choosing the beacons" in words_on(wizard) and "Read this" not in words_on(wizard)
    may_read.set()
    reach(wizard, "Train the beacons")
    inspect_page(wizard)
    sweep = wizard.setup.sweep
    assert len(sweep.frequencies_hz) == 4
    assert abs(sweep.alpha_hz - bedside.source.person.head.alpha_hz) < 0.6
    follow_cues(wizard)
    reach(wizard, "It works")
    assert sum(recording.duration_s for recording in wizard.setup.recordings) <= 180
    assert "Guessing gives 20%" in words_on(wizard)
    assert "Circle beacon\n" in words_on(wizard) and "Hz beacon" not in words_on(wizard)
    inspect_page(wizard)
    press(wizard, "Next")
    finish(wizard)

    score = score_next_day(bedside, size_px=60, count=3, timeout_s=120)
    assert (score.right, score.wrong) == (3, 0)
    assert_command_line_agrees()


def assert_command_line_agrees():
    (made,) = calibrations_of("Ann")
    with open_store() as store:
        paths = store.profile("Ann").calibrations.recordings(made.id)
    flags = [part for path in paths for part in ("--recording", str(path))]
    result = CliRunner().invoke(neuromouse, ["calibrate", "--profile", "Twin", "--json", *flags])
    assert json.loads(result.stdout)["p_value"] == made.p_value
    ours, theirs = (active_models(name)[made.method].to_arrays() for name in ("Ann", "Twin"))
    assert ours.keys() == theirs.keys()
    for name in ours:
        np.testing.assert_array_equal(ours[name], theirs[name], err_msg=name)


def test_rhythms_are_recommended_to_someone_at_risk_and_click_targets(bedside):
    bedside.skill = 2.0
    wizard = start(bedside, seizures="I do not know")
    assert "weeks of practice" in words_on(wizard)
    assert read_settings("Ann").photosensitivity == "at_risk"
    press(wizard, "Both hands")
    follow_cues(wizard)
    reach(wizard, "What each movement showed")
    assert "Clearest at C3" in words_on(wizard) and "Clearest at C4" in words_on(wizard)
    inspect_page(wizard)
    press(wizard, "Next")
    reach(wizard, "It works")
    inspect_page(wizard)
    press(wizard, "Next")
    finish(wizard)

    assert score_next_day(bedside, size_px=200, count=3, timeout_s=300).right >= 2
    assert_command_line_agrees()


def test_watching_with_breaks_clicks_targets(bedside):
    bedside.skill = 4.0
    wizard = start(bedside, "Watching a cursor", "Cyton with Daisy")
    pick(wizard, "How long?", "4 minutes")
    follow_cues(wizard)
    reach(wizard, "It works")
    assert [round(recording.duration_s, -1) for recording in wizard.setup.recordings] == [120, 120]
    inspect_page(wizard)
    press(wizard, "Next")
    finish(wizard)

    assert score_next_day(bedside, size_px=200, count=3, timeout_s=400).right >= 2
    assert_command_line_agrees()


def test_think_pointer_skips_the_sweep_and_sets_its_preset_only_once_it_works(bedside):
    bedside.skill = 2.5  # The paper's classifier needs a stronger response than ours.
    wizard = start(bedside)
    caregiver.choose_free_running(wizard)
    pick(wizard, "How many beacons?", "Think Pointer")
    press(wizard, "Use the paper's own classifier")
    inspect_page(wizard)
    press(wizard, "Start")
    reach(wizard, "5, 5.625, 6.4, 6.9")
    press(wizard, "Start")
    assert wizard.full_screen.settings.beacon_pattern == "checkerboard"
    assert read_settings("Ann").beacon_pattern == "plain"
    caregiver.see_through(wizard)
    reach(wizard, "It works")
    settings = read_settings("Ann")
    assert (settings.mode, settings.beacon_pattern) == ("steer", "checkerboard")
    assert active_models("Ann")["beacons"].kind == "think_pointer"


def test_eight_beacons_are_tried_within_three_minutes_and_the_fastest_number_kept(bedside):
    wizard = start(bedside)
    caregiver.choose_free_running(wizard)
    pick(wizard, "How many beacons?", "Try 8")
    follow_cues(wizard)
    reach(wizard, "Train the beacons")
    follow_cues(wizard)
    reach(wizard, "It works")
    inspect_page(wizard)
    assert sum(recording.duration_s for recording in wizard.setup.recordings) <= 180
    assert f"{len(active_models('Ann')['beacons'].commands)} of 8" in words_on(wizard)


def test_a_switch_user_is_set_up_by_keyboard_alone(bedside):
    wizard = bedside.open(SetupWizard)
    caregiver.wait_for(wizard.isActiveWindow)

    def keys(*names):
        for name in names:
            caregiver.wait_for(wizard.focusWidget)
            QTest.keyClick(wizard.focusWidget(), getattr(Qt.Key, f"Key_{name}"))
            wizard.refresh()

    assert "not a medical device" in words_on(wizard)
    inspect_page(wizard)
    keys("Return", "A", "Return", "Space")
    inspect_page(wizard)
    keys("Tab", "Space", "Return", "Down", "Down", "Down")
    inspect_page(wizard)
    keys("Return", "F3")
    assert "It sends F3" in words_on(wizard)
    inspect_page(wizard)
    keys("Return")
    page, now_s = wizard.page, [0.0]
    page.clock = lambda: now_s[0]
    press(wizard, "Measure")
    for takes_s in (4.0, 3.0, 20.0, 5.0, 3.5, 4.5):
        for step_s in (5.0, takes_s):
            now_s[0] += step_s
            wizard.refresh()
        QTest.keyClick(wizard, Qt.Key.Key_F3)
    reach(wizard, "They take about 4 s")
    inspect_page(wizard)
    press(wizard, "Next")
    keys("Return")
    assert "Stop the alarm" in words_on(wizard) and "headset" not in words_on(wizard)
    keys("Return")
    reach(wizard, "lock them out")
    keys("Space", "Return")

    settings = read_settings("a")
    assert (settings.point_by, settings.switch_key) == ("switch", "f3")
    assert settings.switch_pace_s == 4.0
    assert autostart.is_enabled()


def test_a_kind_with_no_page_of_its_own_is_given_its_cues(bedside, monkeypatch):
    monkeypatch.delitem(OWN_PAGES, "beacon_filters")
    monkeypatch.setattr(KINDS["beacon_filters"], "successor", "")
    monkeypatch.setattr(KINDS["beacon_filters"], "commands_to_cue", lambda *_: people.BEACONS)
    wizard = start(bedside)
    assert wizard.page.title == "Calibrate: Beacons"
    follow_cues(wizard)
    reach(wizard, "It works")
    assert active_models("Ann")["beacons"].labels == ("rest", *people.BEACONS)

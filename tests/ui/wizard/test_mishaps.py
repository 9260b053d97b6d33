"""What goes wrong during a calibration, and what it must not cost."""

from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from neuromouse.storage.profile import active_models, calibrations_of, read_settings
from neuromouse.ui.beacons import FrameTiming
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.wizard.window import SetupWizard
from tests import caregiver, people
from tests.caregiver import find_button, pick, press, reach, wait_for, words_on

SLOW_S = 0.06


@pytest.fixture
def working():
    return caregiver.store_calibrated(people.beacon_recording(), simulated=False)


def at_contact(bedside):
    wizard = bedside.open(SetupWizard, "Ann")
    caregiver.answer_questions(wizard, name="")
    caregiver.connect(wizard)
    return wizard


def at_training(bedside):
    """By way of the preset, which needs no sweep."""
    wizard = at_contact(bedside)
    press(wizard, "Next")
    caregiver.choose_free_running(wizard)
    pick(wizard, "How many beacons?", "Think Pointer")
    press(wizard, "Start")
    return wizard


def mid_trial(bedside):
    wizard = at_training(bedside)
    bedside.step_s = SLOW_S
    press(wizard, "Start")
    screen = wizard.full_screen
    wait_for(lambda: screen.run.view.number and screen.run.view.is_on)
    return wizard, screen


def active_ids():
    return [calibration.id for calibration in calibrations_of("Ann") if calibration.active]


def test_no_signal_is_called_chance_and_leaves_the_working_calibration(bedside, working):
    bedside.skill, before = 0.0, read_settings("Ann")
    wizard = at_training(bedside)
    run = caregiver.follow_cues(wizard)
    reach(wizard, "No control yet")
    assert not run.stopped_early
    assert "The earlier calibration stays in use" in words_on(wizard)
    assert "What to try" in words_on(wizard)
    caregiver.inspect_page(wizard)
    assert active_ids() == [working]
    assert read_settings("Ann").mode == before.mode
    press(wizard, "Calibrate again")
    reach(wizard, "Train the beacons")


def test_a_loose_electrode_is_named_and_blocks_until_mended_or_given_up(bedside, working):
    wizard = at_contact(bedside)
    bedside.source.person.spoil("O2", "loose")
    bedside.source.person.spoil("PO7", "railed")
    reach(wizard, "PO7 (back of the head, low, far left): railed")
    reach(wizard, "O2 (back of the head, low, right): noisy. Part the hair")
    assert not find_button(wizard, "Next")
    caregiver.inspect_page(wizard)
    press(wizard, "Carry on without")
    press(wizard, "Next")
    assert set(people.OCCIPITAL_CAP) - set(wizard.setup.electrodes) == {"O2", "PO7"}


def test_an_electrode_that_fails_mid_trial_can_be_done_without(bedside, working):
    wizard, screen = mid_trial(bedside)
    bedside.source.person.spoil("PO7", "railed")
    bedside.step_s = caregiver.FAST_S
    reach(screen, "PO7")
    assert not screen.beacons.is_flickering
    press(screen, "Carry on without it")
    caregiver.see_through(wizard)
    reach(wizard, "Left out for poor contact: PO7")
    assert "PO7" not in active_models("Ann")["beacons"].channels

    press(wizard, "Keep the earlier one instead")
    assert active_ids() == [working]
    assert read_settings("Ann").beacon_pattern == "plain"


def test_a_drop_out_costs_one_trial_which_is_given_again(bedside, working):
    wizard, screen = mid_trial(bedside)
    run = screen.run
    bedside.source.unplug()
    reach(screen, "The headset has gone quiet")
    bedside.step_s = caregiver.FAST_S
    bedside.source.plug_in()
    caregiver.see_through(wizard)
    reach(wizard, "It works")
    assert run.repeated <= 1
    assert len(wizard.setup.recordings) == 2
    counts = Counter(trial.label for part in wizard.setup.recordings for trial in part.trials)
    assert counts.pop("rest") == 2 * counts["ssvep/5"] and len(set(counts.values())) == 1


def test_pause_then_cancel_changes_nothing(bedside, working):
    before = read_settings("Ann")
    wizard, screen = mid_trial(bedside)
    QTest.keyClick(screen, Qt.Key.Key_Space)
    reach(screen, "Paused")
    assert not screen.beacons.is_flickering
    press(screen, "Continue")
    wait_for(lambda: screen.beacons.is_flickering)
    press(screen, "Pause")
    press(screen, "Stop")
    reach(wizard, "Nothing was changed")
    press(wizard, "Cancel")
    assert [calibration.id for calibration in calibrations_of("Ann")] == active_ids() == [working]
    assert read_settings("Ann").source_options == before.source_options
    assert bedside.source.read().samples_uv.shape[1] == 0, "the headset was not let go"


def test_escape_stops_the_flicker_and_the_recording_until_resumed(bedside, working):
    _, screen = mid_trial(bedside)
    wait_for(lambda: screen.beacons.is_flickering and screen.isActiveWindow())
    QTest.keyClick(screen, Qt.Key.Key_Escape)
    assert flicker_switch.is_stopped and not screen.beacons.is_flickering
    wait_for(lambda: screen.run.view.hold == "paused")
    QTest.keyClick(screen.focusWidget(), Qt.Key.Key_Space)
    assert flicker_switch.is_stopped, "a stray key must not bring the flicker back"
    press(screen, "Resume flicker")
    wait_for(lambda: screen.beacons.is_flickering)


def test_a_screen_that_drops_frames_falls_back_to_slow_free_running_beacons(
    bedside, working, monkeypatch
):
    monkeypatch.setattr(FrameTiming, "late_share", 0.5)
    wizard = at_contact(bedside)
    press(wizard, "Next")
    run = caregiver.follow_cues(wizard)
    assert "50% of its pictures came too late" in words_on(wizard)
    assert "chosen to try “Smooth flicker, free-running”" in words_on(wizard)
    assert not run.recordings(), "codes were shown all the same"
    caregiver.inspect_page(wizard)
    press(wizard, "Next")
    caregiver.follow_cues(wizard)
    reach(wizard, "could not hold a steady flicker")
    assert max(wizard.setup.sweep.frequencies_hz) < 9


def test_an_earlier_calibration_is_restored_from_the_first_pages(bedside, working):
    caregiver.store_calibrated(people.beacon_recording(), simulated=False)
    wizard = bedside.open(SetupWizard, "Ann")
    press(wizard, "Begin")
    press(wizard, "Earlier calibrations")
    caregiver.inspect_page(wizard)
    assert not find_button(wizard, "Use this one")
    QTest.keyClick(wizard.page.calibrations.list, Qt.Key.Key_Down)
    press(wizard, "Use this one")
    assert active_ids() == [working]


def test_a_profile_on_a_new_computer_needs_only_its_headset_chosen(bedside):
    imported = caregiver.store_calibrated(
        people.beacon_recording(), simulated=False, source="", source_options={}
    )
    wizard = at_contact(bedside)
    press(wizard, "Skip calibrating")
    press(wizard, "Next")
    reach(wizard, "Ready for every day")
    assert (active_ids(), read_settings("Ann").source) == ([imported], caregiver.CYTON)

import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.storage.profile import calibrations_of, read_settings
from neuromouse.training.wizard.verdict import put_in_words
from neuromouse.ui import morning
from neuromouse.ui.morning import MorningCheck
from tests import caregiver, people
from tests.caregiver import reach, words_on


def check(bedside):
    window = bedside.open(MorningCheck, "Ann")
    reach(window, "Every electrode has good contact")
    caregiver.inspect_page(window)
    run = caregiver.follow_cues(window)
    reach(window, "Guessing gives")
    return window, run


def test_a_good_morning_takes_a_minute_goes_into_the_history_and_closes(bedside, monkeypatch):
    caregiver.store_calibrated(people.beacon_recording(), caution=1.0)
    window, run = check(bedside)
    assert "Ready for the day" in words_on(window)
    told = put_in_words(people.outcome_of(people.beacon_recording()), read_settings("Ann")).figures
    assert f"{told[0].value}\nat the calibration" in words_on(window)
    assert f"{told[1].value} at the calibration" in words_on(window)
    assert sum(recording.duration_s for recording in run.recordings()) < 65
    assert ("topped up" in words_on(window)) == bool(calibrations_of("Ann")[0].adapted_at)
    caregiver.inspect_page(window)
    (stored,) = caregiver.runs_of()
    assert f"{stored.figures['accuracy']:.0%}\nrecognised rightly today" in words_on(window)
    assert (stored.task, stored.simulated) == ("morning_check", True)
    assert stored.hits >= 0.7 * stored.trials

    monkeypatch.setattr(morning, "LINGER_S", 0.0)
    closed = []
    window.closed.connect(lambda: closed.append(True))
    caregiver.press(window, "Check again")
    caregiver.press(window, "Start")
    caregiver.wait_for(lambda: closed)


@pytest.mark.parametrize("recording", [people.coded_recording, people.phased_recording])
def test_time_locked_beacons_are_checked_in_a_minute_too(bedside, recording):
    caregiver.store_calibrated(recording())
    window, run = check(bedside)
    assert "Ready for the day" in words_on(window)
    assert sum(recording.duration_s for recording in run.recordings()) < 65
    (stored,) = caregiver.runs_of()
    assert stored.hits >= 0.7 * stored.trials


def test_a_lost_signal_recommends_calibrating_and_leaves_the_weights(bedside):
    caregiver.store_calibrated(people.beacon_recording())
    bedside.skill = 0.0
    window, _ = check(bedside)
    assert "Ready for the day" not in words_on(window)
    assert "calibrate again" in words_on(window)
    assert calibrations_of("Ann")[0].adapted_at is None


def test_nothing_flickers_for_someone_since_marked_at_risk(bedside):
    caregiver.store_calibrated(people.beacon_recording(), photosensitivity="at_risk")
    with pytest.raises(NeuroMouseError, match="may not flicker"):
        MorningCheck("Ann", make_source=bedside)

"""A new calibration, or a morning's top-up, never leaves the person worse off."""

import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.storage.profile import active_models, calibrations_of, read_settings
from neuromouse.training.practice.games import lesson_for
from neuromouse.training.wizard.morning import check_decoder, save_check
from neuromouse.training.wizard.saving import save, save_settings
from neuromouse.ui.practice.window import make_exercise
from tests import people
from tests.caregiver import store_calibrated


def save_rhythms(worn, spec="simulated", **traits):
    outcome = people.outcome_of(people.imagery_recording(**traits))
    return save("Ann", outcome, [], read_settings("Ann"), (spec, {"electrodes": ",".join(worn)}))


def test_a_slower_method_does_not_take_the_pointer_from_a_faster_one():
    store_calibrated(people.beacon_recording())
    saved = save_rhythms(people.MIXED_CAP)
    assert saved.is_active and "“Beacons” still moves the pointer" in saved.notes[0]
    assert read_settings("Ann").point_by == "beacons"


def test_it_does_when_the_faster_ones_electrodes_have_been_moved():
    store_calibrated(people.beacon_recording())
    save_rhythms(people.MOTOR_CAP)
    assert read_settings("Ann").point_by == "rhythms"


@pytest.mark.parametrize(
    ("worn", "kept"), [(people.MOTOR_CAP, people.OCCIPITAL_CAP), (people.MIXED_CAP,) * 2]
)
def test_a_failed_calibration_keeps_its_layout_only_if_the_working_one_can_share_it(worn, kept):
    store_calibrated(people.beacon_recording())
    assert not save_rhythms(worn, skill=0.0).is_active
    assert read_settings("Ann").source_options["electrodes"] == ",".join(kept)


def test_a_screening_that_found_nothing_yet_can_be_practised_on_its_own_layout(qapp):
    store_calibrated(people.beacon_recording())
    save_rhythms(people.MOTOR_CAP, skill=0.0)
    layouts = []

    def make_source(spec, options):
        layouts.append(options["electrodes"])
        raise NeuroMouseError("No headset is needed here.")

    for calibration in calibrations_of("Ann"):
        with pytest.raises(NeuroMouseError, match="No headset"):
            make_exercise("Ann", lesson_for("Ann", calibration.id), make_source)
    assert sorted(layouts) == sorted(map(",".join, (people.MOTOR_CAP, people.OCCIPITAL_CAP)))


@pytest.mark.parametrize("is_told_first", [True, False])
def test_beacons_give_up_the_pointer_once_gaze_is_gone(is_told_first):
    store_calibrated(people.beacon_recording(), gaze="fixed" if is_told_first else "moves")
    save_rhythms(people.MIXED_CAP)
    if not is_told_first:
        save_settings("Ann", {"gaze": "fixed"})
    assert read_settings("Ann").point_by == "rhythms"


def test_a_real_calibration_retires_the_simulated_ones():
    store_calibrated(people.beacon_recording())
    save_rhythms(people.MIXED_CAP, spec="lsl:amplifier")
    assert list(active_models("Ann")) == ["rhythms"]


def morning_of(model, drift=0.0, channels=None, **traits):
    person = people.person(channels or model.channels, **traits)
    person.drift(drift)
    trials = cued_trials(("rest", *model.commands), 3, duration_s=3.0, gap_s=0.5)
    return check_decoder(model, [record_trials(person, trials)])


def test_a_slipped_cap_is_topped_up_but_real_weights_never_from_simulated_eeg():
    check = morning_of(people.beacon_model(), drift=1.5)
    assert check.topped_up is not None
    store_calibrated(people.beacon_recording(), simulated=False)
    assert not save_check("Ann", "beacons", check, {}, simulated=True)
    assert calibrations_of("Ann")[0].adapted_at is None
    assert save_check("Ann", "beacons", check, {}, simulated=False)
    assert calibrations_of("Ann")[0].adapted_at is not None


def test_the_findings_of_a_morning():
    model = people.beacon_model()
    assert morning_of(model).finding == "ready"
    assert morning_of(model, skill=0.45).finding == "weaker"
    lost = morning_of(model, skill=0.0)
    assert (lost.finding, lost.topped_up) == ("lost", None)
    assert morning_of(model, channels=model.channels[:2]).finding == "electrodes"

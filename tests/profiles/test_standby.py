from dataclasses import replace

import pytest

from neuromouse import load_engine
from neuromouse.errors import NeuroMouseError
from neuromouse.history.recorder import SessionRecorder
from neuromouse.live.plan import Request, make_plan
from neuromouse.settings import Settings
from neuromouse.simulation.head import OCCIPITAL_CAP
from neuromouse.storage import profile, transfer
from neuromouse.storage.home import open_store
from neuromouse.training.wizard import saving
from neuromouse.training.wizard.morning import check_decoder, save_check
from tests.coded_head import CHANNELS, coded_recording
from tests.live.rig import SCREEN
from tests.people import beacon_recording, outcome_of

BOTH = tuple(dict.fromkeys((*OCCIPITAL_CAP, *CHANNELS)))
FREE, CODED = "beacon_filters", "coded"


def calibrate(*kinds, simulated=False, **changes):
    for kind in kinds:
        outcome = outcome_of(coded_recording() if kind == CODED else beacon_recording())
        with open_store() as store:
            profile.save_calibration(store, "ann", replace(outcome, **changes), simulated=simulated)


def roles(name="ann"):
    """Oldest first."""
    stored = profile.calibrations_of(name)[::-1]
    return ["active" if c.active else "standby" if c.standby else "" for c in stored]


def pointing(channels=BOTH, name="ann"):
    return load_engine(name, channels, 250.0).snapshot("beacons").kind


def test_the_newest_points_and_the_last_of_the_other_sort_stands_by():
    calibrate(FREE, FREE, CODED, CODED)
    assert (roles(), pointing()) == (["", "standby", "", "active"], CODED)
    calibrate(FREE)
    assert (roles(), pointing()) == (["", "", "", "standby", "active"], FREE)


def test_a_calibration_at_chance_replaces_neither():
    calibrate(FREE, CODED)
    calibrate(FREE, CODED, verdict="chance")
    assert roles() == ["standby", "active", "", ""]


def test_a_simulated_calibration_does_not_stand_by_for_a_real_one():
    calibrate(FREE, simulated=True)
    calibrate(CODED)
    assert roles() == ["", "active"]


def test_it_takes_over_where_the_headset_lacks_an_electrode():
    calibrate(FREE, CODED)
    assert pointing(OCCIPITAL_CAP) == FREE
    with pytest.raises(NeuroMouseError, match="Iz"):
        pointing(("C3", "C4"))
    options = {"electrodes": ",".join(OCCIPITAL_CAP)}
    profile.change_settings("ann", {"source": "lsl:cap", "source_options": options})
    assert profile.active_models("ann")["beacons"].kind == FREE
    plan = make_plan("ann", Request())
    for plan.source.channels, kind in ((OCCIPITAL_CAP, FREE), (BOTH, CODED)):
        plan.source.rate_hz = 250.0
        assert plan.make_engine(plan.settings, [SCREEN], False).snapshot("beacons").kind == kind


def test_the_caregiver_can_choose_the_other_and_undo_a_calibration():
    calibrate(FREE, CODED)
    coded, free = stored = profile.calibrations_of("ann")
    assert saving.can_restore(free, stored)
    saving.restore("ann", free)
    assert (roles(), pointing()) == (["active", "standby"], FREE)
    saving.restore("ann", coded)
    saved = saving.save("ann", outcome_of(beacon_recording()), [], Settings(), None)
    assert roles() == ["", "standby", "active"]
    saving.keep_earlier("ann", saved)
    assert roles() == ["standby", "active", ""]


@pytest.mark.parametrize(("channels", "kind"), [(OCCIPITAL_CAP, FREE), (BOTH, CODED)])
def test_what_is_learnt_goes_to_the_one_that_ran_and_travels_with_it(channels, kind, tmp_path):
    calibrate(FREE, CODED)
    recorder = SessionRecorder("ann", source="lsl:", simulated=False, method="beacons", mode="zoom")
    recorder.save_weights(load_engine("ann", channels, 250.0).snapshot("beacons"))
    recorder.close()
    transfer.export_to("ann", tmp_path / "ann.neuromouse")
    transfer.import_from(tmp_path / "ann.neuromouse", "copy")
    assert [c.kind for c in profile.calibrations_of("copy") if c.adapted_at] == [kind]
    assert (roles("copy"), pointing(channels, "copy")) == (["standby", "active"], kind)


def test_a_morning_check_of_the_standby_is_kept_with_it():
    calibrate(FREE, CODED)
    check = check_decoder(outcome_of(beacon_recording()).model, [beacon_recording()])
    save_check("ann", "beacons", check, {}, simulated=False)
    with open_store() as store:
        ann = store.profile("ann")
        assert ann.runs.all()[0].calibration_id == ann.calibrations.standby()["beacons"].id

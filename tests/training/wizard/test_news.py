from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from neuromouse.training.wizard.news import ask_about_eyes, take_news
from profiles.records import TrialRecord
from tests.caregiver import store_calibrated
from tests.coded_head import coded_recording
from tests.live.rig import make_profile
from tests.people import beacon_recording, outcome_of


def test_only_free_running_beacons_hear_of_codes_and_only_once():
    assert "faster kind of beacons: “Blinking codes”" in take_news(make_profile("ann"))
    with open_store() as store:
        save_calibration(store, "bo", outcome_of(coded_recording()))
    assert (take_news("ann"), take_news("bo")) == ("", "")


@pytest.mark.parametrize(("last_rate", "is_asked"), [(0.5, True), (0.95, False)])
def test_a_steady_fall_with_beacons_asks_about_the_eyes_once(last_rate, is_asked):
    store_calibrated(beacon_recording(), simulated=False)
    with open_store() as store, store.atomic():
        runs = store.profile("Ann").runs
        for day, rate in enumerate(np.linspace(0.95, last_rate, 30)):
            at = datetime.now(UTC) - timedelta(days=3 * (30 - day))
            run = runs.start("morning_check", method="beacons", chance=0.2, at=at)
            for trial in range(20):
                runs.add_trial(run, TrialRecord("rest", "hit" if trial < 20 * rate else "wrong", 3))
            runs.finish(run, {}, {})
    assert ("Imagined movement needs no gaze" in ask_about_eyes("Ann")) == is_asked
    assert not ask_about_eyes("Ann")

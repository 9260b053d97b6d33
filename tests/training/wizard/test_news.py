from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from neuromouse.training.wizard.news import take_news
from tests.coded_head import coded_recording
from tests.live.rig import make_profile
from tests.people import outcome_of


def test_only_free_running_beacons_hear_of_codes_and_only_once():
    assert "faster kind of beacons: “Blinking codes”" in take_news(make_profile("ann"))
    with open_store() as store:
        save_calibration(store, "bo", outcome_of(coded_recording()))
    assert (take_news("ann"), take_news("bo")) == ("", "")

"""Programs written from the first release's docs keep working."""

from neuromouse import load_engine
from neuromouse.app.closed_loop import ClosedLoop
from neuromouse.eeg.simulation.person import SimulatedPerson
from neuromouse.eeg.simulation.replay import ReplayedPerson
from neuromouse.eeg.simulation.user import SimulatedUser
from neuromouse.events import Rect
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from tests import people


def test_the_simulated_person_of_the_docs_gives_eeg():
    person = SimulatedPerson(["Oz", "O1", "O2"], rate_hz=250, skill=0.8, seed=1, day=0)
    person.intend("ssvep/12.6")
    assert person.generate(500).shape == (3, 500)


def test_the_closed_loop_of_the_docs_clicks_and_types():
    recording = people.beacon_recording()
    with open_store() as store:
        save_calibration(store, "ann", people.outcome_of(recording))
    engine = load_engine("ann", recording.channels, recording.rate_hz, awake=True)
    loop = ClosedLoop(engine, SimulatedUser(ReplayedPerson(recording)))
    target = Rect(400, 300, 60, 60)
    done = loop.pursue("double", target, "H", "i", "sleep", timeout_s=400)
    events = [event.as_dict() for event in done]
    (click,) = (event for event in events if event["type"] == "click")
    assert target.holds(click["x"], click["y"]) and click["count"] == 2
    assert [event["key"] for event in events if event["type"] == "key"] == ["H", "i"]

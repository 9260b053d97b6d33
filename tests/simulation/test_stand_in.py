import pytest

from neuromouse.bench.measures import new_engine
from neuromouse.events import Click, Connected
from neuromouse.simulation.headset import SimulatedSource, stand_in_for
from neuromouse.simulation.person import SimulatedPerson
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from tests.people import beacon_recording, coded_recording, outcome_of, phased_recording


def source_for(recording, **how_it_was_saved):
    outcome, source = outcome_of(recording), SimulatedSource(["Cz"], roam=True)
    with open_store() as store:
        save_calibration(store, "ann", outcome, **how_it_was_saved)
        stand_in_for(source, store.profile("ann"), {"beacons": outcome.model})
    return source


@pytest.mark.parametrize("recorded", [beacon_recording, coded_recording, phased_recording])
@pytest.mark.parametrize(("head", "simulated"), [(0, True), (3, False)])
def test_the_source_wakes_and_clicks_by_itself_whoever_was_calibrated(recorded, head, simulated):
    recording = recorded(seed=head)
    source = source_for(recording, simulated=simulated, recordings=[recording])
    assert isinstance(source.person, SimulatedPerson) == simulated
    engine = new_engine(outcome_of(recording).model, source.person, "zoom", awake=False)
    source.user.generate(100)  # for an earlier engine
    source.see(Connected(0.0, engine.commands))
    clicks = 0
    while clicks < 2 and engine.t < 240:
        for event in engine.step(source.user.generate(32)):
            source.see(event)
            clicks += isinstance(event, Click)
    assert clicks == 2


def test_without_a_kept_recording_the_simulated_head_wears_the_profiles_electrodes():
    recording = beacon_recording(seed=0)
    assert set(source_for(recording).channels) == {"Cz", *recording.channels}

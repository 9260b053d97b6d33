import mne
import pytest

from neuromouse.eeg.electrodes import position
from neuromouse.training.wizard.wording import place_on_head


@pytest.mark.parametrize(
    ("electrode", "words"),
    [
        ("TP9", "behind the left ear"),
        ("TP10", "behind the right ear"),
        ("M1", "behind the left ear"),
        ("A2", "right ear lobe"),
        ("T3", "above the left ear"),
        ("F8", "right temple"),
        ("AF7", "forehead, far left"),
        ("C4", "between the top and the right ear"),
        ("Cz", "top of the head, middle"),
        ("O1", "back of the head, low, left"),
        ("Ch1", "place unknown"),
    ],
)
def test_places_are_those_that_a_caregiver_would_point_to(electrode, words):
    assert place_on_head(electrode) == words


def test_every_place_agrees_with_a_measured_head():
    places = mne.channels.make_standard_montage("colin27_1005").get_positions()["ch_pos"]
    cm = {name: 100 * place for name, place in places.items() if position(name)}
    assert len(cm) > 300
    for name, (x, y, z) in cm.items():
        words = place_on_head(name)
        _, ear_y, _ = cm["T9"]
        assert ("left" in words) <= (x < 0) and ("right" in words) <= (x > 0), name
        assert ("top of" in words) <= (z > cm["Cz"][2] - 3.5), name
        assert (" ear" in words or "temple" in words) <= (abs(x) > 4.5), name
        assert ("behind" in words or "back" in words) <= (y < ear_y), name
        assert ("fore" in words or "front of the head" in words) <= (y > ear_y + 4), name

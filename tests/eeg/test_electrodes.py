import numpy as np
import pytest

from neuromouse.eeg import electrodes
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.suitability import methods_for


@pytest.mark.parametrize(
    ("spelt", "canonical"),
    [
        ("Fc3.", "FC3"), ("Cz..", "Cz"), ("EEG C3-REF", "C3"), ("c3", "C3"), ("T3", "T7"),
        ("t6", "P8"), ("FPZ", "Fpz"), ("EEG.F3", "F3"), ("F3 Value", "F3"), ("RAW_TP9", "TP9"),
        ("C4-A1", "C4"), ("POZ (µV)", "POz"), ("fcc3H", "FCC3h"), ("EEG 1", "Ch1"),
        ("channel_07", "Ch7"), ("EEG Fpz-Cz", "Fpz-Cz"), ("F3 Quality", "F3 Quality"),
    ],
)  # fmt: skip
def test_spellings(spelt, canonical):
    assert electrodes.canonical_name(spelt) == canonical == electrodes.canonical_name(canonical)


def test_channels_are_found_by_any_spelling_or_named_as_missing():
    assert electrodes.find_channels(["T7", "oz"], ["Oz..", "C3", "EEG T3-REF"]) == [2, 0]
    with pytest.raises(NeuroMouseError, match=r"lacks O1, O2 \(it has Oz, C3\).*--electrodes"):
        electrodes.find_channels(["O1", "Oz", "O2"], ["Oz", "C3"])


@pytest.mark.parametrize(
    ("names", "cause"), [("O1,o1", "twice"), ("O1,", "missing"), ("-,-", "missing")]
)
def test_bad_lists_of_names_are_refused(names, cause):
    with pytest.raises(NeuroMouseError, match=cause):
        electrodes.name_inputs(electrodes.split_names(names), 2, "the headset")


def test_positions_agree_with_a_real_cap():
    import mne

    cap = mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]
    for name, place in cap.items():
        cosine = np.dot(electrodes.position(name), place) / np.linalg.norm(place)
        assert cosine > np.cos(np.radians(4)), name


def test_the_flat_map_has_the_nose_up_and_the_left_ear_left():
    assert electrodes.position("Fpz").flat == pytest.approx((0, 0.8))
    assert electrodes.position("T9").flat == pytest.approx((-1, 0))
    assert electrodes.position("Ch1") is None


def test_regions():
    names = ["Fp1.", "C3..", "T7", "Oz", "PO7", "Pz", "CP4", "F8"]
    assert electrodes.pick(electrodes.OCCIPITAL, names) == [3, 4]
    assert electrodes.pick(electrodes.SENSORIMOTOR, names) == [1, 6]
    assert electrodes.pick(electrodes.EYE, names) == [0, 7]


@pytest.mark.parametrize(
    ("names", "beacons", "rhythms"),
    [
        ("O1 Oz O2", "yes", "no"),
        ("C3 Cz C4", "no", "yes"),
        ("C3 CP3 FC3 Pz", "limited", "limited"),
        ("Ch1 Ch2", "unknown", "unknown"),
    ],
)
def test_places_decide_which_methods_fit(names, beacons, rhythms):
    fits = methods_for(names.split())
    assert (fits["beacons"], fits["rhythms"]) == (beacons, rhythms)

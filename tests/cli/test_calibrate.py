import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from neuromouse import load_engine
from neuromouse.cli import neuromouse
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.simulation.head import OCCIPITAL_CAP
from neuromouse.storage.home import open_store
from profiles.errors import StoreError
from tests.people import BEACONS, beacon_recording, person


@pytest.fixture
def calibrate(tmp_path):
    def run(recording, *flags, cut_to=None):
        path = tmp_path / "run.bdf"
        write_recording(recording, path)
        path.write_bytes(path.read_bytes()[:cut_to])
        arguments = ["calibrate", "--profile", "p", "--recording", str(path), *flags]
        return CliRunner().invoke(neuromouse, arguments, catch_exceptions=False)

    return run


def stored():
    with open_store() as store:
        return [(c.verdict, c.active) for c in store.profile("p").calibrations.all()]


def test_a_good_calibration_makes_a_profile_that_loads(calibrate):
    result = calibrate(beacon_recording(), "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["method"], report["verdict"]) == (0, "beacons", "good")
    assert report["saved"]
    assert report["accuracy"] > 0.8 > report["chance"] == 0.2
    spelt_otherwise = [f"EEG {name.upper()}-REF" for name in reversed(OCCIPITAL_CAP)]
    engine = load_engine("p", channels=spelt_otherwise, rate_hz=250.0)
    head = person(tuple(reversed(OCCIPITAL_CAP)), rate_hz=250.0)
    head.intend(BEACONS[2])
    belief = [e.as_dict() for e in engine.step(head.generate(1500)) if e.type == "belief"][-1]
    assert belief["p"][BEACONS[2]] > 0.8
    assert engine.state == "asleep"
    with pytest.raises(NeuroMouseError, match=r"lacks .*Oz"):
        load_engine("p", channels=["C3", "C4"], rate_hz=250.0)
    with pytest.raises(StoreError, match="nobody"):
        load_engine("nobody", channels=OCCIPITAL_CAP, rate_hz=250.0)


def test_chance_never_replaces_what_works_unless_told_to(calibrate):
    assert "where chance is 20%" in calibrate(beacon_recording()).stdout
    result = calibrate(beacon_recording(skill=0.0), "--json")
    assert (result.exit_code, json.loads(result.stdout)["saved"]) == (3, False)
    assert stored() == [("good", True), ("chance", False)]
    assert calibrate(beacon_recording(skill=0.0), "--keep-weak").exit_code == 0
    assert [active for _, active in stored()] == [False, False, True]


def test_chance_alone_never_drives_the_desktop(calibrate):
    calibrate(beacon_recording(skill=0.0))
    with pytest.raises(NeuroMouseError, match="no calibration that is fit for the desktop"):
        load_engine("p", channels=OCCIPITAL_CAP, rate_hz=256.0)


def test_a_recording_given_twice_counts_once(calibrate, tmp_path):
    noise = beacon_recording(skill=0.0)
    once = json.loads(calibrate(noise, "--json").stdout)
    twice = json.loads(calibrate(noise, "--json", "--recording", str(tmp_path / "run.bdf")).stdout)
    assert "counted once" in twice["advice"].pop()
    assert twice == once


def test_inspect_and_calibrate_agree_on_pauses_as_rest(calibrate, tmp_path):
    cues = relabelled(beacon_recording(), "rest", "other")
    for flags, status, said in [((), 1, "no: no trial"), (("--pauses-as-rest",), 0, "yes")]:
        assert calibrate(cues, *flags).exit_code == status
        seen = CliRunner().invoke(neuromouse, ["inspect", str(tmp_path / "run.bdf"), *flags])
        assert f"beacons      {said}" in seen.stdout


def relabelled(recording, old, new):
    trials = (t._replace(label=new) if t.label == old else t for t in recording.trials)
    return replace(recording, trials=tuple(trials))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda r: replace(r, trials=()), "label"),
        (lambda r: replace(r, trials=r.trials[:6]), "Too few trials"),
        (lambda r: relabelled(r, "rest", "other"), "--pauses-as-rest"),
        (lambda r: relabelled(r, BEACONS[0], "imagery/left"), "one method at a time"),
        (lambda r: relabelled(r, BEACONS[0], "ssvep/900"), "ssvep/900"),
        (lambda r: replace(r, samples_uv=np.zeros_like(r.samples_uv)), "No electrode gives"),
    ],
)
def test_bad_input_is_explained_and_stores_nothing(calibrate, spoil, said):
    result = calibrate(spoil(beacon_recording()), "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert said in result.stderr
    with open_store() as store:
        assert store.names() == []


def test_a_cut_off_file_leaves_the_profile_as_it_was(calibrate):
    calibrate(beacon_recording())
    assert calibrate(beacon_recording(), cut_to=100_000).exit_code == 1
    assert stored() == [("good", True)]

import json
from dataclasses import replace

import numpy as np
import pytest

from neuromouse.eeg.readers import read_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods import calibrating
from neuromouse.methods.rhythms.calibrating import calibrate
from neuromouse.methods.rhythms.candidates import CANDIDATES
from neuromouse.simulation.head import MIXED_CAP, MOTOR_CAP, OCCIPITAL_CAP
from neuromouse.simulation.person import cued_trials, record_trials
from tests.people import IMAGERY, imagery_recording, person

LEFT, RIGHT = HANDS = IMAGERY[:2]


def strong():
    return imagery_recording(HANDS, MOTOR_CAP, 2.0, 1, 14)


def recorded(channels, skill, rate_hz=160.0, repeats=10, **traits):
    who = person(channels, skill, seed=1, rate_hz=rate_hz, **traits)
    return record_trials(who, cued_trials(("rest", *HANDS), repeats))


def shuffled(recording, seed=0):
    labels = np.random.default_rng(seed).permutation([trial.label for trial in recording.trials])
    trials = [t._replace(label=str(new)) for t, new in zip(recording.trials, labels, strict=True)]
    return replace(recording, trials=tuple(trials))


def test_a_strong_user_on_eight_electrodes_is_good_and_screening_finds_the_hand_areas():
    shares = []
    outcome = calibrate([strong()], shares.append)
    details = json.loads(json.dumps(outcome.details, allow_nan=False))
    assert outcome.verdict == "good"
    assert set(outcome.model.commands) == set(HANDS)
    assert list(details["candidates"]) == list(CANDIDATES)
    assert details["mains_hz"] == 50
    left, right = (details["screening"]["best"][f"{hand} vs rest"] for hand in HANDS)
    assert (left["channel"][-1], right["channel"][-1]) == ("4", "3")
    assert max(left["r2"], right["r2"]) < -0.3
    assert shares == sorted(shares)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_labels_get_chance_and_still_one_command(seed):
    outcome = calibrate([shuffled(strong(), seed)])
    assert outcome.verdict == "chance"
    assert outcome.model.commands


def test_a_command_that_does_nothing_is_dropped():
    trials = cued_trials(("rest", *HANDS, "idle"), 12)
    recording = record_trials(person(MOTOR_CAP, 2.0, seed=1, rate_hz=160.0), trials)
    trials = tuple(t._replace(label=t.label.replace("idle", "imagery/feet")) for t in trials)
    outcome = calibrate([replace(recording, trials=trials)], kind="tangent")
    assert outcome.details["dropped"] == ["imagery/feet"]
    assert "too like rest or another command: feet" in " ".join(outcome.advice)
    assert outcome.details["screening"]["cross_talk"]["signals"] == ["horizontal", "vertical"]


def test_control_by_muscle_is_named():
    outcome = calibrate([recorded(MOTOR_CAP, 0.0, cheat="muscle")])
    assert outcome.figures["accuracy"] > 0.7
    assert outcome.verdict == "muscle"


def test_glances_at_the_cue_give_no_control():
    outcome = calibrate([recorded(MIXED_CAP, 0.0, cheat="eyes")])
    assert outcome.verdict == "chance"
    assert not set(outcome.model.channels) & set(OCCIPITAL_CAP)


def test_one_block_of_each_cue_proves_nothing():
    trials = cued_trials(("rest", *HANDS), 8)
    labels = sorted(trial.label for trial in trials)
    trials = [t._replace(label=label) for t, label in zip(trials, labels, strict=True)]
    recording = record_trials(person(MOTOR_CAP, 3.0, seed=1, rate_hz=160.0), trials)
    outcome = calibrating.calibrate([recording], kind="tangent")
    assert outcome.verdict == "chance"
    assert "long blocks" in outcome.advice[0]


@pytest.mark.parametrize("channels", [("C3",), ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")])
def test_the_sparsest_caps_calibrate_and_are_told_what_would_help(channels):
    outcome = calibrate([recorded(channels, 0.5, repeats=5)])
    assert "More electrodes around C3" in " ".join(outcome.advice)


def test_a_rate_too_low_for_the_muscle_check_is_said():
    outcome = calibrate([recorded(MOTOR_CAP, 1.0, rate_hz=90.0, repeats=5)], kind="tangent")
    assert outcome.details["muscle"] is None
    assert "muscle could not be made" in " ".join(outcome.advice)


def test_a_dead_electrode_and_lost_samples_do_not_spoil_it():
    samples = strong().samples_uv.copy()
    samples[0], samples[:, 5000:5020] = 0.0, np.nan
    outcome = calibrate([replace(strong(), samples_uv=samples)], kind="tangent")
    assert outcome.model.channels == MOTOR_CAP[1:]
    assert outcome.verdict == "good"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: replace(r, channels=OCCIPITAL_CAP), "No working electrode lies over the motor"),
        (lambda r: replace(r, trials=r.trials[:6]), "at least 4 trials.*2 of rest"),
        (lambda r: replace(r, trials=[t for t in r.trials if t.label != "rest"]), "0 of rest"),
        (lambda r: replace(r, rate_hz=64.0), "at least 80 samples a second"),
    ],
)
def test_unusable_recordings_are_refused_with_the_cause(spoil, message):
    with pytest.raises(NeuroMouseError, match=message):
        calibrate([spoil(strong())])


def test_real_imagery_is_good_until_its_labels_are_shuffled(real_data):
    runs = [read_recording(real_data / "imagery" / f"s07_r{run}.edf") for run in (1, 2)]
    outcome = calibrate(runs)
    assert (outcome.verdict, outcome.details["mains_hz"]) == ("good", 60)
    assert calibrate([shuffled(run) for run in runs]).verdict == "chance"


def test_a_real_rhythm_s_echo_above_40_hz_is_not_called_muscle(real_data):
    runs = [read_recording(real_data / "imagery" / f"s17_r{run}.edf") for run in (1, 2, 3)]
    outcome = calibrate(runs, kind="tangent")
    assert outcome.details["muscle"]["p_value"] < 0.01
    assert outcome.verdict == "weak"

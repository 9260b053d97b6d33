import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import EYE
from neuromouse.eeg.readers import read_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.methods.observation.calibrating import calibrate
from neuromouse.methods.observation.decoder import DIRECTIONS
from neuromouse.methods.observation.eye_check import check_eyes
from neuromouse.methods.registry import start_decoder
from neuromouse.simulation.closed_loop import is_action
from neuromouse.simulation.person import record_watching
from tests.people import closed_loop, person, watching_recording

SKILL = 5.0
CAP = ("Fp1", "Fp2", "F7", "F8", "Fz", "C3", "Cz", "C4", "CP3", "CP1", "CP2", "CP4", "P3", "P4")


def watched(skill=SKILL, eyes_follow=0.0):
    return watching_recording(CAP, skill, 0, 150, eyes_follow)


@cache
def outcome():
    return calibrate([watched()])


def without_eye_electrodes(recording):
    rows = [row for row, name in enumerate(recording.channels) if name not in EYE]
    names = tuple(recording.channels[row] for row in rows)
    return replace(recording, samples_uv=recording.samples_uv[rows], channels=names)


def path_px(recording):
    return np.array([recording.extras["cursor_x"], recording.extras["cursor_y"]])


def test_slow_potentials_that_follow_the_cursor_are_good():
    details = json.loads(json.dumps(outcome().details, allow_nan=False))
    assert outcome().verdict == "good"
    assert set(outcome().model.commands) == set(DIRECTIONS)
    assert min(details["r"]) > 0.7 > max(details["null_r"])
    assert not set(details["channels"]) & EYE
    strongest = np.abs(details["patterns"]["x"][0]).argmax()
    assert details["channels"][strongest] == "CP3"


@pytest.mark.parametrize(("eyes_follow", "verdict"), [(0.0, "chance"), (1.0, "eyes")])
def test_no_skill_is_chance_or_else_the_eyes(eyes_follow, verdict):
    assert calibrate([watched(0.0, eyes_follow)]).verdict == verdict


def test_without_eye_channels_it_says_that_the_check_could_not_be_made():
    result = calibrate([without_eye_electrodes(watched())])
    assert result.figures["eye_r"] is None
    assert "could not be made" in result.advice[-1]


def test_an_eog_channel_serves_as_the_rival():
    recording = without_eye_electrodes(watched())
    eog = {"HEOG": 0.3 * recording.extras["cursor_x"] + recording.samples_uv[0]}
    assert calibrate([replace(recording, extras=recording.extras | eog)]).verdict == "eyes"


def test_one_readable_axis_gives_a_weak_decoder_of_one_dimension():
    recording = watched()
    unrelated = {"cursor_y": watching_recording(("Cz",), 0.0, 7, 150).extras["cursor_y"]}
    result = calibrate([replace(recording, extras=recording.extras | unrelated)])
    assert result.verdict == "weak"
    assert result.model.commands == ("move/left", "move/right")
    assert start_decoder(result.model, 256.0).axes == 1


@pytest.mark.parametrize("rate_hz", [128.0, 500.0])
def test_held_commands_are_read_at_any_rate_and_without_an_electrode(rate_hz):
    model = Model.from_arrays(outcome().model.to_arrays())
    decoder, who = start_decoder(model, rate_hz), person(model.channels, SKILL, rate_hz=rate_hz)
    who.spoil("Fz", "railed")
    assert not decoder.do_without(frozenset({"CP3", "CP1", "CP2", "CP4"}))
    assert decoder.do_without(frozenset({"Fz"}))
    hits, pushes = [], []
    for label in np.random.default_rng(0).permutation(model.labels * 6):
        who.intend(label)
        reading = [decoder.push(who.generate(round(rate_hz / 4))) for _ in range(10)][-1]
        hits.append(model.labels[reading.p.argmax()] == label)
        pushes += [reading.velocity @ DIRECTIONS[label]] if label in DIRECTIONS else []
    assert np.mean(hits) > 0.65  # chance is 0.2
    assert 0.5 < np.mean(pushes) < 1.5


def test_it_can_zoom_to_a_target():
    loop = closed_loop(outcome().model, channels=CAP, skill=SKILL)
    assert not any(map(is_action, loop.run_for(30)))
    assert loop.click_targets([Rect(1200, 200, 400, 400)], timeout_s=240).right == 1


@pytest.mark.parametrize(("eyes_follow", "explained"), [(0.0, False), (1.0, True)])
def test_a_practice_run_is_checked_again_for_the_eyes(eyes_follow, explained):
    path = path_px(watched())[:, : 80 * 256]
    run = record_watching(person(CAP, 0.0 if explained else SKILL), path, eyes_follow)
    intended = np.gradient(path, axis=1)
    intended[:, 5000:6000] = np.nan
    check = check_eyes(outcome().model, run, intended)
    assert check.eyes_explain is explained
    assert (min(check.r) > 0.6) is not explained
    intended[:, 2000:] = np.nan
    assert check_eyes(outcome().model, run, intended).eyes_explain is None


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: replace(r, extras={"cursor_x": r.extras["cursor_x"]}), "cursor_y is missing"),
        (lambda r: replace(r, extras=dict.fromkeys(r.extras, np.ones(9))), "cursor_x never moves"),
        (lambda r: replace(r, rate_hz=1024.0), "at least 60 s of watching"),
        (lambda r: replace(r, samples_uv=r.samples_uv[:5], channels=CAP[:5]), "Found: Fz"),
    ],
)
def test_unusable_recordings_are_refused_with_the_cause(spoil, message):
    with pytest.raises(NeuroMouseError, match=message):
        calibrate([spoil(watched())])


@pytest.mark.parametrize(
    ("name", "verdict"), [("unrelated", "chance"), ("eyes", "eyes"), ("planted", "good")]
)
def test_real_eeg_beside_a_made_up_cursor(real_data, name, verdict):
    result = calibrate([read_recording(real_data / "observation" / f"{name}.edf")])
    assert result.verdict == verdict
    assert (min(result.figures["r"]) >= 0.6) is (name == "planted")


def test_faint_eye_movement_is_caught_although_the_decoder_beats_the_rival(real_data):
    plain, eyes = (
        read_recording(real_data / "observation" / f"{name}.edf") for name in ("unrelated", "eyes")
    )
    faint = replace(eyes, samples_uv=0.9 * plain.samples_uv + 0.1 * eyes.samples_uv)
    result = calibrate([faint])
    assert np.all(np.greater(result.figures["r"], result.figures["eye_r"]))
    assert result.verdict == "eyes"

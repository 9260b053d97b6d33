"""Each of the papers' decoders, calibrated as a user would, in the engine that they would use."""

from collections import defaultdict
from functools import cache

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.readers import read_labelled
from neuromouse.events import Click, Rect
from neuromouse.methods.beacons import preset
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import start_decoder
from neuromouse.methods.rhythms.candidates import make_candidate
from neuromouse.methods.rhythms.training import prepare
from neuromouse.settings import Settings
from neuromouse.simulation.head import MOTOR_CAP
from tests import people

SKILL = 2.0
BEACON_SKILL = 8.0
"""Such slow flicker drives the simulated head weakly, and KPLS has no spatial filter."""
RHYTHM_KINDS = ("graded", "two_dimensions", "move_and_select", "target_practice")
KINDS = (*RHYTHM_KINDS, "think_pointer")
COMMANDS = {
    "graded": ("imagery/feet", "imagery/hands"),
    "two_dimensions": people.IMAGERY,
    "move_and_select": (*people.IMAGERY, "imagery/grasp"),
    "target_practice": ("imagery/left", "imagery/right"),
    "think_pointer": tuple(preset.DIRECTIONS),
}


def person(**traits):
    return people.person(MOTOR_CAP, SKILL, **traits)


def recording(kind):
    if kind == "think_pointer":
        return people.beacon_recording(COMMANDS[kind], skill=BEACON_SKILL)
    repeats = 14 if len(COMMANDS[kind]) > 4 else 10  # or a fifth command may go unproven
    return people.imagery_recording(COMMANDS[kind], skill=SKILL, repeats=repeats)


@cache
def outcome(kind):
    return calibrate([recording(kind)], kind=kind)


def held(decoder, who, label, seconds=6.0):
    """The readings of the second half."""
    who.intend(label)
    count = round(decoder.hop_s * who.rate_hz)
    readings = [decoder.push(who.generate(count)) for _ in range(round(seconds / decoder.hop_s))]
    return readings[len(readings) // 2 :]


@pytest.mark.parametrize("mode", ["zoom", "steer"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_clicks_a_target(kind, mode):
    assert outcome(kind).fit_for_desktop
    model = Model.from_arrays(outcome(kind).model.to_arrays())
    assert model.kind == kind
    settings = Settings(mode=mode)
    if (kind, mode) == ("think_pointer", "steer"):
        settings = preset.apply_preset(settings)
    skill = BEACON_SKILL if kind == "think_pointer" else SKILL
    loop = people.closed_loop(model, settings, channels=model.channels, skill=skill)
    target = Rect(1200, 150, 300, 300)
    clicks = [event for event in loop.pursue(target, timeout_s=300) if isinstance(event, Click)]
    assert [target.holds(click.x, click.y) for click in clicks] == [True]


@pytest.mark.parametrize("kind", RHYTHM_KINDS)
def test_each_command_pushes_its_way_and_rest_hardly_at_all_at_another_rate(kind):
    # On the day of the calibration: on another, the resting levels differ until it has adapted.
    decoder, who = start_decoder(outcome(kind).model, 500.0), person(rate_hz=500.0, day=0)
    assert decoder.axes == (1 if len(COMMANDS[kind]) == 2 else 2)
    ways, velocities = decoder.directions(), defaultdict(list)
    # One attempt is too few: the person's vigour waxes and wanes over seconds.
    for label in ["rest", *ways] * 4:
        velocities[label] += [reading.velocity for reading in held(decoder, who, label, 5)]
    resting, *moving = (np.mean(velocities[label], axis=0) for label in ("rest", *ways))
    pushes = [
        velocity @ way if decoder.axes == 2 else velocity[0] * sum(way)
        for velocity, way in zip(moving, ways.values(), strict=True)
    ]
    assert min(pushes) > 0.2
    assert np.abs(resting).max() < np.mean(pushes) / 2


@pytest.mark.parametrize("kind", RHYTHM_KINDS)
def test_the_running_decoder_scores_as_the_validated_one_did(kind):
    model, training = outcome(kind).model, prepare([recording(kind)])
    decoder = start_decoder(model, 160.0)
    end, size = training.ends[3][-1], round(decoder.window_s * 160)
    running = decoder.read(training.signal[:, end - size : end], trusted=True)
    validated = make_candidate(kind, training).scores(model.weights, 3)[-1]
    np.testing.assert_allclose(running.scores, validated, rtol=1e-6)
    np.testing.assert_allclose(decoder.judge(running.features), decoder.calibrated(validated), 1e-6)


@pytest.mark.parametrize("kind", RHYTHM_KINDS)
def test_what_is_learnt_goes_into_the_snapshot_and_leaves_the_calibration_alone(kind):
    model, label = outcome(kind).model, COMMANDS[kind][0]
    before = {name: array.copy() for name, array in model.weights.items()}
    decoder = start_decoder(model, people.RATE_HZ)
    features = [reading.features for reading in held(decoder, person(), label)]
    unlearnt = decoder.judge(features[0])
    assert decoder.learn(features, [label] * len(features))
    restored = start_decoder(Model.from_arrays(decoder.snapshot().to_arrays()), people.RATE_HZ)
    np.testing.assert_allclose(restored.judge(features[0]), decoder.judge(features[0]))
    assert not np.allclose(unlearnt, decoder.judge(features[0]))
    np.testing.assert_equal(model.weights, before)


def test_graded_control_moves_in_five_steps_three_times_a_second():
    decoder, who, steps = start_decoder(outcome("graded").model, 256.0), person(), []
    for label in ("imagery/feet", "rest", "imagery/hands", "rest"):
        who.intend(label)
        for _ in range(90):
            decoder.push(who.generate(28))
            steps.append(round(6 * decoder.drive[1]))
    assert set(steps) == {-6, -3, 0, 3, 6}
    assert np.count_nonzero(np.diff(steps)) <= 3 * who.t


def test_think_pointers_normalisation_cancels_a_change_of_level():
    model, samples = outcome("think_pointer").model, recording("think_pointer").samples_uv[:, :600]
    quiet, loud = (start_decoder(model, 256.0).push(gain * samples + 900) for gain in (1, 8))
    np.testing.assert_allclose(quiet.p, loud.p, atol=1e-6)


def test_the_default_beacon_decoder_is_the_better_one_on_real_eeg(real_data):
    recordings = [read_labelled(real_data / "ssvep" / f"s07_r{run}.edf") for run in (1, 2)]
    found = calibrate(recordings, kind="think_pointer")
    accuracies = found.details["candidates"]
    assert (
        found.figures["chance"] + 0.2 < accuracies["think_pointer"] < accuracies["beacon_filters"]
    )
    assert any("usual beacon decoder" in sentence for sentence in found.advice)

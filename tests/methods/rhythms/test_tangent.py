from functools import cache

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.methods.registry import start_decoder
from neuromouse.methods.rhythms.calibrating import calibrate
from neuromouse.methods.rhythms.directions import command_directions
from neuromouse.methods.rhythms.tangent import TangentSpace
from neuromouse.simulation.head import MOTOR_CAP
from tests.people import imagery_recording, person

LEFT, RIGHT = "imagery/left", "imagery/right"
SKILL, SEED = 2.0, 1


@cache
def model():
    recording = imagery_recording((LEFT, RIGHT), MOTOR_CAP, SKILL, SEED, 14)
    return calibrate([recording], kind="tangent").model


def user(rate_hz=160.0):
    return person(model().channels, SKILL, SEED, rate_hz=rate_hz)


def hold(decoder, who, label, seconds=4, hop_s=0.5, trusted=True):
    """The readings whose windows lie within the effort."""
    who.intend(label)
    blocks = [who.generate(round(hop_s * who.rate_hz)) for _ in range(round(seconds / hop_s))]
    return [decoder.push(block, trusted=trusted) for block in blocks][round(2 / hop_s) :]


def accuracy(decoder, who, rounds=6, **options):
    labels = list(enumerate(model().labels)) * rounds
    return np.mean(
        [r.p.argmax() == i for i, label in labels for r in hold(decoder, who, label, **options)]
    )


@pytest.mark.parametrize("rate_hz", [125.0, 500.0])
def test_a_stored_model_works_on_another_day_at_another_rate(rate_hz):
    stored = Model.from_arrays(model().to_arrays())
    assert accuracy(start_decoder(stored, rate_hz), user(rate_hz)) > 0.75  # chance is 0.33


def test_left_and_right_give_a_velocity_on_one_axis():
    decoder, who = start_decoder(model(), 160.0), user()
    held = [hold(decoder, who, label, 6) for label in ("rest", LEFT, RIGHT) * 6]
    rest, left, right = (
        np.mean([[r.velocity for r in one] for one in held], axis=1).reshape(6, 3, -1).mean(axis=0)
    )
    assert decoder.directions() == {LEFT: (-1, 0), RIGHT: (1, 0)}
    assert left.shape == (1,)
    assert left < -0.6 < -0.25 < rest < 0.25 < 0.6 < right


def test_following_the_baseline_recovers_from_drift_and_untrusted_blocks_move_nothing():
    def after_drift(trusted):
        decoder, who = start_decoder(model(), 160.0), user()
        who.drift(1.0)
        accuracy(decoder, who, rounds=12, trusted=trusted)
        return accuracy(decoder, who, rounds=8, trusted=trusted)

    assert after_drift(trusted=True) > after_drift(trusted=False) + 0.15


def test_a_command_that_is_held_for_four_minutes_does_not_fade():
    decoder, who = start_decoder(model(), 160.0), user()
    accuracy(decoder, who, rounds=4)
    beliefs = [reading.p[1] for reading in hold(decoder, who, LEFT, 240)]
    assert np.mean(beliefs[-120:]) > max(0.75, np.mean(beliefs[:120]) - 0.1)


def test_a_loose_electrode_that_nobody_has_noticed_costs_little():
    who, decoder, rng = user(), start_decoder(model(), 160.0), np.random.default_rng(0)
    clean = who.generate

    def with_noise(count):
        block = clean(count)
        block[-1] += rng.normal(0, 300, count)
        return block

    who.generate = with_noise
    assert accuracy(decoder, who) > 0.7


def test_a_long_rest_is_still_rest():
    readings = hold(start_decoder(model(), 160.0), user(), "rest", 400, hop_s=1.0)
    assert np.mean([reading.p.argmax() == 0 for reading in readings[-200:]]) > 0.75


@pytest.mark.parametrize("fault", ["flat", "railed"])
def test_it_carries_on_without_an_electrode_but_not_without_three(fault):
    decoder, who = start_decoder(model(), 160.0), user()
    who.spoil("CP3", fault)
    assert not decoder.do_without(frozenset({"CP3", "C3", "C4"}))
    assert decoder.do_without(frozenset({"CP3"}))
    assert accuracy(decoder, who) > 0.7
    who.mend("CP3")
    assert decoder.do_without(frozenset())
    assert accuracy(decoder, who) > 0.7


def test_it_learns_a_changed_strategy_and_the_snapshot_keeps_it():
    decoder, who = start_decoder(model(), 160.0), user()
    strategy = {LEFT: "imagery/feet", RIGHT: RIGHT}

    def answer(label):
        return [r.features for r in hold(decoder, who, strategy[label], 5, decoder.hop_s)]

    for label in [LEFT, RIGHT] * 14:
        features = answer(label)
        assert decoder.learn(features, [label] * len(features))
    unseen = [f for label in [LEFT, RIGHT] * 5 for f in answer(label) if label == LEFT]

    def heard_as_left(weights):
        judge = start_decoder(weights, 160.0).judge
        return np.mean([judge(features).argmax() == 1 for features in unseen])

    assert heard_as_left(decoder.snapshot()) > heard_as_left(model()) + 0.3


def test_learning_is_bounded_and_leaves_the_calibration_alone():
    decoder, size = start_decoder(model(), 160.0), len(model().weights["examples"])
    reading = hold(decoder, user(), LEFT)[-1]
    np.testing.assert_allclose(decoder.judge(reading.features), reading.log_likelihood, atol=1e-4)
    assert not decoder.learn([reading.features], [LEFT])
    for _ in range(40):
        decoder.learn([reading.features] * 8, [LEFT] * 8)
    assert len(decoder.snapshot().weights["examples"]) == size + 24
    assert len(model().weights["examples"]) == size


def test_the_tangent_map_agrees_with_pyriemann(monkeypatch):
    from pyriemann.geometry.tangentspace import tangent_space

    for name, value in (("_SHRINKAGE", 0), ("_REFERENCE_FLOOR", 0), ("_BLUR_RAD", 1e-3)):
        monkeypatch.setattr(f"neuromouse.methods.rhythms.tangent.{name}", value)
    rng = np.random.default_rng(0)
    reference, *others = [np.cov(rng.normal(size=(8, 30))) for _ in range(4)]
    ours = TangentSpace(reference[None], MOTOR_CAP).vectors(np.array(others)[:, None])[:, 0]
    np.testing.assert_allclose(ours, tangent_space(np.array(others), reference), atol=1e-8)


def test_commands_without_a_way_of_their_own_take_the_free_ones():
    labels = ["rest", "imagery/sums", LEFT, "imagery/grasp", "imagery/feet"]
    assert command_directions(labels) == {
        LEFT: (-1, 0),
        "imagery/feet": (0, -1),
        "imagery/sums": (1, 0),
    }

"""Imagined movement on a later day: louder, shifted, and with weights that no longer fit."""

from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

import numpy as np
import pytest

from neuromouse.decoding.retest import read_trials, validated
from neuromouse.eeg.readers import read_labelled
from neuromouse.engine import Engine
from neuromouse.events import Adapted, Click, Rect, RegionOffer, State
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.observation.decoder import LABELS
from neuromouse.methods.registry import start_decoder
from neuromouse.settings import Settings
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.simulation.user import SCREEN, WAKE
from tests import people

HANDS = people.IMAGERY[:2]
SKILL = 2.0
TARGET = Rect(500, 300, 200, 200)


@cache
def hands_model():
    return calibrate([people.imagery_recording(HANDS, skill=SKILL)], kind="tangent").model


def loop_of(model=None, **options):
    model = model or hands_model()
    return people.closed_loop(model, channels=model.channels, skill=SKILL, **options)


def accuracies_by_gain(model, recording):
    """Through the guard. A fault or a doubt counts as it would in use."""
    accuracies = []
    for gain in (1.0, 0.3, 3.0):
        decoder = start_decoder(model, recording.rate_hz)
        read = read_trials(decoder, replace(recording, samples_uv=gain * recording.samples_uv))
        assert np.mean([r.features is not None for _, readings in read for r in readings]) > 0.9
        accuracies.append(validated(decoder, read).accuracy)
    return accuracies


@pytest.mark.parametrize("kind", ["tangent", "graded", "target_practice"])  # a front end each
def test_the_gain_of_a_real_run_hardly_changes_the_accuracy(kind, real_data):
    *first, last = (read_labelled(real_data / "imagery" / f"s07_r{n}.edf") for n in (1, 2, 3))
    usual, *others = accuracies_by_gain(calibrate(first, kind=kind).model, last)
    assert usual > 0.4  # chance is 0.33
    assert others == pytest.approx([usual] * 2, abs=0.02)


def test_nor_that_of_watching_a_cursor():
    model = people.observation_model()
    trials = cued_trials(LABELS, 5)
    usual, *others = accuracies_by_gain(model, record_trials(people.person(model.channels), trials))
    assert usual > 0.35  # chance is 0.2
    assert others == pytest.approx([usual] * 2, abs=0.02)


def test_the_dock_never_asks_for_one_command_for_long():
    loop = loop_of()
    offers = [event for event in loop.run_for(90) if isinstance(event, RegionOffer)]
    asking = groupby(offers, lambda offer: offer.kind == "reading" and list(offer.regions))
    turns = [(next(run).t, asked) for asked, run in asking] + [(90.0, False)]
    lasted_s = [end - start for (start, asked), (end, _) in pairwise(turns) if asked]
    assert len(lasted_s) > 2 and max(lasted_s) < 45


def test_a_zoom_is_learnt_from_before_it_ends_and_rest_is_not():
    loop = loop_of()
    assert not any(isinstance(event, Adapted) for event in loop.run_for(60))
    events = loop.pursue(TARGET, timeout_s=240)
    (click,) = [event for event in events if isinstance(event, Click)]
    assert TARGET.holds(click.x, click.y)
    assert next(event.t for event in events if isinstance(event, Adapted)) < click.t - 5


def test_waking_is_learnt_from_and_a_change_of_what_clicks_keeps_that():
    loop = loop_of(awake=False, pace=2.0)
    events = loop.pursue(WAKE, timeout_s=120) + loop.run_for(1)
    assert [event.state for event in events if isinstance(event, State)][-1] == "awake"
    learnt = loop.engine.snapshot("rhythms").weights["readout"]
    assert not np.array_equal(learnt, hands_model().weights["readout"])
    loop.engine.set_settings(Settings(click_by="switch"))
    assert np.array_equal(loop.engine.snapshot("rhythms").weights["readout"], learnt)


def test_weights_too_deaf_to_start_a_zoom_are_rolled_back():
    good = hands_model()
    deaf = {"readout": 0.01 * good.weights["readout"], "bias": np.array([3.0, 0.0, 0.0])}
    loop = loop_of(replace(good, weights=good.weights | deaf), calibrated={"rhythms": good})
    events = loop.pursue(TARGET, timeout_s=300)
    assert next(event.change for event in events if isinstance(event, Adapted)) == "rolled_back"
    assert any(isinstance(event, Click) and TARGET.holds(event.x, event.y) for event in events)


def test_a_loud_strangers_eeg_is_neither_clicked_with_nor_learnt_from():
    model = hands_model()
    stranger = people.person(model.channels, seed=7)
    engine = Engine(
        {"rhythms": model},
        Settings(),
        channels=model.channels,
        rate_hz=people.RATE_HZ,
        screens=[SCREEN],
        awake=True,
    )
    events = engine.step(3 * stranger.generate(round(150 * people.RATE_HZ)))
    assert not any(isinstance(event, Click | Adapted) for event in events)


def test_answers_turn_a_watched_cursors_axes_back():
    model, angle = people.observation_model(), np.radians(40)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    turned = replace(model, weights=model.weights | {"readout": model.weights["readout"] @ turn})
    decoder = start_decoder(turned, people.RATE_HZ)
    recording = record_trials(people.person(model.channels), cued_trials(LABELS[1:], 10))
    for trial, readings in read_trials(decoder, recording):
        clean = [reading.features for reading in readings if reading.features is not None]
        decoder.learn(clean, [trial.label] * len(clean)) if clean else None

    def error(other):
        return np.linalg.norm(other.weights["readout"] - model.weights["readout"])

    assert error(decoder.snapshot()) < 0.8 * error(turned)

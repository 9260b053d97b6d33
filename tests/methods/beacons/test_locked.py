from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import softmax

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.readers import read_labelled
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import start_decoder, stimulus_of
from neuromouse.simulation.person import cued_trials, record_trials
from tests import people
from tests.faults import with_faults

MODELS = {"coded": people.coded_model, "phased": people.phased_model}
LOOK_S, HOPS = 2.0, 16


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param]()


@cache
def looks(labels, rate_hz=people.RATE_HZ, skill=people.SKILL):
    """Another day's EEG, of one label after another."""
    person, parts = people.person(skill=skill, rate_hz=rate_hz), []
    for label in labels:
        person.intend(label)
        parts.append(person.generate(round(LOOK_S * rate_hz)))
    return np.hstack(parts)


def play(decoder, samples_uv, lag_s=0.0, drift=0.0, size=None):
    size = size or round(decoder.hop_s * decoder.rate_hz)
    readings = []
    for start in range(0, samples_uv.shape[1], size):
        decoder.set_time(start / decoder.rate_hz * (1 + drift) + lag_s)
        readings.append(decoder.push(samples_uv[:, start : start + size]))
    return readings


def by_hop(readings):
    """(looks, hops, labels), without the hops in which the response builds up."""
    scores = np.array([reading.log_likelihood for reading in readings])
    return scores.reshape(-1, HOPS, scores.shape[1])[:, 4:]


def accuracy(decoder, samples_uv, **options):
    """Of a look at each beacon in turn."""
    guesses = by_hop(play(decoder, samples_uv, **options)).sum(axis=1).argmax(axis=1)
    return np.mean(guesses == 1 + np.arange(len(guesses)))


def started(model, rate_hz=people.RATE_HZ):
    return start_decoder(model, rate_hz)


@cache
def usual(model):
    return accuracy(started(model), looks(model.commands))


def test_another_day_is_decoded(model):
    assert usual(model) > 0.6  # the response waxes and wanes, and alpha hides some phased beacons


@pytest.mark.parametrize(("name", "frame_hz"), [("coded/c3", 0), ("phased/p05", 60)])
def test_real_eeg_is_decoded(real_data, name, frame_hz):
    taught, test = (read_labelled(real_data / f"{name}_{run}.edf") for run in ("cal", "r1"))
    outcome = calibrate([taught])
    model, right = outcome.model, []
    assert (outcome.verdict, model.weights["frame_hz"]) == ("good", frame_hz)
    decoder, rate_hz = started(model, test.rate_hz), test.rate_hz
    rows = [test.channels.index(channel) for channel in model.channels]
    for onset_s, _, label in test.trials[:20]:
        decoder.restart()
        start = round(onset_s * rate_hz)
        readings = play(decoder, test.samples_uv[rows, start : start + round(LOOK_S * rate_hz)])
        right.append(model.labels[by_hop(readings)[0].sum(axis=0).argmax()] == label)
    assert np.mean(right) >= 0.85


@pytest.mark.parametrize("labels", [people.CODED[:6], people.PHASED[::2]], ids=list(MODELS))
def test_shuffled_labels_and_noise_are_at_chance(labels):
    recording, rng = people.coded_recording(labels, repeats=4), np.random.default_rng(1)
    order = rng.permutation([trial.label for trial in recording.trials]).tolist()
    shuffled = [t._replace(label=label) for t, label in zip(recording.trials, order, strict=True)]
    noise_uv = rng.normal(0, 10, recording.samples_uv.shape)
    for spoilt in (replace(recording, trials=shuffled), replace(recording, samples_uv=noise_uv)):
        outcome = calibrate([spoilt])
        assert outcome.verdict == "chance"
    assert outcome.model.weights["frame_hz"] == 0


@pytest.mark.parametrize("lag_s", [-0.05, 0.05])
def test_a_lag_is_found(model, lag_s):
    decoder = started(model)
    assert accuracy(decoder, looks(model.commands), lag_s=lag_s) > usual(model) - 0.25
    assert decoder.lag_s == pytest.approx(lag_s, abs=0.005)


def test_a_drifting_lag_is_followed(model):
    decoder, seconds = started(model), LOOK_S * len(model.commands)
    assert accuracy(decoder, looks(model.commands), drift=0.0008) > usual(model) - 0.1
    assert decoder.lag_s == pytest.approx(0.0008 * seconds, abs=0.005)


@pytest.mark.parametrize("lag_s", [-0.03, 0.0, 0.035])
def test_after_a_gap_nothing_speaks_for_a_beacon_until_the_lag_is_found(model, lag_s):
    decoder, samples_uv = started(model), looks(model.commands)
    play(decoder, samples_uv[:, : 4 * 32 * HOPS])
    decoder.restart()
    at_rest = play(decoder, looks(("rest",) * 10)[:, : 32 * HOPS], lag_s)
    assert all(r.log_likelihood.max() <= 0 and r.features is None for r in at_rest if r)
    decoder.restart()
    lags_s = []
    for start in range(0, samples_uv.shape[1], 32):
        (reading,) = play(decoder, samples_uv[:, start : start + 32], lag_s + start / 256)
        lags_s += [decoder.lag_s] * bool(reading and reading.log_likelihood.max() > 0)
    assert len(lags_s) > HOPS * len(model.commands) / 3
    np.testing.assert_allclose(lags_s, lag_s, atol=0.013)


def test_gain_changes_little(model):
    def scores(gain):
        return by_hop(play(started(model), gain * looks(model.commands[:4])))

    for gain in (0.3, 3):
        np.testing.assert_allclose(scores(gain), scores(1), rtol=0.1, atol=0.3)


def test_rest_is_known_without_rest_trials(model):
    readings = play(started(model), looks(("rest",) * 10))
    assert by_hop(readings).sum(axis=1).max() < np.log(100)
    assert np.mean([reading.p[0] for reading in readings]) > 0.8


def test_summed_evidence_is_as_often_right_as_it_claims(model):
    scores = by_hop(play(started(model), looks(model.commands * 3)))[..., 1:]
    truth = np.arange(len(scores))[:, None] % len(model.commands)
    for hops in (1, 2, 4):
        p = softmax(scores.reshape(len(scores), -1, hops, scores.shape[2]).sum(axis=2), axis=2)
        right = np.mean(p.argmax(axis=2) == truth)
        assert right - 0.15 < p.max(axis=2).mean() < right + 0.06


@pytest.mark.parametrize("rate_hz", [128.0, 1000.0])
def test_another_sampling_rate_works(model, rate_hz):
    assert accuracy(started(model, rate_hz), looks(model.commands, rate_hz)) >= 0.5


def test_the_size_of_blocks_hardly_matters(model):
    def evidence(size):
        readings = play(started(model), looks(model.commands[:1] * 3), size=size)
        return sum(reading.log_likelihood for reading in readings if reading)

    for size in (13, 75):
        assert evidence(size).argmax() == 1
        assert evidence(size)[1] == pytest.approx(evidence(32)[1], rel=0.2)


@pytest.mark.parametrize("labels", [people.CODED[:6], people.PHASED[6:]], ids=list(MODELS))
def test_faults_in_the_calibration_and_in_use_cost_little(labels):
    def evidence(spoil):
        recording = people.coded_recording(labels)
        model = calibrate([replace(recording, samples_uv=spoil(recording.samples_uv))]).model
        scores = by_hop(play(started(model), spoil(looks(model.commands * 3)))).sum(axis=1)
        right = 1 + np.arange(len(scores))[:, None] % len(labels) == np.arange(1 + len(labels))
        return np.median(scores[right] - np.where(right, -np.inf, scores).max(axis=1))

    assert evidence(with_faults) > 0.6 * evidence(np.copy) > 1


@pytest.mark.parametrize("channels", [("Oz",), ("O1", "O2"), ("O1", "Oz", "O2", "POz")], ids=len)
@pytest.mark.parametrize("labels", [people.CODED[:4], people.PHASED[5::2]], ids=list(MODELS))
def test_a_small_slow_headset_with_faults_serves(labels, channels):
    def worn(day, repeats):
        person = people.person(channels, skill=2.0, day=day, rate_hz=125.0)
        recording = record_trials(person, cued_trials(labels, repeats))
        return replace(recording, samples_uv=with_faults(recording.samples_uv, 125.0, day))

    outcome, test = calibrate([worn(0, 4)]), worn(1, 3)
    decoder, right = started(outcome.model, 125.0), []
    for onset_s, _, label in test.trials:
        piece = test.samples_uv[:, round(125 * onset_s) :][:, :375]
        total = sum(reading.log_likelihood for reading in play(decoder, piece)[4:])
        right.append(outcome.model.labels[total.argmax()] == label)
    assert outcome.fit_for_desktop
    assert np.mean(right) > 0.6  # chance is 0.2, with rest


def test_a_dead_electrode_is_done_without(model):
    decoder, samples_uv = started(model), looks(model.commands).copy()
    samples_uv[1] = 0
    assert decoder.do_without(frozenset(model.channels[1:2]))
    assert accuracy(decoder, samples_uv) > usual(model) - 0.2
    assert not decoder.do_without(frozenset(model.channels[1:]))


@pytest.mark.parametrize("labels", [people.CODED[:5], people.PHASED[1:11:2]], ids=list(MODELS))
def test_learning_improves_a_short_calibration_and_is_stored(labels):
    short = record_trials(people.person(day=0), cued_trials(labels, 2, duration_s=1.0))
    first = calibrate([short]).model
    taught, test = np.split(looks(first.commands * 6), [round(20 * LOOK_S * people.RATE_HZ)], 1)
    decoder = started(first)
    features = [reading.features for reading in play(decoder, taught)]
    known = [(one, first.commands[n // HOPS % 5]) for n, one in enumerate(features) if n % HOPS > 3]
    assert decoder.learn(*zip(*known, strict=True))
    stored = Model.from_arrays(decoder.snapshot().to_arrays())
    np.testing.assert_allclose(started(stored).judge(features[9]), decoder.judge(features[9]), 0.1)

    def evidence(model):
        scores = by_hop(play(started(model), test, lag_s=20 * LOOK_S)).sum(axis=1)
        return scores[np.arange(10), 1 + np.arange(10) % 5].mean()

    assert evidence(stored) > 1.2 * max(evidence(first), 1)


def on_frames(label, frame_hz, offset, seconds, rng):
    """Noise, and a late copy of a square wave whose edges wait for the next frame."""
    shown, times_s = stimulus_of(label), np.arange(round(seconds * people.RATE_HZ) * 8)
    frames = np.floor((times_s / 8 / people.RATE_HZ - 0.1) * frame_hz - offset) + offset
    turns = shown.frequency_hz * frames / frame_hz + shown.phase_deg / 360
    light = np.where(turns % 1 < 0.5, 1.0, -1.0).reshape(-1, 8).mean(axis=1)
    return rng.normal(0, 10, (8, len(light))) + 4 * np.diff(light, prepend=0)


@pytest.mark.parametrize("frame_hz", [60, 75])
def test_beats_are_found_wherever_the_frames_fall(frame_hz):
    labels, rng = people.PHASED[::3], np.random.default_rng(0)
    recording = people.phased_recording(labels)
    samples_uv = rng.normal(0, 10, recording.samples_uv.shape)
    for onset_s, duration_s, label in recording.trials:
        start, piece = (
            round(onset_s * people.RATE_HZ),
            on_frames(label, frame_hz, 0, duration_s, rng),
        )
        samples_uv[:, start : start + piece.shape[1]] = piece
    model = calibrate([replace(recording, samples_uv=samples_uv)]).model
    assert model.weights["frame_hz"] == frame_hz

    def evidence(shown_hz, offset):
        test_uv = on_frames(labels[1], shown_hz, offset, 4, np.random.default_rng(1))
        return by_hop(play(started(model), test_uv))[..., 2].sum()

    in_step = evidence(frame_hz, 0)
    assert min(evidence(frame_hz, 0.3), evidence(frame_hz, 0.55)) > 0.8 * in_step
    assert evidence(165, 0) > 0.3 * in_step  # another screen, on which the harmonics still serve

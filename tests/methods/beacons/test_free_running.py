from dataclasses import replace

import numpy as np
import pytest

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.readers import read_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.fitting import response_strength
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import start_decoder
from neuromouse.simulation.person import cued_trials, record_trials
from tests.faults import with_faults
from tests.people import BEACONS, beacon_model, beacon_recording, outcome_of, person


def beliefs_and_truth(decoder, recording):
    """From 2 s into each trial."""
    rows = [recording.channels.index(name) for name in decoder.model.channels]
    hop = int(recording.rate_hz / 4)
    beliefs, truth = [], []
    for end in range(hop, recording.samples_uv.shape[1], hop):
        reading = decoder.push(recording.samples_uv[rows, end - hop : end])
        for onset_s, duration_s, label in recording.trials:
            if onset_s + 2 <= end / recording.rate_hz <= onset_s + duration_s:
                beliefs.append(reading.p)
                truth.append(decoder.model.labels.index(label))
    return np.array(beliefs), np.array(truth)


def another_day(labels=BEACONS, **traits):
    return record_trials(person(**traits), cued_trials(("rest", *labels), 3, seed=1))


def accuracy(decoder, recording):
    beliefs, truth = beliefs_and_truth(decoder, recording)
    return np.mean(beliefs.argmax(axis=1) == truth)


def shuffled(recording, seed):
    labels = np.random.default_rng(seed).permutation([trial.label for trial in recording.trials])
    trials = zip(recording.trials, labels.tolist(), strict=True)
    return replace(recording, trials=tuple(t._replace(label=label) for t, label in trials))


@pytest.mark.parametrize("rate_hz", [125.0, 256.0, 500.0])
def test_a_stored_model_decodes_another_day_at_any_rate(rate_hz):
    decoder = start_decoder(Model.from_arrays(beacon_model().to_arrays()), rate_hz)
    assert accuracy(decoder, another_day(rate_hz=rate_hz)) > 0.8  # chance is 0.2


@pytest.mark.parametrize(
    ("labels", "channels"),
    [
        (("ssvep/7", "ssvep/14"), ("O1", "Oz", "O2")),  # one is a harmonic of the other
        (("ssvep/12.5", "ssvep/30"), ("Oz",)),  # harmonics on both kinds of mains
    ],
)
def test_awkward_frequencies_and_few_channels(labels, channels):
    decoder = start_decoder(beacon_model(labels=labels, channels=channels), 256.0)
    assert accuracy(decoder, another_day(labels, channels=channels)) > 0.6  # chance is 0.33


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_labels_are_chance(seed):
    assert calibrate([shuffled(beacon_recording(), seed)]).verdict == "chance"


def test_no_response_is_chance_and_a_clear_one_is_good():
    assert outcome_of(beacon_recording(skill=0.0)).verdict == "chance"
    assert outcome_of(beacon_recording()).verdict == "good"


def test_the_sweep_sees_a_response_only_where_there_is_one():
    faint, clear = (response_strength(beacon_recording(skill=skill)) for skill in (0.0, 1.2))
    assert min(clear.values()) > max(faint.values())


def test_it_does_without_one_electrode_but_not_without_most():
    model = beacon_model()
    decoder = start_decoder(model, 256.0)
    assert not decoder.do_without(frozenset(model.channels[1:]))
    assert decoder.do_without(frozenset(model.channels[:1]))
    recording = another_day()
    recording.samples_uv[0] = np.random.default_rng(0).normal(0, 1e4, recording.samples_uv.shape[1])
    assert accuracy(decoder, recording) > 0.75
    assert decoder.do_without(frozenset())
    assert accuracy(decoder, another_day(day=2)) > 0.75


def spoilt(recording, seed):
    return replace(recording, samples_uv=with_faults(recording.samples_uv, recording.rate_hz, seed))


def test_faults_in_the_calibration_and_in_use_cost_little():
    model = calibrate([spoilt(beacon_recording(), 0)]).model
    clean = accuracy(start_decoder(beacon_model(), 256.0), another_day())
    assert accuracy(start_decoder(model, 256.0), spoilt(another_day(), 1)) > clean - 0.08


@pytest.mark.parametrize("channels", [("Oz",), ("O1", "O2"), ("O1", "Oz", "O2", "POz")], ids=len)
def test_a_small_slow_headset_with_faults_serves(channels):
    labels, traits = BEACONS[2:], {"channels": channels, "rate_hz": 125.0, "skill": 2.0}
    taught = record_trials(person(day=0, **traits), cued_trials(("rest", *labels), 5))
    decoder = start_decoder(calibrate([spoilt(taught, 0)]).model, 125.0)
    assert accuracy(decoder, spoilt(another_day(labels, **traits), 1)) > 0.6  # chance is 0.33


def test_a_source_too_slow_for_the_beacons_is_refused():
    with pytest.raises(NeuroMouseError, match="30 Hz cannot be measured at 60"):
        start_decoder(beacon_model(labels=("ssvep/12.5", "ssvep/30"), channels=("Oz",)), 60.0)


def test_real_probabilities_can_be_trusted_on_another_run(real_data):
    first, second = (read_recording(real_data / "ssvep" / f"s05_r{run}.edf") for run in (1, 2))
    beliefs, truth = beliefs_and_truth(start_decoder(calibrate([first]).model, 256.0), second)
    right = np.mean(beliefs.argmax(axis=1) == truth)
    assert right > 0.65  # a weak responder; chance is 0.25
    assert beliefs.max(axis=1).mean() == pytest.approx(right, abs=0.1)
    assert calibrate([shuffled(first, 0)]).verdict == "chance"

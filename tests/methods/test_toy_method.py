"""A new method is one file and one call to `register`. This file is such a method."""

import json
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from click.testing import CliRunner

from calibration.validation import validate, verdict_of
from neuromouse import load_engine
from neuromouse.cli import neuromouse
from neuromouse.decoding.decoder import Decoder, Model, Outcome, Reading
from neuromouse.decoding.kind import Kind, Method, Stimulus
from neuromouse.eeg.labels import FORMS, LabelForm
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.history.recorder import SessionRecorder
from neuromouse.methods.beacons.kinds import BeaconKind
from neuromouse.methods.calibrating import calibrate, kind_for
from neuromouse.methods.registry import KINDS, register, stimulus_of
from neuromouse.methods.suitability import methods_for, prospects
from neuromouse.settings import CHOICES
from neuromouse.simulation.closed_loop import ClosedLoop
from neuromouse.simulation.user import SimulatedUser
from neuromouse.storage.profile import active_models, change_settings, read_settings
from neuromouse.training.practice import Practice, ladder
from neuromouse.training.practice.simulated import play
from neuromouse.training.wizard.wording import instruction, method_name
from tests import people

RATE_HZ = 128.0
CHANNELS = ("F3", "F4", "Fz")
LABELS = ("rest", "hum/low", "hum/middle", "hum/high")
WINDOW = 64


def scores_of(window_uv, usual):
    """Each command makes one electrode louder. Rest scores 0."""
    return np.append(0.0, 8 * (np.log(window_uv.std(axis=1) / usual) - 0.35))


class HumDecoder(Decoder):
    window_s = WINDOW / RATE_HZ

    def __init__(self, model, rate_hz):
        super().__init__(model, rate_hz)
        self.restart()

    def push(self, block_uv, *, trusted=True):
        self._window = np.hstack([self._window, block_uv])[:, -WINDOW:]
        if self._window.shape[1] < WINDOW:
            return None
        scores = scores_of(self._window, self.model.weights["usual"])
        return Reading(np.exp(scores) / np.exp(scores).sum(), scores)

    def restart(self):
        self._window = np.empty((len(CHANNELS), 0))


class Hum(Kind):
    name = "loudness"
    method = Method("humming", "Imagined humming", "They imagine humming one of three notes.")
    places = CHANNELS
    label_form = LabelForm(r"hum/\w+", "hum/NOTE", LABELS[1:2])

    def start(self, model, rate_hz):
        return HumDecoder(model, rate_hz)

    def calibrate(self, recordings, progress):
        (recording,) = recordings
        usual = np.median(recording.samples_uv.reshape(3, -1, WINDOW).std(axis=2), axis=1)
        pieces = np.split(recording.samples_uv, len(recording.trials), axis=1)
        scores = [np.array([scores_of(w, usual) for w in np.split(p, 4, 1)]) for p in pieces]
        found = validate(scores, np.array([LABELS.index(t.label) for t in recording.trials]))
        model = Model(
            self.method.name,
            self.name,
            CHANNELS,
            LABELS,
            LABELS[1:],
            found.confusion,
            0.5,
            weights={"usual": usual},
        )
        figures = {"accuracy": found.accuracy, "chance": found.chance, "interval": found.interval}
        return Outcome(model, verdict_of(found), found.p_value, figures)


class Hummer:
    channels, rate_hz = CHANNELS, RATE_HZ

    def __init__(self, seed):
        self._rng, self._label = np.random.default_rng(seed), "rest"

    def intend(self, label, effort=1.0):
        self._label = label

    def generate(self, count):
        sizes_uv = 10.0 * (1 + np.equal(LABELS[1:], self._label))
        return sizes_uv[:, None] * self._rng.standard_normal((3, count))


def hummed_trials():
    person, pieces, labels = Hummer(0), [], LABELS * 8
    for label in labels:
        person.intend(label)
        pieces.append(person.generate(4 * WINDOW))
    trials = tuple(Trial(2.0 * number, 2.0, label) for number, label in enumerate(labels))
    return Recording(np.hstack(pieces), CHANNELS, RATE_HZ, trials)


def run(*arguments):
    result = CliRunner().invoke(neuromouse, [*map(str, arguments), "--profile", "Ann"])
    assert result.exit_code == 0, result.output or result.exception
    return result.stdout


@pytest.fixture(autouse=True)
def _registered():
    with mock.patch.dict(KINDS), mock.patch.dict(FORMS), mock.patch.dict(CHOICES):
        register(Hum())
        yield


def test_from_a_file_through_zoom_to_the_history(tmp_path):
    write_recording(hummed_trials(), tmp_path / "hum.bdf")
    result = json.loads(run("calibrate", "--recording", tmp_path / "hum.bdf", "--json"))
    assert (result["method"], result["decoder"], result["verdict"]) == (
        "humming",
        "loudness",
        "good",
    )
    change_settings("Ann", {"point_by": "humming"})
    assert read_settings("Ann").point_by == "humming"

    engine = load_engine("Ann", CHANNELS, RATE_HZ, mode="zoom", awake=True)
    recorder = SessionRecorder(
        "Ann", source="lsl", simulated=False, method=engine.method, mode="zoom", state=engine.state
    )
    loop = ClosedLoop(engine, SimulatedUser(Hummer(1)), lambda event: recorder.record([event]))
    score = loop.click_targets([Rect(1300, 200, 80, 80)])
    recorder.close()
    assert (score.right, score.wrong) == (1, 0)

    history = json.loads(run("history", "--json"))
    assert [each["method"] for each in history["calibrations"]] == ["humming"]
    assert [(each["method"], each["clicks"]) for each in history["sessions"]] == [("humming", 1)]
    run("report", "--output", tmp_path / "report.html")
    assert "Calibration (humming)" in (tmp_path / "report.html").read_text("utf-8")
    assert active_models("Ann").keys() == {"humming"}


def test_the_defaults_serve_the_wizard_and_practice():
    recording = hummed_trials()
    assert (methods_for(CHANNELS)["humming"], methods_for(["Oz"])["humming"]) == ("yes", "no")
    assert prospects(recording)["humming"].possible
    assert (method_name("humming"), instruction("hum/low")) == ("Imagined humming", "Imagine: low")
    model = calibrate([recording]).model
    (stage,) = ladder(model)
    practice = Practice(model, stage.name, channels=CHANNELS, rate_hz=RATE_HZ, seed=1)
    list(play(Hummer(2), practice))
    assert practice.outcome().promoted


def test_labels_choose_among_the_kinds_of_one_method():
    class Phased(BeaconKind):
        name = "phased"
        label_form = LabelForm(r"ssvep/[\d.]+/\d+", "ssvep/FREQUENCY/PHASE", ("ssvep/9.25/90",))
        calibrate = start = None

        def stimulus(self, label):
            return Stimulus(float(label.split("/")[1]))

    register(Phased())
    free = people.beacon_recording()
    phased = replace(free, trials=(Trial(0, 4, "ssvep/9.25/90"), Trial(4, 4, "rest")))
    assert (kind_for([free]).name, kind_for([phased]).name) == ("beacon_filters", "phased")
    assert (stimulus_of("ssvep/9.25/90"), stimulus_of("hum/low")) == (Stimulus(9.25), None)
    with pytest.raises(NeuroMouseError, match="beacon_filters and phased"):
        calibrate([free, phased])
    with pytest.raises(NeuroMouseError, match="labelled for phased"):
        calibrate([phased], kind="think_pointer")

import logging

import numpy as np
import pytest
from matplotlib.figure import Figure

from neuromouse.eeg.electrodes import position
from neuromouse.history.document import PAPER, Paragraph, Picture
from neuromouse.history.figures import paths, scalp, spectra
from neuromouse.history.figures.rendering import render
from neuromouse.history.reading import read_detail
from neuromouse.history.record import record_section
from neuromouse.simulation.head import FULL_CAP, MIXED_CAP
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration
from neuromouse.training.practice import Practice, plan_practice, save_practice
from neuromouse.training.practice.simulated import play
from profiles.records import TrialRecord
from tests import people
from tests.profiles.examples import add_calibration


def drawn(profile, record, caplog):
    """The descriptions of a record's pictures, once each has been drawn without complaint."""
    blocks = record_section(read_detail(profile, record)).blocks
    pictures = [block for block in blocks if isinstance(block, Picture)]
    with caplog.at_level(logging.WARNING):
        assert all(render(picture, 40).std() > 10 for picture in pictures)
    assert not caplog.records
    return " | ".join(picture.description for picture in pictures)


@pytest.mark.parametrize(
    ("recording", "expected"),
    [
        (people.beacon_recording, ["Confusion", "each beacon", "each electrode"]),
        (
            people.imagery_recording,
            ["Confusion", "r² by frequency", "Cross-talk", "eye and muscle"],
        ),
        (people.watching_recording, ["decoded velocity", "by lag", "sources", "eye and muscle"]),
    ],
)
def test_each_method_gets_its_papers_figures(recording, expected, caplog):
    with open_store() as store:
        save_calibration(store, "Ann", people.outcome_of(recording()))
        profile = store.profile("Ann")
        descriptions = drawn(profile, profile.calibrations.all()[0], caplog)
    assert [name for name in expected if name not in descriptions] == []


def test_a_practice_run_gets_paths_times_and_spectra(caplog):
    with open_store() as store:
        profile = store.create("Ann")
        plan = plan_practice(store, "Ann", "two_dimensions")
        run = Practice(
            plan.start, "eight_targets", channels=MIXED_CAP, rate_hz=160, seed=0, trials=16
        )
        list(play(people.person(MIXED_CAP, skill=2, rate_hz=160), run, trained=True))
        save_practice(store, "Ann", plan, run.outcome(), simulated=True)
        descriptions = drawn(profile, profile.runs.all()[0], caplog)
    expected = ["Mean paths and times", "r² by frequency", "Cross-talk", "eye and muscle"]
    assert [name for name in expected if name not in descriptions] == []


def test_the_mean_path_weighs_slow_and_quick_trials_alike():
    quick = TrialRecord("a", "hit", 1, np.linspace((0, 0), (1, 0), 3).tolist())
    slow = TrialRecord("a", "hit", 9, np.linspace((0, 0), (1, 2), 60).tolist())
    np.testing.assert_allclose(paths.mean_path([quick, slow]), np.linspace((0, 0), (1, 1), 32))


def test_the_r2_line_is_the_best_motor_electrode_and_not_an_eye():
    r2 = [[0.9, 0.9, 0.9], [0, -0.4, 0], [0.6, 0.1, 0]]
    screening = {"channels": ["Fp1", "C3", "C4"], "frequencies_hz": [4, 10, 20], "r2": {"a": r2}}
    (picture,) = spectra.r_squared({"screening": screening})
    picture.draw(figure := Figure(), PAPER)
    assert figure.axes[0].lines[-1].get_ydata().tolist() == r2[1]
    assert [text.get_text() for axes in figure.axes for text in axes.texts] == ["C3: 0.40", "10 Hz"]


@pytest.mark.parametrize("place_m", [(-0.04, 0.0, 0.04), (0.025, -0.05, 0.025)])
def test_sloreta_finds_a_dipole_whose_field_came_from_another_formula(place_m):
    channels = FULL_CAP
    away = scalp.HEAD_RADIUS_M * np.array([position(name) for name in channels]) - place_m
    potentials = away @ place_m / np.linalg.norm(away, axis=1) ** 3  # in an unbounded conductor
    points, strength = scalp.estimate_sources(channels, potentials[:, None])
    assert np.linalg.norm(points[strength.argmax()] - place_m) < 0.02


def test_with_few_electrodes_there_is_no_source_estimate_and_it_says_why():
    patterns = {axis: np.ones((2, 18)) for axis in "xy"}
    with open_store() as store:
        profile = store.create("Ann")
        details = {"channels": FULL_CAP[:18], "lags_s": [0, 0.1], "patterns": patterns}
        add_calibration(profile, details=details)
        last = record_section(read_detail(profile, profile.calibrations.all()[0])).blocks[-1]
    assert "needs 19 electrodes" in last.text


@pytest.mark.parametrize(
    "details",
    [
        {"confusion": [[1, 2], [3]], "labels": ["a", "b"]},
        {"confusion": [[0] * 300] * 300, "labels": ["a"] * 300},
        {"spectra": {"frequencies_hz": "x"}},
        {"screening": [1]},
        {"shares": {"all": 3}},
        {"patterns": {"x": 1}},
    ],
)
def test_misshapen_details_cost_one_figure_and_not_the_page(details):
    with open_store() as store:
        profile = store.create("Ann")
        add_calibration(profile, details=details, figures={"accuracy": "high", "r": {}})
        blocks = record_section(read_detail(profile, profile.calibrations.all()[0])).blocks
    assert isinstance(blocks[-1], Paragraph) and "cannot be drawn" in blocks[-1].text

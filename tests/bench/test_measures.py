from dataclasses import replace

import pytest

from neuromouse.bench import measures
from neuromouse.bench.folder import Split
from neuromouse.bench.growth import measure_growth
from neuromouse.bench.measures import Course
from neuromouse.bench.rivals import rival_accuracies
from neuromouse.bench.tables import growth_text, plot_growth
from neuromouse.settings import Settings
from neuromouse.simulation.head import OCCIPITAL_CAP
from neuromouse.simulation.person import cued_trials, record_trials
from tests.people import BEACONS, beacon_model, person


def recording(labels, channels=OCCIPITAL_CAP, day=1, repeats=6, **traits):
    trials = cued_trials(("rest", *labels), repeats, seed=day)
    return record_trials(person(channels, day=day, **traits), trials)


@pytest.mark.parametrize(
    ("labels", "channels", "first_rival"),
    [
        (("ssvep/8", "ssvep/14"), OCCIPITAL_CAP[:4], "filter-bank CCA"),
        (("imagery/left", "imagery/right"), ("C3", "Cz", "C4"), "CSP"),
    ],
)
def test_rivals_decode_a_person_with_skill_and_not_one_without(labels, channels, first_rival):
    def accuracies(skill):
        first, second = (recording(labels, channels, day, 8, skill=skill) for day in (0, 1))
        return {name: by[2.0] for name, by in rival_accuracies(Split([first], second)).items()}

    skilled = accuracies(2)
    assert list(skilled)[:3] == [first_rival, "pyRiemann MDM", "pyRiemann tangent"]
    assert ("pyRiemann re-centred" in skilled) == (first_rival == "CSP")
    assert min(skilled.values()) > 0.7
    assert max(accuracies(0).values()) < 0.55


def test_decoding_is_scored_against_the_cues():
    honest = recording(BEACONS, repeats=2)
    labels = [trial.label for trial in honest.trials]
    moved = [t._replace(label=labels[n - 1]) for n, t in enumerate(honest.trials)]
    assert measures.decode(beacon_model(), honest)["accuracy"] > 0.85
    assert measures.decode(beacon_model(), replace(honest, trials=moved))["accuracy"] < 0.3


def test_rest_counts_the_time_that_a_dead_headset_spends_paused():
    alive = recording((), repeats=3)
    dead = replace(alive, samples_uv=0 * alive.samples_uv)
    course = Course(rest_s=20)
    figures = measures.rest(beacon_model(), alive, course)
    assert figures.pop("rest_calm") == 1
    assert set(figures.values()) == {0}
    assert measures.rest(beacon_model(), dead, course)["rest_paused"] > 0.9


def test_rest_counts_clicks_and_wakes_when_the_rest_holds_commands(monkeypatch):
    monkeypatch.setattr(measures, "Settings", lambda: Settings(click_by="dwell"))
    busy = recording(beacon_model().commands[:2], repeats=3, skill=2)
    mislabelled = replace(busy, trials=[trial._replace(label="rest") for trial in busy.trials])
    figures = measures.rest(beacon_model(), mislabelled, Course("steer", rest_s=120))
    assert min(figures["rest_clicks_per_h"], figures["rest_wakes_per_h"]) >= 30


def test_more_beacons_are_faster_for_a_strong_responder(tmp_path):
    report = measure_growth(1, Course(targets=3), counts=(2, 6), skills=(1.5,))
    two, six = (row["bit_per_s"] for row in report["rows"])
    assert six > 1.3 * two > 0
    assert f"{six:.2f}" in growth_text(report).splitlines()[-1]
    plot_growth(report, tmp_path / "growth.svg")
    assert "skill 1.5" in (tmp_path / "growth.svg").read_text()

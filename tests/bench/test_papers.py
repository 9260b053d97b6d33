"""The papers' benchmark, cut short. Its figures are measured by running it in full."""

import json

from click.testing import CliRunner

from neuromouse.bench import paper_sessions
from neuromouse.bench.papers import STUDIES, compare_classifiers, papers_text, run_study
from neuromouse.cli import neuromouse
from neuromouse.cli.benchmark import _STUDIES
from neuromouse.eeg.writing import write_recording
from tests import people


def test_the_command_offers_every_study_and_each_has_a_session():
    assert list(_STUDIES) == list(STUDIES)
    assert all(callable(getattr(paper_sessions, name)) for name in STUDIES)


def test_the_command_prints_our_figures_beside_the_papers():
    arguments = ["benchmark", "papers", "--only", "target_practice", "--people", "1", "--json"]
    result = CliRunner().invoke(neuromouse, arguments)
    assert result.exit_code == 0, result.output
    report = json.loads(result.stdout)
    signal, _, hits = report["studies"][0]["rows"]
    assert signal["signal_in_range"] == (0.65 <= round(signal["mean"], 2) <= 0.88)
    assert (hits["chance"], hits["paper"]) == (0.5, "65-88%")
    assert hits["mean"] > 0.6
    text = papers_text(report)
    assert "SIMULATED" in text and f"{hits['mean']:.0%}" in text


def test_a_signal_outside_the_papers_range_is_pointed_out(monkeypatch):
    monkeypatch.setitem(STUDIES, "graded", STUDIES["graded"]._replace(skill=0.0))
    study = run_study("graded", people=1, length=0.2)
    text = papers_text({"people": 1, "studies": [study], "classifiers": []})
    assert "(outside the paper's range)" in text


def test_both_classifiers_are_tested_on_recordings_that_they_have_not_seen(tmp_path):
    path = tmp_path / "someone.bdf"
    write_recording(people.beacon_recording(("ssvep/14", "ssvep/17"), skill=4.0, repeats=8), path)
    (row,) = compare_classifiers({"someone": [path]})
    assert min(row["beacon_filters"], row["think_pointer"]) > row["chance"] + 0.2

import json

import pytest
from click.testing import CliRunner

from neuromouse.bench.tables import people_text
from neuromouse.bench.talk import talk_text
from neuromouse.cli import neuromouse
from neuromouse.eeg.writing import write_recording
from neuromouse.simulation.head import OCCIPITAL_CAP
from neuromouse.simulation.person import cued_trials, record_trials
from tests.people import person

ODD_NAME = "$a^{"


def benchmark(*arguments):
    return CliRunner().invoke(neuromouse, ["benchmark", *map(str, arguments)])


def save(path, repeats, day=0):
    trials = cued_trials(("rest", "ssvep/8", "ssvep/14"), repeats, seed=day)
    write_recording(record_trials(person(OCCIPITAL_CAP[:4], skill=2, day=day), trials), path)


def test_a_folder_is_measured_printed_and_plotted_despite_bad_files(tmp_path, neuromouse_home):
    for day in (0, 1):
        save(tmp_path / f"{ODD_NAME}_{day}.bdf", repeats=5, day=day)
    save(tmp_path / "brief.bdf", repeats=2)
    (tmp_path / "broken.edf").write_bytes(b"0" * 100)
    plot = tmp_path / "plot.svg"
    result = benchmark("--targets", 1, "--rest-minutes", 1, tmp_path, "--plot", plot, "--json")
    assert result.exit_code == 0, result.output

    report = json.loads(result.stdout)
    (row,) = report["people"]
    assert (row["name"], row["verdicts"], row["right"]) == (ODD_NAME, ["good", "good"], 1)
    assert min(row["accuracy"], *row["rivals"].values()) > 2 * row["chance"]
    assert min(row["bit_per_s"], row["fit_s"], row["cpu_share"], row["engine_mb"]) > 0
    assert "Left out: brief: Too few trials" in result.stderr
    assert "broken.edf" in result.stderr
    for shown in (people_text(report), plot.read_text()):
        assert ODD_NAME in shown
        assert "filter-bank CCA" in shown
    assert not list(neuromouse_home.glob("*.*"))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing"], 1, "is not a folder"),
        (["empty"], 1, "holds no recordings"),
        (["."], 1, "Nobody in the folder could be measured"),
        ([".", "--plot", "missing/plot.png"], 2, "there is no folder"),
        ([".", "--plot", "plot.doc"], 2, "does not end in"),
        ([".", "--size", "0"], 2, "--size"),
    ],
)
def test_bad_input_gets_one_clear_error(tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (tmp_path / "ann_1.edf").write_text("not EEG")
    result = benchmark(*arguments)
    assert result.exit_code == status
    assert message in result.stderr


def test_the_help_lists_every_part():
    listed = benchmark("--help").stdout.partition("Commands:")[2].split()
    assert {"recordings", "beacons", "cost"} <= set(listed)


def test_questions_the_call_and_talk_are_measured(tmp_path):
    save(tmp_path / "ann_cal.bdf", repeats=5)
    save(tmp_path / "ann_r1.bdf", repeats=3, day=1)
    result = benchmark("talk", tmp_path, "--rounds", 1, "--rest-minutes", 0, "--json")
    assert result.exit_code == 0, result.output
    report = json.loads(result.stdout)
    mean = report["mean"]
    assert (mean["right"], mean["invented"], mean["called"], mean["said_right"]) == (1, 0, 1, 1)
    assert "| ann " in talk_text(report)

"""That each cost can be measured. Whether it is small enough is the benchmark's business."""

import os

import psutil
import pytest

from neuromouse.bench import cost
from neuromouse.bench.tables import cost_text
from tests.people import beacon_model, beacon_recording, outcome_of, person


@pytest.fixture
def home(tmp_path):
    cost.prepare_home(tmp_path, outcome_of(beacon_recording()), person())
    return tmp_path


def test_the_scratch_profile_stays_out_of_the_users_own_folder(home, neuromouse_home):
    assert os.environ["NEUROMOUSE_HOME"] == str(neuromouse_home)
    assert not list(neuromouse_home.glob("*.*"))
    assert len(list(home.iterdir())) > 1


def test_the_engine_is_timed_while_it_points():
    latency_ms, cpu_percent = cost.time_steps(beacon_model(), person(), "steer", seconds=10)
    assert latency_ms > 0
    assert cpu_percent > 0


def test_the_live_loop_runs_and_clicks_while_its_memory_is_watched(home):
    assert cost.memory_growth_mb(home, hours=0.015) >= 0


def test_the_real_tray_is_measured_and_then_ended(home, x_server, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    before = set(psutil.Process().children(recursive=True))
    visible_s, percent, megabytes = cost.measure_tray(home, watch_s=1)
    assert visible_s > 0
    assert percent > 0
    assert megabytes > 50  # more than the supervisor alone
    assert set(psutil.Process().children(recursive=True)) <= before


def test_a_cost_over_budget_or_unmeasured_is_shown_as_such():
    rows = [
        cost.Row("quick", 1.0, "s", 2),
        cost.Row("slow", 3.0, "s", 2),
        cost.Row("tray", None, "s", 2, "needs a display"),
    ]
    lines = cost_text({"computer": "", "rows": [row._asdict() for row in rows]}).splitlines()
    assert [line.split("|")[-2].strip() for line in lines[-3:]] == ["yes", "NO", ""]
    assert "needs a display" in lines[-1]

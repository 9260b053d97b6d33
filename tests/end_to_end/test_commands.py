"""`run`, `demo` and the tray, started as their users start them."""

import json
from functools import cache

import pytest

from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.simulation.person import record_trials
from neuromouse.storage.home import open_store
from tests.end_to_end.desk import (
    NEUROMOUSE,
    PATIENCE_S,
    PIPED,
    OtherProgram,
    json_lines,
    neuromouse,
    states_in,
)
from tests.live.rig import make_profile
from tests.people import BEACONS, beacon_recording, person
from tests.processes import wait_until


@cache
def looking_right():
    return record_trials(person(), [Trial(0.0, 4.0, BEACONS[1])])


def test_real_eeg_in_steer_moves_the_x_pointer(x_server, real_data):
    runs = [real_data / "ssvep" / f"s07_r{number}.edf" for number in (1, 2)]
    assert neuromouse("calibrate", "--profile", "p", "--recording", runs[0]).returncode == 0
    start = x_server.pointer_position()
    arguments = ["--profile", "p", "--source", f"file:{runs[1]}", "--mode", "steer", "--awake"]
    process = x_server.start([*NEUROMOUSE, "run", *arguments], **PIPED)
    wait_until(lambda: x_server.pointer_position() != start, "a move", timeout_s=PATIENCE_S)
    process.terminate()
    assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == 0


def test_a_file_plays_to_its_end_and_the_pointer_is_where_the_events_say(bare_x_server, tmp_path):
    write_recording(looking_right(), tmp_path / "eeg.bdf")
    events = tmp_path / "events.jsonl"
    arguments = ["--source", f"file:{tmp_path / 'eeg.bdf'}", "--mode", "steer", "--awake"]
    command = [*NEUROMOUSE, "run", "--profile", make_profile(), *arguments, "--events", events]
    process = bare_x_server.start(command)
    wait_until(lambda: "NeuroMouse" in bare_x_server.window_titles(), "the small window", 90)
    assert process.wait(PATIENCE_S) == 0
    last = [line for line in json_lines(events) if line["type"] == "move"][-1]
    assert bare_x_server.pointer_position() == (last["x"], last["y"])
    assert last["x"] > bare_x_server.size[0] / 2 + 50
    assert states_in(events) == [("awake", "start"), ("asleep", "exit")]


def test_with_no_display_run_can_only_write_events(tmp_path):
    arguments = ["run", "--profile", make_profile(), "--source", "simulated", "--seconds", "1"]
    done = neuromouse(*arguments, "--events", tmp_path / "events.jsonl")
    assert done.returncode == 0
    assert "no real pointer moves" in done.stderr
    assert states_in(tmp_path / "events.jsonl") == [("asleep", "start")]


@pytest.mark.parametrize(
    ("profile", "source", "cause"),
    [
        ("nobody", "simulated", "nobody"),
        ("ann", "brainflow:toaster", "toaster"),
        ("ann", "file:{folder}/missing.edf", "missing.edf"),
        ("ann", "file:{folder}/few.bdf", "PO8"),
        ("ann", "simulated", "no desktop"),
    ],
)
def test_bad_input_gets_one_sentence(tmp_path, profile, source, cause):
    make_profile()
    eeg = looking_right()
    write_recording(Recording(eeg.samples_uv[:2], eeg.channels[:2], 256.0), tmp_path / "few.bdf")
    done = neuromouse("run", "--profile", profile, "--source", source.format(folder=tmp_path))
    assert done.returncode == 1
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_the_first_start_opens_the_wizard_and_a_second_copy_shows_the_first(x_server):
    first = x_server.start(NEUROMOUSE)
    x_server.wait_for_window("Set up", timeout_s=90)
    assert "NeuroMouse" not in x_server.window_titles(), "there is a tray, so no small window"
    second = x_server.start(NEUROMOUSE, **PIPED)
    assert "already running" in second.communicate(timeout=60)[1]
    assert second.returncode == 1
    wait_until(lambda: "NeuroMouse" in x_server.window_titles(), "the small window")
    assert first.poll() is None


def test_the_demo_with_no_display(neuromouse_home):
    done = neuromouse("demo", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["pointer"], result["eeg"]) == (0, "virtual", "simulated")
    assert (result["targets"], result["right"], result["wrong"]) == (10, 10, 0)
    assert "virtual pointer" in done.stderr
    with open_store() as store:
        assert store.names() == []


def test_the_demo_replays_a_second_recording(tmp_path):
    paths = [tmp_path / "a.bdf", tmp_path / "b.bdf"]
    write_recording(beacon_recording(), paths[0])
    write_recording(record_trials(person(), beacon_recording().trials), paths[1])
    done = neuromouse("demo", "--json", "--recording", paths[0], "--recording", paths[1])
    result = json.loads(done.stdout)
    assert result["eeg"] == "replayed"
    assert result["right"] >= 9
    assert neuromouse("demo", "--recording", paths[0]).returncode == 2


def test_the_demo_clicks_only_its_own_window_and_escape_ends_it(x_server, tmp_path):
    other, start = OtherProgram(x_server, tmp_path), x_server.pointer_position()
    demo = x_server.start([*NEUROMOUSE, "demo", "--json", "--seconds", "600"], **PIPED)
    x_server.wait_for_window("NeuroMouse demo", timeout_s=120)
    wait_until(lambda: x_server.pointer_position() != start, "a click", timeout_s=PATIENCE_S)
    x_server.xdotool("sleep", 1, "key", "Escape")
    result = json.loads(demo.communicate(timeout=60)[0])
    assert (result["right"], result["wrong"], result["pointer"]) == (1, 0, "real")
    assert other.received == []

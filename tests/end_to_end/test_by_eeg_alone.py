"""EEG in, and another program's own account of what reached it out."""

from itertools import groupby

import pytest

from neuromouse.events import Rect
from neuromouse.storage.home import open_store
from tests.end_to_end.desk import OtherProgram, neuromouse, use_by_eeg
from tests.end_to_end.other_program import MENU_ENTRY, PLACES
from tests.live.rig import make_profile
from tests.processes import wait_until

BUTTONS = ("east", "north", "west")


def assert_buttons_get_pressed(server, folder, profile, *recording):
    other = OtherProgram(server, folder)
    said = use_by_eeg(server, profile, [PLACES[name] for name in BUTTONS], *recording)
    wait_until(lambda: len(other.received) >= len(BUTTONS))
    assert other.received == [{"what": "pressed", "name": name} for name in BUTTONS]
    assert "magnified" in said
    assert said.count("bare") == len(BUTTONS), "the overlay was still there at a click"


@pytest.mark.parametrize(
    ("calibration", "use"),
    [("ssvep/s07_r1.edf", "ssvep/s07_r2.edf"), ("coded/c1_cal.edf", "coded/c1_r1.edf")],
)
def test_real_eeg_presses_buttons_in_another_program(
    x_server, tmp_path, real_data, calibration, use
):
    done = neuromouse("calibrate", "--profile", "p", "--recording", real_data / calibration)
    assert done.returncode == 0, done.stderr
    assert_buttons_get_pressed(x_server, tmp_path, "p", real_data / use)


@pytest.mark.parametrize("scale", ["1", "2"])
def test_the_simulated_person_presses_them_too(composited_x_server, tmp_path, scale, monkeypatch):
    start = composited_x_server.start
    scaled = {"QT_SCALE_FACTOR": scale}
    monkeypatch.setattr(
        composited_x_server,
        "start",
        lambda argv, **popen: start(argv, scaled if "user_at_desk" in argv[2] else {}, **popen),
    )
    assert_buttons_get_pressed(composited_x_server, tmp_path, make_profile(spot_px=12))


def test_a_whole_mouse_from_waking_to_sleep(x_server, tmp_path):
    other, pad = OtherProgram(x_server, tmp_path), PLACES["pad"]
    goals = [
        *("wake", "double", pad),
        *("right", pad, MENU_ENTRY),
        *("drag", pad, PLACES["west"]),
        *("scroll_down", pad),
        *(PLACES["field"], "h", "i", "enter"),
        "sleep",
    ]
    use_by_eeg(x_server, make_profile(), goals)
    wait_until(lambda: other.received[-1]["what"] == "typed")
    received = [each for each, _ in groupby(other.received)]
    kinds = ["double", "menu", "menu entry", "dropped", "scrolled", "typed"]
    assert [each["what"] for each in received] == kinds
    dropped, scrolled, typed = received[-3:]
    assert Rect(*PLACES["west"]).holds(dropped["x"], dropped["y"])
    assert (scrolled["up"], typed["text"]) == (False, "hi")
    assert not x_server.buttons_down()
    with open_store() as store:
        sessions = store.profile("ann").sessions
        events = sessions.events(sessions.all()[0].started_at)
    states = [(e.data["state"], e.data["reason"]) for e in events if e.type == "state"]
    assert states == [("asleep", "start"), ("awake", "user"), ("asleep", "user")]

"""What a caregiver's hand and keyboard do to the running program, and what flickers."""

import os
import signal

import numpy as np

from neuromouse.eeg.recording import Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.simulation.person import record_trials
from neuromouse.storage.home import open_store
from neuromouse.training.wizard.news import take_news
from tests.end_to_end.desk import NEUROMOUSE, Loudspeaker, log_text, worker_ids
from tests.live.rig import make_profile
from tests.people import person
from tests.processes import wait_until


def wait_for(line, times=1):
    wait_until(lambda: log_text().count(line) >= times, line, timeout_s=90)


def beacons_on(server):
    return [place for title, place in server.windows() if "beacon" in title]


def changing_pixels(server, shots=8):
    pictures = np.array([server.screenshot()[::2, ::2, 1] for _ in range(shots)])
    return 4 * int((pictures.max(axis=0) != pictures.min(axis=0)).sum())


def test_a_day_in_the_tray(x_server, tmp_path):
    write_recording(record_trials(person(), [Trial(0.0, 200.0, "rest")]), tmp_path / "rest.bdf")
    make_profile(photosensitivity="cleared", source=f"file:{tmp_path / 'rest.bdf'}")
    take_news("ann")  # Or a notice about codes would lie on the screen, this once.
    loudspeaker = Loudspeaker(tmp_path)
    supervisor = x_server.start(NEUROMOUSE, loudspeaker.env)

    # It starts asleep, with one beacon and one small bar on the screen.
    wait_for("Now asleep: start")
    [beacon] = wait_until(lambda: beacons_on(x_server))
    ours = [place for title, place in x_server.windows() if "NeuroMouse" in title]
    assert sum(place.width * place.height for place in ours) < 0.03 * np.prod(x_server.size)
    assert 0 < wait_until(lambda: changing_pixels(x_server)) <= beacon.width * beacon.height

    x_server.xdotool("mousemove", 100, 100)
    wait_for("Now paused: hand")
    wait_for("Now asleep: resumed")

    x_server.xdotool("key", "Escape")
    wait_for("Now paused: flicker_stopped")
    wait_until(lambda: not beacons_on(x_server))

    # Not even a crash brings the flicker back.
    os.kill(worker_ids()[0], signal.SIGKILL)
    wait_for("Now paused: flicker_stopped", times=2)
    assert not beacons_on(x_server)

    # A supervisor that is killed is replaced, and the stop stands even then.
    supervisor.kill()
    wait_for("Now paused: flicker_stopped", times=3)
    assert not beacons_on(x_server)
    with open_store() as store:
        assert store.profile("ann").sessions.all()[1].closed

    # Losing the desktop is a failure too, and the alarm's clock has run through all of these.
    x_server.wait_for_window("NeuroMouse")
    x_server.xdotool("search", "--onlyvisible", "--name", "NeuroMouse", "windowkill")
    wait_for("The desktop has gone away")
    wait_for("Now paused: flicker_stopped", times=4)
    wait_until(lambda: loudspeaker.rings, "the alarm", timeout_s=120)


def test_a_switch_alone_wakes_it_with_no_headset(x_server):
    with open_store() as store:
        store.create("bo").update_settings({"point_by": "switch", "switch_key": "f7"})
    x_server.start(NEUROMOUSE)
    wait_for("Now asleep: start")

    def is_awake():
        x_server.xdotool("key", "F7", "sleep", 2.2)
        return "Now awake: user" in log_text()

    wait_until(is_awake, "the switch to wake it", timeout_s=40)
    x_server.wait_for_window("NeuroMouse overlay")
    assert not beacons_on(x_server)

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import pytest

from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.events import Rect
from neuromouse.live.plan import Request, make_plan
from neuromouse.simulation.user import SimulatedUser
from neuromouse.storage.home import open_store
from tests.end_to_end.desk import NEUROMOUSE, states_in, wait_for_state, worker_ids
from tests.live.rig import make_profile
from tests.people import RATE_HZ, closed_loop, person
from tests.processes import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kills by POSIX signals")


class RecordedUser(SimulatedUser):
    def __init__(self):
        super().__init__(person(), slip_share=0.0)
        self.blocks = []

    def generate(self, count):
        self.blocks.append(super().generate(count))
        return self.blocks[-1]


def write_eeg_of_a_drag(path, profile, screen):
    """The engine is deterministic, so played back it starts the same drag, and holds it."""
    plan = make_plan(profile, Request(source="simulated"))
    user = RecordedUser()
    channels = user.person.channels
    loop = closed_loop(
        plan.models["beacons"], plan.settings, channels=channels, screens=[screen], learn=False
    )
    loop.user = user
    assert any(e.type == "press" for e in loop.pursue("drag", Rect(300, 200, 200, 200)))
    loop.run_for(60)
    write_recording(Recording(np.hstack(user.blocks), channels, RATE_HZ), path)


def test_killed_in_mid_drag_it_lets_go_and_comes_back_asleep(x_server, tmp_path):
    eeg, events = tmp_path / "drag.bdf", tmp_path / "events.jsonl"
    write_eeg_of_a_drag(eeg, make_profile(spot_px=48, caution=0.0), Rect(0, 0, *x_server.size))
    arguments = ["--profile", "ann", "--source", f"file:{eeg}", "--awake", "--events", events]
    supervisor = x_server.start([*NEUROMOUSE, "run", *arguments])
    wait_until(x_server.buttons_down, "the drag", timeout_s=120)

    os.kill(worker_ids()[0], signal.SIGKILL)
    killed_s = time.monotonic()
    wait_until(lambda: not x_server.buttons_down())
    released_s = time.monotonic() - killed_s
    wait_for_state(events, "asleep", "start")
    back_s = time.monotonic() - killed_s
    print(f"released after {released_s:.2f} s, back after {back_s:.1f} s")

    assert released_s <= 2
    assert back_s <= 10
    assert states_in(events) == [("awake", "start"), ("asleep", "start")]
    supervisor.terminate()
    assert supervisor.wait(30) == 0


def test_after_fifty_kills_the_database_is_whole_and_little_history_is_lost(neuromouse_home):
    command = [sys.executable, "-m", "tests.end_to_end.fifty_kills"]
    lifetimes_s = json.loads(subprocess.check_output(command, timeout=200))
    assert len(lifetimes_s) == 50
    assert sum(lived_s > 6 for lived_s in lifetimes_s.values()) >= 10
    with closing(sqlite3.connect(neuromouse_home / "neuromouse.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
    losses_s = []
    with open_store() as store:
        for name, lived_s in lifetimes_s.items():
            sessions = store.profile(name).sessions
            kept = [e for one in sessions.all() for e in sessions.events(one.started_at)]
            assert not any(one.closed for one in sessions.all()), "it was not killed"
            losses_s.append(lived_s - max((event.t_s for event in kept), default=0.0))
    print(f"at most {max(losses_s):.1f} s lost")
    assert max(losses_s) <= 5

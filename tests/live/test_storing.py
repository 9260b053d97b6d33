import json
import logging
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from neuromouse.eeg.sources.base import Chunk
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Adapted, Key
from neuromouse.history.recorder import SessionRecorder
from neuromouse.history.tallies import unusable_s
from neuromouse.live import services
from neuromouse.live.plan import Request, make_plan, remember
from neuromouse.live.services import EventFile, SessionLog
from neuromouse.safety.protections import PAUSE
from neuromouse.storage.home import open_store
from neuromouse.storage.logs import log_path, start_logging
from tests.live.rig import TARGET, Rig, make_profile
from tests.processes import wait_until

SIMULATED = Request(source="simulated")


def stored_rig(source_name="brainflow:cyton"):
    plan = make_plan(make_profile(), SIMULATED)
    rig = Rig(models=plan.models, profile="ann", source_name=source_name)
    return rig, SessionLog(rig.loop, "ann")


def weights_differ(one, other):
    return any(not np.array_equal(one.weights.get(key), a) for key, a in other.weights.items())


def learn_something(rig):
    while not rig.of(Adapted):
        assert rig.clock.now_s() < 400, "nothing was learnt"
        assert rig.clicks()
        rig.run_for(2)


def test_adapted_weights_and_click_places_are_there_after_a_restart():
    rig, history = stored_rig()
    learnt = []

    def note_weights(event):
        if isinstance(event, Adapted):
            learnt.append(rig.loop.engine.snapshot("beacons"))

    rig.loop.listeners.append(note_weights)
    learn_something(rig)
    history.close()
    plan = make_plan("ann", SIMULATED)
    assert weights_differ(plan.models["beacons"], plan.calibrated["beacons"])
    assert not weights_differ(plan.models["beacons"], learnt[-1])
    assert plan.click_history
    assert all(TARGET.holds(x, y) for x, y in plan.click_history)


def test_a_silent_headset_is_lost_time_except_during_the_caregivers_pause(monkeypatch):
    rig, history = stored_rig()
    monkeypatch.setattr(
        services, "SessionRecorder", partial(SessionRecorder, clock=rig.clock.now_s)
    )
    rig.run_for(1)
    monkeypatch.setattr(
        rig.headset, "read", lambda: Chunk(np.empty((len(rig.headset.channels), 0)), 0)
    )
    rig.run_for(10)
    rig.sentry.protections.place(PAUSE)
    rig.run_for(30)
    history.close()
    with open_store() as store:
        (session,) = store.profile("ann").sessions.all()
    assert unusable_s(session) == {"signal_lost": pytest.approx(9, abs=1)}


def test_a_stand_in_board_changes_no_weights():
    rig, history = stored_rig("brainflow:synthetic")
    learn_something(rig)
    history.close()
    plan = make_plan("ann", SIMULATED)
    assert not weights_differ(plan.calibrated["beacons"], plan.models["beacons"])


def test_a_mode_chosen_in_the_tray_is_kept():
    rig, history = stored_rig()
    rig.run_for(1)
    rig.loop.set_mode("steer")
    history.close()
    assert rig.loop.engine.settings.mode == make_plan("ann", SIMULATED).settings.mode == "steer"


def notice_of(rig, topic):
    rig.run_for(0.1)
    return rig.notices.get(topic)


def test_it_points_on_through_a_locked_database_says_so_and_catches_up(neuromouse_home):
    rig, history = stored_rig()
    database = neuromouse_home / "neuromouse.db"
    with closing(sqlite3.connect(database, isolation_level=None)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        assert "pointer still works" in wait_until(lambda: notice_of(rig, "history"))
        assert rig.clicks()
    wait_until(lambda: not notice_of(rig, "history"))
    history.close()
    with open_store() as store:
        assert [session.clicks for session in store.profile("ann").sessions.all()] == [1]


FULL_DISK = """
import resource, signal, sys
from pathlib import Path
from neuromouse.live.services import EventFile
from neuromouse.storage.logs import start_logging
from tests.live.test_storing import notice_of, stored_rig, wait_until

rig, history = stored_rig()
start_logging()
EventFile(Path(sys.argv[1])).follow(rig.loop)
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
print(wait_until(lambda: notice_of(rig, "history")), rig.notices["events"], rig.clicks())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="fills the disk by a limit on file size")
def test_it_points_on_when_no_file_can_grow_and_says_so(tmp_path):
    command = [sys.executable, "-c", FULL_DISK, tmp_path / "events.jsonl"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.stderr == ""
    assert "history is not being saved" in done.stdout
    assert "file of events ends here" in done.stdout
    assert done.stdout.endswith("True\n")


def test_nothing_typed_reaches_the_log_or_the_file_of_events(tmp_path):
    handler = start_logging()
    rig, events = Rig(), EventFile(tmp_path / "events.jsonl")
    events.follow(rig.loop)
    rig.pursue("q")
    rig.loop.close()
    events.close()
    for package in ("neuromouse", "profiles", "calibration"):
        logging.getLogger(package).removeHandler(handler)
    handler.close()
    assert rig.of(Key)[-1].key == "q"
    written = [json.loads(line) for line in (tmp_path / "events.jsonl").read_text().splitlines()]
    assert len(written) == len(rig.events)
    assert {(*line,) for line in written if line["type"] == "key"} == {("type", "t")}
    messages = [line.split(": ", 1)[1] for line in log_path().read_text().splitlines()]
    assert messages == ["Now awake: start", "Now asleep: exit"]


def test_the_headset_given_to_run_is_the_one_that_login_waits_for():
    make_profile()
    request = Request("ann", "brainflow:cyton", {"serial_port": "COM3"})
    remember(make_plan("ann", request), request)
    remember(make_plan("ann", SIMULATED), SIMULATED)
    plan = make_plan("ann", Request())
    assert (plan.source_name, plan.waits_for_headset, plan.awake) == (
        "brainflow:cyton",
        True,
        False,
    )
    assert plan.settings.source_options == {"serial_port": "COM3"}


def test_a_restart_is_asleep_whatever_was_asked():
    request = replace(SIMULATED, awake=True)
    assert make_plan(make_profile(), request).awake
    assert not make_plan("ann", replace(request, is_restart=True)).awake


def test_a_profile_without_a_headset_or_a_calibration_says_what_to_do():
    with pytest.raises(NeuroMouseError, match=r"No headset has been chosen.*Set up"):
        make_plan(make_profile(), Request())
    with open_store() as store:
        store.create("bob")
    with pytest.raises(NeuroMouseError, match=r"no calibration.*Set up"):
        make_plan("bob", SIMULATED)

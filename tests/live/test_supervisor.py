import logging
import os
import sys
import threading
import time
from itertools import pairwise

import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.live.instance import SHOW, only_copy, take_request
from neuromouse.live.sentry import Sentry
from neuromouse.live.supervisor import Handover, Patience, Supervisor, start_process
from neuromouse.storage.home import protections
from neuromouse.storage.logs import MOST_BYTES, OLD_FILES, log_path, start_logging
from tests.processes import wait_until

# Each worker notes that it started, and then lives the next of the lives that it is given.
WORKER = """
import os, sys, time
from neuromouse.storage.logs import start_logging
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.sentry import Sentry
from neuromouse.live.supervisor import Handover
from neuromouse.storage.home import protections

heartbeat = Heartbeat.connect(Handover.take(), Sentry(protections()), [])
start_logging()
with open(sys.argv[1], "a+") as diary:
    diary.seek(0)
    life = sys.argv[2:][len(diary.readlines())]
    print(time.time(), heartbeat.is_restart, file=diary)
if life == "crash":
    os._exit(9)
if life == "stall":
    heartbeat.watch("a part", 0.5)
    time.sleep(600)
if life == "freeze":
    time.sleep(0.5)
    os.kill(os.getpid(), __import__("signal").SIGSTOP)
while life == "serve" and not heartbeat.should_stop:
    time.sleep(0.05)
if life == "serve":
    os.remove(sys.argv[1])
heartbeat.finish(int(life == "refuse"))
"""


class Watch:
    def __init__(self, folder, *lives, speed=1, **patience):
        self.sentry = Sentry(protections(), lambda: speed * time.monotonic())
        self.sentry.bells.append(lambda _: self.calls.append("alarm"))
        self.diary, self.calls = folder / "diary", []
        self.supervisor = Supervisor(
            [sys.executable, "-c", WORKER, str(self.diary), *lives],
            lambda: self.calls.append("release"),
            self.sentry,
            Patience(**{"silence_s": 2.0, **patience}),
        )

    @property
    def starts(self):
        return [line.split() for line in self.diary.read_text().splitlines()]


def test_a_worker_that_ends_on_purpose_is_not_restarted(tmp_path):
    watch = Watch(tmp_path, "refuse")
    assert watch.supervisor.run() == 1
    assert (len(watch.starts), watch.calls) == (1, [])


@pytest.mark.parametrize("fate", ["crash", "stall", "freeze"])
def test_a_crash_or_a_hang_releases_the_buttons_and_restarts(tmp_path, fate):
    if fate == "freeze" and sys.platform == "win32":
        pytest.skip("needs SIGSTOP")
    watch = Watch(tmp_path, fate, "finish")
    assert watch.supervisor.run() == 0
    assert [is_restart for _, is_restart in watch.starts] == ["False", "True"]
    assert watch.calls == ["release"]
    if fate == "stall":
        assert "Not answering: a part\nThread" in log_path().read_text()


def test_it_backs_off_and_can_give_up(tmp_path):
    delays_s = (0.0, 0.4, 1.2)
    watch = Watch(tmp_path, *["crash"] * 9, delays_s=delays_s, give_up_after=5)
    with pytest.raises(NeuroMouseError, match=r"failed 5 times in a row.*doctor"):
        watch.supervisor.run()
    gaps_s = [float(b[0]) - float(a[0]) for a, b in pairwise(watch.starts)]
    assert all(gap >= delay for gap, delay in zip(gaps_s, (*delays_s, 1.2), strict=True))
    assert watch.calls == ["release"] * 5


def test_crash_after_crash_rings_and_someone_who_had_a_mouse_is_never_given_up(tmp_path):
    watch = Watch(tmp_path, *["crash"] * 5, "finish", delays_s=(0.2,), give_up_after=2)
    watch.sentry.has_served = True
    assert watch.supervisor.run() == 0
    assert "alarm" in watch.calls


def test_it_rings_by_itself_while_a_worker_is_blocked_before_its_first_beat(tmp_path):
    watch = Watch(tmp_path, speed=40)
    watch.supervisor._command = [sys.executable, "-c", "import time; time.sleep(600)"]
    watch.sentry.bells.append(lambda _: watch.supervisor.stop())
    watch.supervisor.run()
    assert watch.calls[0] == "alarm"


def test_a_worker_replaces_a_killed_supervisor_again_if_the_new_one_dies_alone(tmp_path):
    successor = """
import os, sys
with open(sys.argv[1], "a") as diary:
    diary.write("started ")
if open(sys.argv[1]).read().count("started") > 1:
    os.write(0, b".")
"""
    worker = """
import sys, time
from neuromouse.live.heartbeat import Handover, Heartbeat, Sentry, protections
heartbeat = Heartbeat.connect(Handover.take(), Sentry(protections()), sys.argv[1:])
while not heartbeat.should_stop:
    time.sleep(0.05)
heartbeat.finish(0)
"""
    pipe, writing_end = os.pipe()
    os.close(pipe)
    python, diary = (sys.executable, "-c"), tmp_path / "diary"
    handover = Handover("worker", 0.0, Sentry(protections()).hand_over())
    process = start_process(
        [*python, worker, *python, successor, str(diary)], handover, writing_end
    )
    os.close(writing_end)
    process.wait(120)
    assert diary.read_text() == "started " * 2


def test_crashes_far_apart_are_not_a_run_of_failures(tmp_path):
    watch = Watch(tmp_path, "crash", "crash", "crash", "finish", steady_s=0.0, give_up_after=2)
    assert watch.supervisor.run() == 0


@pytest.mark.skipif(sys.platform == "win32", reason="there only a real Ctrl+C reaches the worker")
def test_told_to_stop_it_lets_the_worker_tidy_up(tmp_path):
    watch = Watch(tmp_path, "serve", stopping_s=30.0)
    watching = threading.Thread(target=watch.supervisor.run)
    watching.start()
    wait_until(watch.diary.exists)
    time.sleep(0.3)
    watch.supervisor.stop()
    watching.join(60)
    assert not watching.is_alive()
    assert not watch.diary.exists()


def test_a_second_copy_is_refused_and_asks_the_first_to_show_itself():
    with only_copy():
        assert not take_request(SHOW)
        with pytest.raises(NeuroMouseError, match="already running"), only_copy(0):
            pass
        assert take_request(SHOW)
    with only_copy():
        assert not take_request(SHOW)


@pytest.fixture
def log():
    handler = start_logging()
    yield logging.getLogger("neuromouse.test")
    for package in ("neuromouse", "profiles", "calibration"):
        logging.getLogger(package).removeHandler(handler)
    handler.close()


def test_the_log_rotates_and_is_private(log):
    for _ in range(60):
        log.info("x" * 50_000)
    files = list(log_path().parent.iterdir())
    assert len(files) == OLD_FILES + 1
    assert max(file.stat().st_size for file in files) <= MOST_BYTES
    assert os.name == "nt" or not any(file.stat().st_mode & 0o077 for file in files)


def test_an_error_is_logged_without_the_value_that_it_quotes(log):
    typed = "hunter" + "2"
    try:
        int(typed)
    except ValueError:
        log.exception("Crashed")
    text = log_path().read_text()
    assert "ValueError" in text
    assert "int(typed)" in text
    assert typed not in text

import json
import sqlite3
import subprocess
import sys
from dataclasses import replace
from datetime import datetime

import pytest

from neuromouse import events as e
from neuromouse.history import recorder
from neuromouse.history.recorder import SessionRecorder
from neuromouse.storage.home import open_store
from tests.engine.test_talk import switch_loop
from tests.people import closed_loop
from tests.profiles.examples import NOON, add_calibration, every_byte, model
from tests.xserver import wait_until

ADAPTED = replace(model(gain=2), kind="beacon_filters")


class Day:
    def __init__(self, started_at=NOON, **options):
        self.t_s, self.troubles = 0.0, []
        options = {"source": "lsl:Ann's cap", "simulated": False, "clock": self.now, **options}
        self.recorder = SessionRecorder(
            "Ann",
            method="beacons",
            mode="zoom",
            on_trouble=self.troubles.append,
            started_at=started_at,
            **options,
        )

    def now(self):
        return self.t_s

    def after(self, seconds, *events):
        self.t_s += seconds
        self.recorder.record(events)


@pytest.fixture
def ann(monkeypatch):
    monkeypatch.setattr(recorder, "FLUSH_EVERY_S", 0.02)
    with open_store() as store:
        profile = store.create("Ann")
        add_calibration(profile)
        yield profile


def test_a_session_adds_up(ann):
    day = Day()
    day.after(0, e.Contact(0, {"Oz": "good", "O1": "good"}))
    day.after(10, e.State(0, "awake", "user"))
    day.after(20, e.ZoomFinished(0, 20, 8, 12, 0.75), e.Click(0, 5, 6))
    day.after(5, e.Chosen(0, "cancel"), e.Press(0, 1, 1), e.Release(0, 2, 2))
    day.after(5, e.Contact(0, {"Oz": "flat", "O1": "good"}), e.State(0, "paused", "bad_signal"))
    day.after(7, e.State(0, "paused", "signal_lost"), e.SettingChanged(0, "mode", "steer"))
    day.after(60, e.Alarm(0, "long_pause"))
    day.recorder.close()
    (session,) = ann.sessions.all()
    assert (session.asleep_s, session.awake_s, session.paused_s) == (10, 30, 67)
    assert session.states["paused"] == {"bad_signal": 7, "signal_lost": 60}
    assert session.electrodes == {"Oz": {"good": 40, "flat": 7}, "O1": {"good": 47}}
    assert (session.clicks, session.cancels, session.alarms) == (2, 1, 1)
    assert (session.zoom_bits, session.zoom_s, session.agreeing_answers) == (12, 20, 6)
    assert (session.source, session.closed) == ("lsl", True)
    assert (ann.click_places(), ann.settings()) == ([(5, 6)], {"mode": "steer"})
    assert [event.t_s for event in ann.sessions.events(NOON) if event.type == "click"] == [30]


def test_typing_by_eeg_leaves_only_its_count(ann):
    loop, day = closed_loop(), Day(clock=lambda: 0.0)
    seen = loop.pursue("keyboard", timeout_s=200)
    typing = loop.pursue("q", "z", timeout_s=300)
    assert [event.key for event in typing if isinstance(event, e.Key)] == ["q", "z"]
    day.recorder.record(seen + typing)
    day.recorder.close()
    kept = [k.data for k in ann.sessions.events(NOON) if k.type not in ("contact", "state")]
    assert kept == [{"name": "menu"}, {"name": "keyboard"}]
    assert (ann.click_places(), ann.sessions.all()[0].zooms) == ([], 0)
    assert ann.sessions.all()[0].tallies == {"typing": {"added": 2}}


def test_private_typing_shortcuts_and_pauses_are_not_counted(ann):
    def keyboard(is_private):
        return e.RegionOffer(0, {}, "keyboard", typing=e.Typing(e.Rect(0, 0, 1, 1), "", is_private))

    day = Day(state="awake")
    day.after(1, keyboard(is_private=True))
    day.after(20, e.Key(0, "p"), e.Key(0, "backspace"), keyboard(is_private=False))
    day.after(5, e.Key(0, "a"), e.Key(0, "space"), e.Key(0, "c", ("ctrl",)), e.Key(0, "tab"))
    day.after(2, e.State(0, "paused", "muscle"), e.RegionOffer(0, {}))
    day.after(30)
    day.recorder.close()
    assert ann.sessions.all()[0].tallies["typing"] == {"added": 2, "seconds": 7}


def test_talk_is_counted_without_its_words(ann, neuromouse_home):
    loop = switch_loop(awake=True, mode="talk")
    seen = loop.pursue("fine")
    loop.user.want("i")
    seen += loop.run_until(lambda _: ": i." in loop.engine.offer.asked.words, 300)
    seen += loop.pursue("say", timeout_s=300)
    day = Day(state="awake")
    for event in seen:
        day.after(event.t - day.t_s, event)
    day.recorder.close()
    (session,) = ann.sessions.all()
    opened = next(k.t for k in seen if getattr(k, "asked", None) and "i" in k.asked.titles)
    said = max(k.t for k in seen if isinstance(k, e.Said))
    assert session.tallies["typing"] == pytest.approx(
        {"added": 1, "seconds": said - opened}, abs=0.2
    )
    assert session.tallies["talk"] == pytest.approx({"phrases": 2, "seconds": day.t_s}, abs=0.2)
    assert b"I am fine" not in every_byte(neuromouse_home)


def test_nothing_is_kept_of_what_happens_on_the_keyboard(ann, neuromouse_home):
    day = Day()
    day.after(1, e.RegionOffer(0, {}, "keyboard"), e.Key(0, "backspace"), e.Click(0, 77, 88))
    day.after(1, e.ZoomFinished(0, 5, 3, 4.7, 1), e.Move(0, 77, 88), e.Chosen(0, "cancel"))
    day.after(1, e.Answered(0, "ssvep/8"))
    day.after(1, e.RegionOffer(0, {}), e.Key(0, "backspace"), e.Answered(0, "ssvep/8"))
    day.recorder.close()
    assert (ann.sessions.events(NOON), ann.click_places()) == ([], [])
    assert b"backspace" not in every_byte(neuromouse_home)


@pytest.mark.parametrize("simulated", [False, True])
def test_only_a_real_person_changes_the_profile(ann, simulated):
    day = Day(simulated=simulated)
    day.after(1, e.Click(0, 1, 2), e.SettingChanged(0, "mode", "steer"))
    day.recorder.save_weights(ADAPTED)
    day.recorder.close()
    assert ann.sessions.all()[0].simulated == simulated
    changed = ann.calibrations.all()[0].adapted_at, ann.click_places(), ann.settings()
    assert [bool(each) for each in changed] == [not simulated] * 3


def test_weights_go_to_the_calibration_that_they_grew_from(ann):
    day = Day()
    wait_until(ann.sessions.all, "the first write")
    add_calibration(ann)
    day.recorder.save_weights(ADAPTED)
    day.recorder.close()
    assert [bool(each.adapted_at) for each in ann.calibrations.all()] == [True, False]


def test_history_is_written_as_it_happens_and_midnight_starts_a_session(ann):
    day = Day(datetime(2026, 3, 2, 23, 59).astimezone())
    day.after(30, e.Click(0, 1, 1))
    wait_until(
        lambda: [(s.clicks, s.closed) for s in ann.sessions.all()] == [(1, False)], "a click"
    )
    day.after(40)
    wait_until(lambda: len(ann.sessions.all()) == 2, "the next day")
    day.after(5, e.Click(0, 1, 1), e.Click(0, 1, 1))
    day.recorder.close()
    assert [(s.clicks, s.duration_s, s.closed) for s in ann.sessions.all()] == [
        (1, 70, True),
        (2, 5, True),
    ]


def test_a_locked_database_is_reported_and_loses_nothing(ann, neuromouse_home):
    other = sqlite3.connect(neuromouse_home / "neuromouse.db")
    other.execute("BEGIN IMMEDIATE")
    day = Day()
    day.after(1, e.Click(0, 1, 1))
    wait_until(lambda: day.troubles, "the report of trouble")
    day.after(1, e.Click(0, 2, 2))
    other.close()
    wait_until(lambda: len(day.troubles) == 2, "the all-clear")
    day.recorder.close()
    assert "locked" in day.troubles[0] and day.troubles[1] is None
    assert (ann.click_places(), len(ann.sessions.events(NOON))) == ([(1, 1), (2, 2)], 2)


def test_a_session_follows_its_profile_through_a_rename(ann):
    day = Day()
    wait_until(ann.sessions.all, "the first write")
    with open_store() as store:
        store.rename("Ann", "Anna")
        newcomer = store.create("Ann")
        day.after(1, e.Click(0, 1, 1))
        day.recorder.close()
        assert (ann.sessions.all()[0].clicks, newcomer.sessions.all()) == (1, [])


FULL_DISK = """
import json, queue, resource, signal
from neuromouse.history import recorder
from neuromouse.events import Click

signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
_, most = resource.getrlimit(resource.RLIMIT_FSIZE)
recorder.FLUSH_EVERY_S, troubles = 0.02, queue.Queue()
resource.setrlimit(resource.RLIMIT_FSIZE, (0, most))
session = recorder.SessionRecorder(
    "Ann", source="lsl", simulated=False, method="beacons", mode="zoom", on_trouble=troubles.put
)
session.record([Click(0, 3, 4)])
said = [troubles.get(timeout=60)]
resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))
while said[-1]:
    said.append(troubles.get(timeout=60))
session.close()
print(json.dumps(said))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_full_disk_is_reported_and_loses_nothing(ann):
    done = subprocess.run([sys.executable, "-c", FULL_DISK], capture_output=True, check=True)
    assert "room" in json.loads(done.stdout)[0]
    assert (ann.sessions.all()[0].clicks, ann.click_places()) == (1, [(3, 4)])

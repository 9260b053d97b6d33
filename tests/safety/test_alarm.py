"""Each way of being left without a mouse rings, and nothing else does."""

import time

import numpy as np
import pytest

from neuromouse.eeg.sources.base import Chunk
from neuromouse.eeg.sources.link import Clock
from neuromouse.engine import Engine
from neuromouse.errors import DesktopError
from neuromouse.events import Alarm, Click, RegionOffer
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.protecting import watch_for_hangs
from neuromouse.live.supervisor import BEAT_S
from neuromouse.safety.effort import Effort
from neuromouse.safety.helpless import HelplessClock
from neuromouse.safety.protections import CALL, ESCAPE, NIGHT, PAUSE, REST, Protections
from neuromouse.settings import Settings
from neuromouse.simulation.head import MOTOR_CAP, OCCIPITAL_CAP
from neuromouse.simulation.user import SCREEN
from neuromouse.storage.home import protections
from tests.live.rig import TARGET, Rig
from tests.live.test_faults import FlakyPointer
from tests.people import RATE_HZ, closed_loop, person, rhythm_model

LIMIT_S = 90


def cause_of_alarm(rig, each_second=lambda second: None):
    for second in range(LIMIT_S):
        each_second(second)
        rig.run_for(1)
        if rig.rung:
            return rig.rung[0].cause
    return None


def test_a_radio_that_gets_a_few_samples_through_every_three_seconds():
    rig = Rig()
    rig.run_for(1)
    read, nothing = rig.headset.read, Chunk(rig.headset.read().samples_uv[:, :0])
    rig.headset.read = lambda: (read(), nothing)[rig.clock.now_s() % 3 > 0.15]
    assert cause_of_alarm(rig) == "signal_lost"


def test_flicker_stopped_by_escape():
    rig = Rig()
    protections().place(ESCAPE)
    assert cause_of_alarm(rig) == "flicker_stopped"
    assert not rig.loop.engine.offer.beacons


def test_a_mouse_that_drifts():
    rig = Rig()
    drift = lambda second: rig.pointer.move_to(400 + 5 * (second // 2), 300)  # noqa: E731
    assert cause_of_alarm(rig, drift) == "hand"


def test_a_source_that_never_opens_rings_and_then_counts_as_a_hang():
    rig, heartbeat = Rig(), Heartbeat()
    watch_for_hangs(rig.loop, heartbeat)
    rig.clock.run_aside = lambda work: None
    assert cause_of_alarm(rig) == "no_headset"
    heartbeat._beats += round(LIMIT_S / BEAT_S) + 1
    rig.run_for(1)
    assert heartbeat.hung == ["connecting"]


def test_a_pointer_whose_consent_is_withdrawn():
    class Refused(FlakyPointer):
        def set_screens(self, screens):
            if self.failure:
                raise DesktopError(self.failure)

    rig = Rig(pointer=Refused(400, 300))
    rig.run_for(1)
    rig.pointer.failure = "Consent was withdrawn."
    assert cause_of_alarm(rig) == "no_pointer"


def test_a_confined_pointer_rings_though_the_user_keeps_clicking_and_stops_once_it_is_free():
    rig = Rig()
    move_to = rig.pointer.move_to
    rig.pointer.move_to = lambda x, y: move_to(min(x, 420), max(y, 280))
    rig.pursue(TARGET)
    rig.headset.user.want(*[TARGET] * 9)
    assert cause_of_alarm(rig) == "pointer_stuck"
    assert len(rig.of(Click)) > 1
    rig.headset.user.want()
    rig.pointer.move_to = move_to
    rig.run_until(lambda: rig.sentry.alarm is None, timeout_s=30)


def test_a_fault_rings_again_after_it_was_acknowledged_and_a_moved_mouse_silences_nothing():
    rig = Rig()
    rig.run_for(1)
    rig.headset.unplug()
    assert cause_of_alarm(rig) == "signal_lost"
    rig.pointer.move_to(5, 5)
    rig.run_for(17)
    assert len(rig.rung) == 3
    assert [alarm.cause for alarm in rig.of(Alarm)] == ["signal_lost"], "once in the history"
    rig.sentry.acknowledge()
    rig.rung.clear()
    rig.run_for(30)
    assert not rig.rung
    assert cause_of_alarm(rig) == "signal_lost"
    rig.headset.plug_in()
    rig.run_until(lambda: "alarm" not in rig.notices, timeout_s=15)


def test_a_call_and_a_rest_outlast_the_loop_and_a_moved_pointer():
    rig = Rig(settings={"sounds": False, "flicker_rest_s": 600.0})
    rig.pursue("call", "flicker_rest")
    rig.pointer.move_to(5, 5)
    rig.run_for(1)
    rig = Rig(settings={"sounds": False})
    rig.run_for(20)
    assert rig.played == ["alarm"] * 3
    assert "calling for help" in rig.notices["alarm"]
    assert rig.state == ("paused", "flicker_rest")
    assert not any(offer.beacons for offer in rig.of(RegionOffer))
    rig.sentry.acknowledge()
    rig.run_for(1)
    assert "alarm" not in rig.notices


@pytest.mark.parametrize("situation", ["asleep", REST, PAUSE, NIGHT])
def test_it_does_not_cry_wolf(situation):
    rig = Rig(awake=situation != "asleep")
    rig.run_for(1)
    if situation != "asleep":
        protections().place(situation, 600)
    if situation in (PAUSE, NIGHT):
        rig.headset.unplug()
    assert cause_of_alarm(rig) is None


def test_the_clock_adds_up_faults_and_forgets_them_only_slowly():
    def rings_within_s(faulty_s, sound_s):
        clock = HelplessClock()
        for second in range(3600):
            clock.advance(1.0, "fault" * (second % (faulty_s + sound_s) < faulty_s))
            if clock.is_due:
                return second
        return None

    assert rings_within_s(1, 4) <= LIMIT_S
    assert rings_within_s(30, 8) <= LIMIT_S
    assert rings_within_s(3, 20) is None


@pytest.mark.parametrize("pair", [(), ("C3", "C4")])
def test_swapped_leads_ring_though_the_signal_looks_good(pair):
    exchange = dict(zip(pair, pair[::-1], strict=True))
    engine = Engine(
        {"rhythms": rhythm_model()},
        Settings(),
        channels=[exchange.get(name, name) for name in MOTOR_CAP],
        rate_hz=RATE_HZ,
        screens=[SCREEN],
    )
    events = engine.step(person(MOTOR_CAP).generate(round(100 * RATE_HZ)))
    assert (engine.state, engine.swapped_leads) == ("asleep", pair)
    assert [e.cause for e in events if isinstance(e, Alarm)] == ["swapped_leads"] * bool(pair)


def test_commands_that_get_nowhere_ring_and_reading_does_not():
    loop = closed_loop(awake=False, channels=OCCIPITAL_CAP)
    assert not any(isinstance(event, Alarm) for event in loop.run_for(200))
    assert not loop.engine.is_trying
    loop.user.person.intend(loop.engine.commands[0])
    events = loop.engine.step(loop.user.person.generate(round(200 * RATE_HZ)))
    assert [event.cause for event in events if isinstance(event, Alarm)] == ["in_vain"]


@pytest.mark.parametrize("gets_further", [True, False])
def test_someone_slow_is_not_trying_in_vain_while_their_zoom_gets_further(gets_further):
    effort, was_in_vain = Effort(), False
    for second in range(600):
        effort.weigh(np.array([3.0, 0.0]), 1.0, answer_s=2.0)
        progress = (second if gets_further else second % 120) // 60 / 10
        effort.hear([RegionOffer(second, {}, progress=progress)])
        was_in_vain |= effort.is_in_vain
    assert was_in_vain != gets_further


def test_setting_the_computers_clock_is_no_suspend(monkeypatch):
    before_s = Clock().uptime_s()
    monkeypatch.setattr(time, "time", lambda: 4e9)
    assert Clock().uptime_s() - before_s < 3600


def test_a_clock_set_back_a_year_does_not_make_a_rest_last_a_year(tmp_path):
    Protections(tmp_path).place(REST, 600)
    assert Protections(tmp_path, lambda: time.time() - 3e7).rest_left_s() == 3600


def test_a_protection_is_kept_elsewhere_if_the_data_folder_refuses_it(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Protections(tmp_path / "gone").place(CALL)
    later = Protections(tmp_path / "gone")
    assert later.stands(CALL)
    later.lift(CALL)
    assert not Protections(tmp_path / "gone").stands(CALL)

from unittest.mock import Mock

import pytest

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.errors import DesktopError, NeuroMouseError
from neuromouse.events import Click, Contact, Move, Rect, State
from neuromouse.live.loop import HAND_QUIET_S
from tests.live.rig import SCREEN, TARGET, Rig


def test_a_silent_headset_drops_the_drag_and_is_taken_up_again():
    rig = Rig()
    rig.start_drag()
    rig.headset.unplug()
    assert rig.run_until(lambda: not rig.pointer.down) <= 1.5
    assert rig.state == ("paused", "signal_lost")
    assert "Check that it is on" in rig.of(State)[-1].detail
    rig.headset.plug_in()
    assert rig.run_until(lambda: rig.state[0] == "awake") <= 1
    assert rig.clicks()


def test_an_unplugged_headset_is_reopened_when_it_comes_back():
    rig = Rig()
    rig.run_for(2)
    rig.headset.unplug()
    rig.headset.is_on = False
    rig.run_for(40)
    assert rig.state == ("paused", "signal_lost")
    rig.headset.is_on = True
    rig.headset.plug_in()
    assert rig.run_until(lambda: rig.state[0] == "awake") <= 6
    assert rig.headset.openings == 2
    assert rig.clicks()


def test_after_a_long_outage_it_comes_back_asleep():
    rig = Rig(settings={"sleep_after_s": 30.0})
    rig.run_for(2)
    rig.headset.unplug()
    rig.run_for(35)
    rig.headset.plug_in()
    rig.run_for(2)
    assert rig.state[0] == "asleep"


def test_at_login_it_waits_for_the_headset_and_then_sits_asleep():
    rig = Rig(awake=False)
    rig.headset.is_on = False
    rig.run_for(40)
    assert "switch it on" in rig.notices["headset"]
    assert "alarm" not in rig.played
    rig.headset.is_on = True
    rig.run_for(10)
    assert rig.state[0] == "asleep"
    assert not rig.notices


def test_a_headset_named_on_the_command_line_must_be_there():
    rig = Rig(waits_for_headset=False)
    rig.headset.is_on = False
    with pytest.raises(NeuroMouseError, match="switch it on"):
        rig.loop.run()


@pytest.mark.parametrize(("lost_samples", "restarts"), [(10, 0), (100, 3)])
def test_lost_packets_cost_no_pause_and_only_many_restart_the_decoder(lost_samples, restarts):
    rig = Rig()
    rig.run_for(4)
    engine = rig.loop.engine
    engine.gap = Mock(wraps=engine.gap)
    for _ in range(3):
        rig.run_for(2)
        rig.headset.drops_next = lost_samples
    rig.pursue(TARGET)
    assert rig.pointer.actions[-1][0] == "click"
    assert engine.gap.call_count == restarts
    assert [state.state for state in rig.of(State)] == ["awake"]


@pytest.mark.parametrize("lost_samples", [10, 100])
def test_the_target_is_hit_after_lost_packets(lost_samples):
    rig = Rig()
    rig.run_for(4)
    for _ in range(3):
        rig.run_for(2)
        rig.headset.drops_next = lost_samples
    assert rig.clicks()


@pytest.mark.parametrize("fault", ["flat", "railed", "nan"])
def test_it_carries_on_without_one_electrode(fault):
    rig = Rig()
    rig.run_for(2)
    rig.headset.person.spoil("PO7", fault)
    rig.run_for(6)
    assert rig.of(Contact)[-1].electrodes["PO7"] != "good"
    assert rig.state[0] == "awake"
    assert rig.clicks()


def test_it_stops_and_names_the_electrodes_when_too_few_are_left():
    rig = Rig()
    rig.start_drag()
    for name in rig.headset.channels[:-1]:
        rig.headset.person.spoil(name, "flat")
    rig.run_until(lambda: rig.state[0] == "paused", timeout_s=5)
    assert rig.headset.channels[0] in rig.of(State)[-1].detail
    assert not rig.pointer.down
    for name in rig.headset.channels:
        rig.headset.person.mend(name)
    rig.run_until(lambda: rig.state[0] == "awake", timeout_s=15)


def test_after_a_suspend_it_is_asleep_with_no_button_down_and_can_be_woken():
    rig = Rig()
    rig.start_drag()
    rig.clock.suspend(3600)
    rig.run_for(0.1)
    assert rig.state == ("asleep", "suspended")
    assert not rig.pointer.down
    assert rig.clicks()


def test_samples_that_waited_through_a_stall_are_not_acted_on():
    rig = Rig()
    rig.run_for(2)
    t_s, seen = rig.loop.engine.t, len(rig.events)
    rig.clock.wait(3)
    rig.run_for(0.3)
    assert all(event.t > t_s + 3 for event in rig.events[seen:])
    assert rig.loop.engine.t - t_s == pytest.approx(3.3, abs=0.15)
    assert rig.state[0] == "awake"


def test_screens_can_be_added_rescaled_and_removed():
    left = Rect(-1280, -200, 1280, 720)
    rig = Rig()
    rig.run_for(1)
    rig.loop.set_screens([SCREEN, left])
    assert rig.clicks(Rect(-1100, -150, 120, 120))
    rig.loop.set_screens([SCREEN, Rect(-2560, -200, 2560, 1440)])
    assert rig.clicks(Rect(-2400, 1000, 120, 120))
    rig.pursue("drag", Rect(-900, 100, 120, 120))
    rig.loop.set_screens([SCREEN])
    assert not rig.pointer.down
    seen = len(rig.events)
    assert rig.clicks()
    assert all(SCREEN.holds(e.x, e.y) for e in rig.events[seen:] if isinstance(e, Move | Click))


def test_a_moment_with_no_screen_at_all_changes_nothing():
    rig = Rig()
    rig.run_for(1)
    rig.loop.set_screens([])
    assert rig.clicks()


def test_a_hand_wins_at_once_and_control_returns_when_it_is_still():
    rig = Rig()
    rig.start_drag()
    rig.headset.user.want(TARGET)
    for step in range(50):
        rig.pointer.move_to(20 + 5 * step, 30)
        rig.run_for(0.1)
        assert rig.state == ("paused", "hand")
        assert rig.pointer.position() == (20 + 5 * step, 30)
    assert rig.pointer.actions[-1] == ("release", 20, 30, "left")
    assert rig.run_until(lambda: rig.state[0] == "awake") == pytest.approx(HAND_QUIET_S, abs=0.2)
    assert rig.loop.engine.pointer == rig.pointer.position()


def test_a_caregiver_who_takes_the_mouse_can_still_read_what_is_wrong():
    rig = Rig()
    rig.run_for(1)
    rig.headset.unplug()
    rig.run_for(2)
    rig.pointer.move_to(5, 5)
    rig.run_for(1)
    assert rig.state == ("paused", "signal_lost")


def test_a_slow_hand_is_noticed_and_a_knock_is_not():
    rig = Rig()
    rig.run_for(1)
    rig.pointer.move_to(401, 301)
    rig.run_for(1)
    assert rig.state[0] == "awake"
    for x in range(402, 407):
        rig.pointer.move_to(x, 301)
        rig.run_for(0.1)
    assert rig.state == ("paused", "hand")


class LatePointer(VirtualPointer):
    """Reports each position two readings late, as macOS can."""

    def __init__(self):
        super().__init__(400, 300)
        self._reports = [(400, 300)] * 2

    def position(self):
        self._reports.append(super().position())
        return self._reports.pop(0)


def test_its_own_moves_are_not_taken_for_a_hand():
    rig = Rig(pointer=LatePointer(), settings={"mode": "steer"})
    rig.headset.user.want(TARGET)
    rig.run_until(lambda: len(rig.of(Move)) > 15)
    assert [state.state for state in rig.of(State)] == ["awake"]


class FlakyPointer(VirtualPointer):
    failure = stuck = None

    def position(self):
        if self.failure:
            raise DesktopError(self.failure)
        return super().position()

    def problem(self):
        return self.stuck


def test_a_pointer_that_breaks_is_reported_and_opened_again():
    rig = Rig(pointer=FlakyPointer(400, 300))
    rig.start_drag()
    rig.pointer.failure = "Consent was withdrawn."
    rig.run_for(0.2)
    assert rig.state == ("paused", "no_pointer")
    assert rig.of(State)[-1].detail == "Consent was withdrawn."
    assert not rig.pointer.down
    rig.pointer.failure = None
    rig.run_until(lambda: rig.state[0] == "awake", timeout_s=6)
    assert rig.clicks()


def test_a_pointer_that_does_nothing_is_reported_and_at_length_sounds_the_alarm():
    rig = Rig(pointer=FlakyPointer(400, 300))
    rig.pointer.stuck = "An elevated window is in front."
    rig.run_for(2)
    assert rig.notices["pointer"] == "An elevated window is in front."
    rig.run_until(lambda: "alarm" in rig.played, timeout_s=62)
    rig.pointer.stuck = None
    rig.run_for(8)
    assert not rig.notices


def test_an_error_in_the_loop_still_lifts_the_button():
    rig = Rig()
    rig.start_drag()
    rig.loop.chores.append(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        rig.loop.run()
    assert not rig.pointer.down

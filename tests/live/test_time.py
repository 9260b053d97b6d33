import numpy as np
import pytest

from neuromouse.control.desktop import Display
from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.eeg.sources.link import FastClock
from neuromouse.eeg.sources.timing import Pace, SampleClock
from neuromouse.events import Answered, Belief, Click, Rect
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.methods.beacons.locked import belief
from neuromouse.settings import Settings
from tests.coded_head import CHANNELS, CODES, RATE_HZ, coded_recording, eeg
from tests.live.rig import SCREEN, Rig
from tests.people import outcome_of


class Watcher(Source):
    """Looks at a beacon as the loop's time draws it. Samples are `lag_s` and 0-20 ms late."""

    channels, rate_hz = CHANNELS, RATE_HZ

    def __init__(self):
        self.clock, self.rng = FastClock(), np.random.default_rng(1)
        plan = Plan({"beacons": outcome_of(coded_recording()).model}, Settings(), self, awake=True)
        self.loop = LiveLoop(plan, [SCREEN], VirtualPointer, self.clock)
        self.events = []
        self.loop.listeners.append(self.events.append)
        self.label, self.is_silent, self.counts_losses = CODES[0], False, True
        self.lag_s = 0.0
        self._sent = self._lost = 0

    def open(self):
        self._sent, self._lost = int(self.clock.now_s() * RATE_HZ), 0

    def close(self):
        pass

    def read(self):
        due = max(int((self.clock.now_s() - self.rng.uniform(0, 0.02)) * RATE_HZ), self._sent)
        taken_s, self._sent = np.arange(self._sent, due) / RATE_HZ, due
        if self.is_silent or not len(taken_s):
            self._lost += len(taken_s) * self.counts_losses
            return Chunk(np.empty((len(CHANNELS), 0)))
        drawn_s = self.loop.beacon_time().pace.at(taken_s - self.lag_s)
        lost, self._lost = self._lost, 0
        return Chunk(eeg(self.label, drawn_s, self.rng), lost)

    def run_for(self, seconds):
        for _ in range(round(seconds / 0.02)):
            self.loop.tick()
            self.clock.wait(0.02)

    def is_read(self, label):
        self.label = label
        self.run_for(3)
        last_second = [event for event in self.events if isinstance(event, Belief)][-8:]
        return np.median([belief.p[label] for belief in last_second]) > 0.9


@pytest.mark.parametrize(
    ("silence_s", "is_counted"),
    [(0.1, True), (0.7, True), (0.04, False), (0.7, False), (2.5, False), (13.3, False)],
)
def test_time_locked_beacons_are_still_read_after_lost_samples(silence_s, is_counted):
    watcher = Watcher()
    assert watcher.is_read(CODES[1])
    watcher.is_silent, watcher.counts_losses = True, is_counted
    watcher.run_for(silence_s)
    watcher.is_silent = False
    assert watcher.is_read(CODES[2])
    assert watcher.loop.engine.t == pytest.approx(watcher.clock.now_s(), abs=0.2)
    times_s = [event.t for event in watcher.events]
    assert times_s == sorted(times_s)


def test_and_after_stale_samples_were_dropped():
    watcher = Watcher()
    watcher.run_for(2)
    watcher.clock.wait(2.7)
    assert watcher.is_read(CODES[3])


def reconnect(watcher):
    watcher.is_silent, watcher.counts_losses = True, False
    watcher.run_for(6)
    watcher.is_silent = False


def move_beacons(watcher):
    watcher.loop.beacon_time().moves += 1


def change_screens(watcher):
    watcher.loop.set_screens([Rect(0, 0, 1024, 768)])


@pytest.mark.parametrize("mishap", [reconnect, move_beacons, change_screens])
def test_another_lag_is_found_and_nothing_is_answered_until_then(mishap, monkeypatch):
    watcher = Watcher()
    assert watcher.is_read(CODES[1])
    mishap(watcher)
    watcher.run_for(0.02)
    watcher.lag_s, watcher.events[:] = 0.04, []
    watcher.label = next(iter(watcher.loop.engine.offer.beacons))
    with monkeypatch.context() as patch:
        patch.setattr(belief, "_LAG_FOUND", 1.1)
        assert watcher.is_read(watcher.label)
    assert not any(isinstance(event, Answered | Click) for event in watcher.events)
    watcher.run_for(3)
    assert any(isinstance(event, Answered) for event in watcher.events)


def test_samples_are_timed_by_a_screen_of_59_94_hz():
    watcher = Watcher()
    watcher.run_for(0.1)
    watcher.loop.beacon_time().pace = Pace(0.0, 0.0, 0.999)
    watcher.run_for(70)  # By the computer's clock, they would be further out than any lag.
    assert watcher.is_read(CODES[4])


def timing_errors_s(speed=1.0, burst_s=0.04, held_s=0.02, mishap=lambda at_s: (0.0, 0.0)):
    """For a minute of packets. `mishap` gives the seconds lost so far, and any further delay."""
    clock, rng, errors_s, heard_s = SampleClock(), np.random.default_rng(0), [], 0.0
    for counted_s in np.arange(1, 60 / burst_s) * burst_s:
        lost_s, delay_s = mishap(counted_s)
        taken_s = (counted_s + lost_s) / speed
        heard_s = max(heard_s, taken_s + delay_s + rng.uniform(0, held_s))
        errors_s.append(clock.place(burst_s, heard_s) - taken_s)
    return np.array(errors_s), clock.wander_s


@pytest.mark.parametrize("speed", [0.98, 0.9995, 1.0005, 1.02])
@pytest.mark.parametrize(("burst_s", "held_s"), [(0.02, 0.016), (0.08, 0.03), (0.5, 0.004)])
def test_samples_are_timed_through_bursts_and_drift(speed, burst_s, held_s):
    errors_s, wander_s = timing_errors_s(speed, burst_s, held_s)
    assert errors_s[len(errors_s) // 3 :].std() < 0.002 + 0.1 * abs(speed - 1)
    assert wander_s == pytest.approx(abs(speed - 1), abs=0.002)


def test_a_loss_that_nobody_counted_is_found_within_a_second_and_a_stall_is_not_taken_for_one():
    def mishap(at_s):
        return 0.04 * (at_s > 40), 1.5 * (20 < at_s < 20.05)

    errors_s, wander_s = timing_errors_s(mishap=mishap)
    assert np.abs(np.delete(errors_s, range(1000, 1025))[25:]).max() < 0.004
    assert wander_s < 0.002


def test_a_headset_that_keeps_losing_samples_unseen_is_known_for_unsteady():
    assert timing_errors_s(mishap=lambda at_s: (0.04 * (at_s // 2), 0.0))[1] > 0.008


def test_the_engine_hears_of_the_display_and_of_a_change_in_it_alone():
    rig = Rig()
    rig.loop.set_screens([SCREEN], Display(can_capture=False))
    rig.run_for(1)
    assert rig.loop.engine._desktop.display == Display(can_capture=False)
    rig.loop.set_screens([SCREEN], Display((50.0,)))
    assert rig.loop.engine._desktop.display == Display((50.0,))

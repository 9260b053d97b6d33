import numpy as np
import pytest

from neuromouse.control.desktop import Display
from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.eeg.sources.link import FastClock
from neuromouse.eeg.sources.timing import StreamTime
from neuromouse.events import Belief
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.settings import Settings
from tests.coded_head import CHANNELS, CODES, RATE_HZ, coded_recording, eeg
from tests.live.rig import SCREEN, Rig
from tests.people import outcome_of


class Watcher(Source):
    """Looks at a beacon as the loop's time draws it. Its samples come late by up to 20 ms."""

    channels, rate_hz = CHANNELS, RATE_HZ

    def __init__(self):
        self.clock, self.rng = FastClock(), np.random.default_rng(1)
        plan = Plan({"beacons": outcome_of(coded_recording()).model}, Settings(), self)
        self.loop = LiveLoop(plan, [SCREEN], VirtualPointer, self.clock)
        self.events = []
        self.loop.listeners.append(self.events.append)
        self.label, self.is_silent, self.counts_losses = CODES[0], False, True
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
        drawn_s = taken_s + self.loop.engine_time_s() - self.clock.now_s()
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
    ("silence_s", "is_counted", "patience_s"),
    [(0.1, True, 0), (0.7, True, 0), (0.7, False, 4), (2.5, False, 0), (13.3, False, 0)],
)
def test_time_locked_beacons_are_still_read_after_lost_samples(silence_s, is_counted, patience_s):
    watcher = Watcher()
    assert watcher.is_read(CODES[1])
    watcher.is_silent, watcher.counts_losses = True, is_counted
    watcher.run_for(silence_s)
    watcher.is_silent = False
    watcher.run_for(patience_s)
    assert watcher.is_read(CODES[2])
    assert watcher.loop.engine_time_s() == pytest.approx(watcher.clock.now_s(), abs=0.03)
    times_s = [event.t for event in watcher.events]
    assert times_s == sorted(times_s)


def test_and_after_stale_samples_were_dropped():
    watcher = Watcher()
    watcher.run_for(2)
    watcher.clock.wait(2.7)
    assert watcher.is_read(CODES[3])


@pytest.mark.parametrize("speed", [0.98, 0.9997, 1.0003, 1.02])
def test_the_time_runs_steadily_and_keeps_to_a_headset_whose_clock_is_off(speed):
    time, rng, sent_s, readings_s = StreamTime(is_live=True), np.random.default_rng(0), 0.0, []
    for clock_s in np.arange(1, 6000) * 0.02:
        due_s = (speed * (clock_s - rng.uniform(0, 0.02))) // 0.048 * 0.048
        if due_s > sent_s:
            assert time.place(due_s - sent_s, 0.0, clock_s) == pytest.approx(sent_s)
            sent_s = due_s
        readings_s.append(time.now_s(clock_s))
    assert np.diff(readings_s[10:]) == pytest.approx(0.02, abs=0.004)
    assert readings_s[-1] == pytest.approx(speed * clock_s, abs=0.01 + 5 * abs(speed - 1))


def test_the_engine_hears_of_the_display_and_of_a_change_in_it_alone():
    rig = Rig()
    rig.loop.set_screens([SCREEN], Display(can_capture=False))
    rig.run_for(1)
    assert rig.loop.engine._desktop.display == Display(can_capture=False)
    rig.loop.set_screens([SCREEN], Display((50.0,)))
    assert rig.loop.engine._desktop.display == Display((50.0,))

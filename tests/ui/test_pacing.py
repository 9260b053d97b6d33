"""The painter's frames, against screens that are only sums."""

import math

import numpy as np
import pytest

from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.sources.timing import Pace
from neuromouse.methods.beacons.locked.codes import gold_codes
from neuromouse.ui.painter.pacing import SwapFrames, TimerFrames


def swap_for(seconds, frames, true_hz, stall_share=0.0):
    """Each picture's frame number, and the refresh at which the screen showed it."""
    rng, now_s, shown = np.random.default_rng(0), 100.0, []
    while now_s < 100 + seconds and frames.is_trusted:
        frame = frames.due(now_s)
        now_s += 0.001 + rng.uniform(0.01, 0.1) * (rng.random() < stall_share)
        refresh = math.ceil(now_s * true_hz - 0.37)
        now_s = (refresh + 0.37) / true_hz + rng.exponential(0.0003)
        frames.note_drawn(frame, now_s)
        shown.append((frame, refresh))
    return np.array(shown).T


@pytest.mark.parametrize(
    ("true_hz", "reported_hz", "code_hz"),
    [(60, 60, 60), (59.94, 60, 60), (75, 75, 75), (119.88, 120, 60), (144, 144, 72)],
)
def test_each_refresh_gets_its_own_frame_and_a_dropped_one_shifts_nothing(
    true_hz, reported_hz, code_hz
):
    frames = SwapFrames(Pace(93.2), reported_hz, 100.0)
    drawn, refreshes = swap_for(40, frames, true_hz, stall_share=0.02)
    assert frames.is_trusted
    is_in_time = np.diff(refreshes) == 1
    assert len(set((refreshes - drawn)[1:][is_in_time][5:])) == 1
    assert frames.take_counts()[0] == np.sum(np.diff(refreshes) - 1) > 0
    assert frames.pace.speed == pytest.approx(true_hz / round(reported_hz), abs=5e-4)
    code, each = Stimulus(code_hz, frames=gold_codes(1)[0]), round(reported_hz / code_hz)
    lights = [code.light_at(frames.middle_s(frame)) for frame in range(126 * each)]
    assert lights == list(np.repeat(code.frames, each))


@pytest.mark.parametrize("swaps_hz", [170, 120, 1000 / 17])
def test_swaps_that_do_not_follow_the_screen_are_given_up(swaps_hz):
    frames = SwapFrames(Pace(0.0), 60.0, 100.0)
    swap_for(3, frames, swaps_hz)
    assert not frames.is_trusted


def test_a_timer_draws_once_a_refresh_and_counts_what_a_stall_cost():
    frames, now_s, drawn = TimerFrames(Pace(0.0), 59.94, 0.0), 0.0, []
    while now_s < 10:
        drawn.append(frames.due(now_s))
        now_s += 0.0005 + 0.1 * (len(drawn) == 300)
        frames.note_drawn(drawn[-1], now_s)
        now_s += math.ceil(1000 * frames.wait_s(now_s)) / 1000
    missed, lateness_s = frames.take_counts()
    assert (drawn[-1], missed, len(set(drawn))) == (599, 5, 595)
    assert np.median(lateness_s) < 0.002

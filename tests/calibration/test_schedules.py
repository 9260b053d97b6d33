from collections import Counter

import numpy as np
import pytest

from calibration import schedules
from calibration.schedules import WatchedPath


@pytest.mark.parametrize("count", range(2, 9))
def test_beacon_training_is_interleaved_includes_reading_and_fits_three_minutes(count):
    labels = [f"ssvep/{6 + n}" for n in range(count)]
    cues = schedules.beacon_training(labels, seed=count)
    assert schedules.total_s(cues) < 175
    rounds = [cues[start : start + count + 2] for start in range(0, len(cues), count + 2)]
    assert len(rounds) >= 4
    for one in rounds:
        assert Counter(cue.label for cue in one) == Counter([*labels, "rest", "rest"])
        assert sum(cue.reading for cue in one) == 1
        assert not any(cue.then for cue in one[:-1])
    assert len({tuple(cue.label for cue in one) for one in rounds}) > 1
    assert any(cue.then == "check" for cue in cues)


@pytest.mark.parametrize("count", range(2, 9))
def test_the_morning_check_takes_about_a_minute(count):
    cues = schedules.morning_check([f"ssvep/{6 + n}" for n in range(count)], 0, beacons=True)
    assert 35 <= schedules.total_s(cues) <= 65
    assert min(Counter(cue.label for cue in cues).values()) >= 2


def test_watching_stops_at_ten_minutes_with_a_break_every_two():
    cues = schedules.watching(minutes=45)
    assert schedules.total_s(cues) == 600
    assert [schedules.total_s(cues[: n + 1]) for n, cue in enumerate(cues) if cue.then] == [
        120, 240, 360, 480,
    ]  # fmt: skip


def test_the_watched_path_covers_the_screen_smoothly_with_independent_axes():
    places = WatchedPath(600, seed=0).at(np.arange(0, 600, 0.02))
    velocity = np.diff(places) / 0.02
    assert np.histogram2d(*places, bins=4, range=[[0, 1]] * 2)[0].min() > 0
    assert places.min() > 0 and places.max() < 1
    assert np.abs(velocity).max() < 1
    assert abs(np.corrcoef(velocity)[0, 1]) < 0.15
    assert 0.1 < np.mean(np.hypot(*velocity) == 0) < 0.4

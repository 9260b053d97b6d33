import math
from statistics import mean, stdev

import numpy as np
import pytest

from calibration.pointing_test import PARTS, TIMEOUT_S, PointingTest, score
from neuromouse.decoding.decoder import Model
from neuromouse.settings import Settings
from neuromouse.training.pointing_test import forecast_click_s


def take(aim, seconds=lambda: 10.0, size=(1920, 1080), seed=0):
    test, t_s = PointingTest(*size, seed), 0.0
    while test.target:
        t_s += seconds()
        test.click(t_s, *aim(test))
    return test


def test_the_grid_bit_rate_by_hand():
    def aim(test):
        return (0, 0) if len(test.attempts) in (2, 5) else test.target.centre

    # 12 trials in 120 s, 10 right and 2 wrong, and log2(35) is 5.1293.
    assert score(take(aim).attempts)["bit_rate"] == pytest.approx(5.1293 * 8 / 120, abs=1e-4)


def test_fitts_throughput_by_hand():
    def aim(test):
        """Overshoot and fall short in turn by 5 pixels, on the line of the move."""
        start = test.attempts[-1].end if test.attempts else test.centre
        move = np.subtract(test.target.centre, start)
        return tuple(test.target.centre + move / np.hypot(*move) * 5 * (-1) ** len(test.attempts))

    attempts, expected = take(aim).attempts, []
    for part in PARTS[1:]:
        distances = [math.dist(a.start, a.end) for a in attempts if a.part == part.name]
        width = 4.133 * stdev([5, -5] * 3)
        expected.append(math.log2(mean(distances) / width + 1) / 10)
    assert score(attempts)["throughput"] == pytest.approx(mean(expected))


def test_clicking_at_random_or_on_the_spot_scores_nothing():
    random = np.random.default_rng(0)
    for aim in (lambda test: random.uniform(550, 950, 2), lambda test: test.centre):
        assert score(take(aim, lambda: 0.5).attempts)["bit_rate"] == 0


def test_the_intervals_hold_the_truth_about_as_often_as_they_claim():
    random = np.random.default_rng(1)

    def aim(test):
        return test.target.centre if random.random() < 0.85 else (0, 0)

    truth = math.log2(35) * 0.7 / 12
    tests = [take(aim, lambda: random.gamma(6, 2), seed=seed) for seed in range(100)]
    intervals = [score(test.attempts)["bit_rate_interval"] for test in tests]
    assert sum(low <= truth <= high for low, high in intervals) >= 90


@pytest.mark.parametrize("size", [(1366, 768), (1080, 1920)])
def test_targets_are_on_the_screen_and_each_ring_has_its_difficulty(size):
    test = take(lambda test: test.target.centre, size=size)
    for attempt in test.attempts:
        assert all(
            attempt.target.width / 2 < at < side - attempt.target.width / 2
            for at, side in zip(attempt.target.centre, size, strict=True)
        )
    for part in PARTS[1:]:
        _, *moves = (a for a in test.attempts if a.part == part.name)
        in_widths = [math.dist(a.start, a.end) / a.target.width for a in moves]
        assert in_widths == pytest.approx([part.distance_in_widths] * 5)


def take_slowly(clicks_s, forecast_s=0.0):
    test, t_s = PointingTest(1920, 1080, 0, forecast_s), 0.0
    for click_s in clicks_s:
        for _ in range(click_s):
            test.pass_time(t_s := t_s + 1)
        test.click(t_s, *test.target.centre)
    return test


def test_a_good_user_of_imagined_movement_is_waited_for_and_spared_the_rings():
    confusion = np.array([[0.8, 0.2], [0.2, 0.8]])  # "good" begins at 77.5%
    labels = ("rest", "imagery/feet")
    model = Model("rhythms", "tangent", ("Cz",), labels, labels[1:], confusion, 2.9, {})
    forecast_s = forecast_click_s({"rhythms": model}, Settings())
    assert forecast_s > TIMEOUT_S
    test = take_slowly([round(share * forecast_s) for share in (2, 1, 1.5, 2.5)], forecast_s)
    assert [attempt.outcome for attempt in test.attempts] == ["hit"] * 4 and test.part is None
    assert score(test.attempts)["bit_rate"] > 0


def test_it_waits_longer_for_someone_who_proves_slower_than_forecast():
    assert [attempt.outcome for attempt in take_slowly([80, 200]).attempts] == ["hit"] * 2


def test_someone_who_cannot_click_is_let_off_after_two_targets():
    test, t_s = PointingTest(1920, 1080), 0
    while test.target:
        test.pass_time(t_s := t_s + 1)
    figures = score(test.attempts)
    assert (t_s, figures["bit_rate"], figures["throughput"]) == (2 * TIMEOUT_S, 0, None)

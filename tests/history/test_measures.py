"""Each formula against SciPy's, or against a figure worked out by hand."""

import numpy as np
import pytest
from scipy import stats

from neuromouse.history import measures


@pytest.mark.parametrize(("count", "total"), [(0, 1), (0, 20), (7, 20), (20, 20), (810, 1000)])
def test_wilson(count, total):
    expected = stats.binomtest(count, total).proportion_ci(method="wilson")
    assert measures.proportion(count, total)[:3] == pytest.approx((count / total, *expected))


def test_poisson():
    # The tabulated limits for counts of 10 and of 0.
    assert measures.rate(10, 2)[:3] == pytest.approx((5, 4.795 / 2, 18.390 / 2), abs=1e-3)
    assert measures.rate(0, 1)[:3] == pytest.approx((0, 0, 3.689), abs=1e-3)


def test_student():
    times = np.array([2.0, 3.5, 2.5, 4.0, 3.1])
    expected = stats.ttest_1samp(times, 0).confidence_interval()
    assert measures.mean(5, times.sum(), times @ times)[1:3] == pytest.approx(tuple(expected))
    assert measures.mean(1, 2.0, 4.0)[:3] == (2, None, None)


def test_the_ratios_interval_covers_the_true_rate():
    random, covered = np.random.default_rng(0), 0
    for _ in range(400):
        bits, seconds = random.normal(12, 2, 30), random.gamma(5, 4, 30)
        squares = bits @ bits, bits @ seconds, seconds @ seconds
        _, low, high, _ = measures.ratio(30, bits.sum(), seconds.sum(), squares)
        covered += low <= 0.6 <= high
    assert 0.92 <= covered / 400 <= 0.98


def test_days_that_differ_widen_a_pooled_interval():
    pooled = measures.proportion(1500, 3000)
    assert measures.widened(pooled, [0.5, 0.5, 0.5]) == pooled
    assert measures.widened(pooled, [0.4, 0.5, 0.6])[1:3] == pytest.approx((0.2516, 0.7484), 1e-3)


def test_wolpaws_bits():
    # 2 + 0.8 log2(0.8) + 0.2 log2(0.2 / 3)
    assert measures.bits_a_trial(0.8, 0.25) == pytest.approx(0.9611, abs=1e-4)
    assert (measures.bits_a_trial(1, 0.125), measures.bits_a_trial(0.1, 0.25)) == (3, 0)

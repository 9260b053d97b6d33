import numpy as np
import pytest

from calibration.validation import (
    evidence_seconds,
    held_out_scores,
    trial_folds,
    validate,
    verdict_of,
)

CLASSES = np.tile(np.arange(3), 8)


def test_every_trial_is_scored_by_a_fit_that_never_saw_it():
    def fit_predict(train, test):
        assert not set(train) & set(test)
        assert set(CLASSES[train]) == {0, 1, 2}
        return [np.array([[trial]]) for trial in test]

    scores = held_out_scores(trial_folds(CLASSES), fit_predict)
    assert [score.item() for score in scores] == list(range(24))


def test_many_alike_windows_do_not_make_guessing_significant():
    rng = np.random.default_rng(0)
    p_values = [
        validate([np.tile(rng.normal(size=3), (50, 1)) for _ in CLASSES], CLASSES).p_value
        for _ in range(40)
    ]
    assert np.mean(np.array(p_values) < 0.05) <= 0.1


def test_accuracy_is_balanced_over_classes():
    classes = np.array([0] * 18 + [1] * 6)
    validation = validate([np.array([[1.0, 0.0]])] * 24, classes)
    assert (validation.accuracy, validation.chance) == (pytest.approx(0.5), 0.5)
    assert verdict_of(validation) == "chance"
    faultless = validate([np.eye(2)[[c]] for c in classes], classes)
    assert verdict_of(faultless) == "good"
    assert faultless.interval == pytest.approx((0.862, 1.0), abs=0.001)


def test_repeating_a_reading_adds_no_evidence():
    rng = np.random.default_rng(0)
    classes = np.tile([0, 1], 300)
    readings = [np.outer(rng.normal(c - 0.5, 1, 2), [0, 1]) for c in classes]  # true likelihoods
    repeated = [np.repeat(trial, 4, axis=0) for trial in readings]
    assert evidence_seconds(repeated, classes, 0.25, 0.25) == pytest.approx(1.0, rel=0.2)

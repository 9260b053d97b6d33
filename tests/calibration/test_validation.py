import numpy as np
import pytest

from calibration.dealing import in_blocks
from calibration.validation import (
    evidence_seconds,
    held_out_scores,
    trial_folds,
    validate,
    validate_folds,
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


def refitted(features, classes):
    """Held-out scores of the nearest class mean."""

    def fit_predict(train, test):
        means = np.array([features[train][classes[train] == c].mean(0) for c in np.unique(classes)])
        return list(-((features[test, None, None] - means) ** 2).sum(axis=-1))

    return held_out_scores(trial_folds(classes), fit_predict)


def test_the_test_holds_its_level_against_true_refits(monkeypatch):
    monkeypatch.setattr("calibration.dealing.DEALS", 299)
    rng, p_values = np.random.default_rng(0), []
    for _ in range(400):
        classes = rng.permutation(np.tile([0, 1], 30))
        scores = refitted(rng.normal(size=(60, 30)), classes)
        p_values.append([judge(scores, classes).p_value for judge in (validate, validate_folds)])
    fixed, folded = np.mean(np.array(p_values) <= 0.05, axis=0)
    assert folded <= 0.05 < fixed


ORDERS = {
    "one block of each": np.repeat([0, 1, 2], 12),
    "blocks in turn": np.repeat(np.tile([0, 1, 2], 4), 5),
    "rest first": np.array([0] * 20 + [1, 2, 2, 1] * 5),
    "a command in each half": np.array([0, 1] * 20 + [0, 2] * 20),
}


@pytest.mark.parametrize("order", ORDERS)
def test_drift_does_not_pass_for_control(order):
    classes, rng = ORDERS[order], np.random.default_rng(0)
    for _ in range(10):
        scores = refitted(rng.normal(size=(len(classes), 20)).cumsum(axis=0), classes)
        assert verdict_of(validate_folds(scores, classes)) == "chance"


@pytest.mark.parametrize("order", list(ORDERS)[1:])
def test_control_shows_through_any_order_that_can_show_it(order):
    classes = ORDERS[order]
    features = 6 * np.eye(3)[classes] + np.random.default_rng(0).normal(size=(len(classes), 3))
    assert verdict_of(validate_folds(refitted(features, classes), classes)) == "good"


def test_only_runs_that_are_too_long_for_luck_are_blocks():
    assert in_blocks(ORDERS["rest first"]).tolist() == [True] * 20 + [False] * 20
    assert in_blocks(np.repeat(CLASSES, 2)).all()
    assert not in_blocks(np.random.default_rng(0).permutation(CLASSES)).any()


def test_no_fold_ends_between_two_trials_of_one_label():
    classes = np.random.default_rng(0).permutation(np.tile([0, 1], 30))
    for fold in trial_folds(classes):
        is_edge = np.diff(np.isin(np.arange(60), fold))
        assert np.diff(classes)[is_edge].all()

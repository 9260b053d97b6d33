import numpy as np
import pytest

from calibration.choice import choose
from calibration.screening import cross_talk, signed_r2, worthwhile_commands
from calibration.validation import evidence_seconds, fit_temperature, trial_folds, validate

CLASSES = np.tile([0, 1, 2], 20)


def scores_of(means, classes=CLASSES, seed=0, windows=8, lasting=1.0, fleeting=0.0):
    """Row c of `means` is class c's typical scores."""
    rng, size = np.random.default_rng(seed), len(means)
    return [
        means[c] + rng.normal(0, lasting, size) + rng.normal(0, fleeting, (windows, size))
        for c in classes
    ]


def choice_among(*skills, seed=0):
    scores = {
        f"d{i}": scores_of(skill * np.eye(3), seed=[seed, i]) for i, skill in enumerate(skills)
    }
    return choose(scores, CLASSES, trial_folds(CLASSES)), scores


def test_a_clearly_better_rival_wins_and_pays_for_having_been_one_of_several():
    choice, scores = choice_among(0.3, 0.0, 3.0)
    assert choice.name == "d2"
    assert choice.validation.p_value >= 5 * validate(scores["d2"], CLASSES).p_value


def test_the_best_of_many_guessers_is_not_reported_as_control():
    choices = [choice_among(*[0.0] * 6, seed=seed)[0] for seed in range(8)]
    assert np.mean([max(choice.accuracies.values()) for choice in choices]) > 0.39
    assert np.mean([choice.validation.accuracy for choice in choices]) < 0.37  # chance is 0.33
    assert min(choice.validation.p_value for choice in choices) > 0.005


def test_the_favourite_keeps_its_place_against_its_equals():
    assert choice_among(1.5, 1.5, 1.5)[0].name == "d0"


def test_the_temperature_recovers_true_log_likelihoods():
    # With unit noise and a lead of 1, the scores are the log-likelihoods.
    classes = np.tile([0, 1, 2], 400)
    scores = [7 * trial for trial in scores_of(np.eye(3), classes, windows=1)]
    assert fit_temperature(scores, classes) == pytest.approx(7, rel=0.15)


def test_errors_that_last_make_evidence_slow():
    fleeting = scores_of(np.eye(3), lasting=0, fleeting=1)
    assert evidence_seconds(fleeting, CLASSES, 0.25, 0.25) == pytest.approx(0.25, abs=0.06)
    assert evidence_seconds(scores_of(np.eye(3)), CLASSES, 0.25, 0.25) == pytest.approx(2.0)


def test_r2_is_the_squared_correlation_with_the_sign_of_the_difference():
    values = np.random.default_rng(0).normal(size=(60, 2)) - (CLASSES == 1)[:, None]
    pair = CLASSES < 2
    r = np.corrcoef(values[pair, 0], CLASSES[pair])[0, 1]
    assert signed_r2(values, CLASSES, (1, 0))[0] == pytest.approx(-(r**2))


def test_cross_talk_shows_a_signal_that_follows_the_other_axis():
    classes, means = np.tile(np.arange(5), 30), 4 * np.eye(5)
    means[3, 1] = means[4, 2] = 4
    r2 = cross_talk(scores_of(means, classes), classes, [(1, 2), (3, 4)])
    assert min(r2[0, 0], r2[1, 1], r2[0, 1]) > 0.7
    assert r2[1, 0] < 0.1


def test_commands_like_rest_or_like_a_better_one_are_dropped():
    classes, means = np.tile(np.arange(5), 30), 4 * np.eye(5)
    means[0] = means[2] = [2, 0, 2, 0, 0]
    means[3] = means[4] = [0, 0, 0, 2, 2]
    assert sorted(worthwhile_commands(scores_of(means, classes), classes)) in ([1, 3], [1, 4])


def test_one_command_is_kept_even_at_chance():
    assert len(worthwhile_commands(scores_of(np.zeros((3, 3))), CLASSES)) == 1

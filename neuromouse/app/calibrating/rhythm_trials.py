"""A rhythm decoder tried on trials that it was not fitted to."""

from __future__ import annotations

from calibration.validation import held_out_scores, trial_folds
from neuromouse.arrays import Floats, Ints
from neuromouse.decoders.rhythms.training import Candidate, Training


def cross_validate(candidate: Candidate, training: Training) -> list[Floats]:
    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        weights = candidate.fit(train)
        return [candidate.scores(weights, trial) for trial in test.tolist()]

    return held_out_scores(trial_folds(training.classes), fit_predict)

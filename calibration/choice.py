"""Choosing among decoders by cross-validation, without flattering the winner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.validation import (
    Floats,
    Ints,
    Validation,
    balanced_shares,
    fit_temperature,
    log_probabilities,
    validate,
    validate_folds,
)

_MARGIN_ERRORS = 2.0
"""A rival must lead the favourite by this many standard errors. A smaller lead is mostly luck."""
_FAVOURITES_SHARE = 0.8
"""Of the significance level. The rivals divide the rest (a weighted Bonferroni correction)."""


@dataclass(frozen=True, eq=False)
class Choice:
    name: str
    validation: Validation
    """The winner's, corrected for having had several tries."""
    accuracies: dict[str, float]


def choose(scores: Mapping[str, Sequence[Floats]], classes: Ints, folds: Sequence[Ints]) -> Choice:
    """Pick from each decoder's held-out scores. The first is the favourite."""
    names = list(scores)
    validations = {name: validate_folds(scores[name], classes) for name in names}
    accuracies = {name: validation.accuracy for name, validation in validations.items()}
    if len(names) == 1:
        return Choice(names[0], validations[names[0]], accuracies)
    merits = np.array([_merits(scores[name], classes) for name in names])
    everything = np.arange(len(classes))
    winner = names[_best(merits, classes, everything)]

    # What the choosing itself achieves: each fold is scored by the decoder that the others pick.
    picked = list(scores[winner])
    for fold in folds:
        name = names[_best(merits, classes, np.setdiff1d(everything, fold))]
        for trial in fold:
            picked[trial] = scores[name][trial]
    own = validations[winner]
    modest = min(own, validate(picked, classes), key=lambda validation: validation.accuracy)
    share = _FAVOURITES_SHARE if winner == names[0] else (1 - _FAVOURITES_SHARE) / (len(names) - 1)
    corrected = replace(modest, p_value=min(own.p_value / share, 1.0), confusion=own.confusion)
    return Choice(winner, corrected, accuracies)


def _merits(scores: Sequence[Floats], classes: Ints) -> Floats:
    """The log-probability given to each whole trial's label: fair to any length of window."""
    means = np.array([trial.mean(axis=0) for trial in scores])
    believed = log_probabilities(means / fit_temperature(list(means[:, None]), classes))
    return believed[np.arange(len(classes)), classes]


def _best(merits: Floats, classes: Ints, trials: Ints) -> int:
    shares = balanced_shares(classes[trials])
    leads = merits[:, trials] - merits[0, trials]
    mean = leads @ shares
    error = np.sqrt((leads - mean[:, None]) ** 2 @ shares**2)
    return int(np.argmax(mean - _MARGIN_ERRORS * error))

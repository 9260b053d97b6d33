"""Cross-validation by whole trials, its test against chance, and the verdict that follows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calibration.dealing import FEWEST_RUNS, deal, deal_among_neighbours, runs_of, units_of

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]

FitPredict = Callable[[Ints, Ints], Sequence[Floats]]
"""Fits on the first trials, and gives (windows, classes) log-scores for each of the second."""

_Z = 1.96

SIGNIFICANCE = 0.005
"""Half of the 1 in 100 that guessing may pass. The rest is for stopping early, and for error."""
_REFIT_SPREAD = 2**0.5
"""Dealing labels against fixed scores sees each pair of trials once. In cross-validation each of
the two helps to score the other, so that luck counts twice, and its variance can double.
`neuromouse benchmark shuffles` holds this to true refits."""
GOOD_KAPPA = 0.55
"""The share of the way from chance to perfect at which control is good."""


_SHARPNESS = np.geomspace(0.02, 30.0, 64)
"""The factors tried, for scores scaled to a spread of 1."""


@dataclass(frozen=True, eq=False)
class Validation:
    """Held-out results. `accuracy` is balanced over classes, and counts windows."""

    accuracy: float
    chance: float
    interval: tuple[float, float]
    """95% confidence interval of the accuracy, with the trial as the unit."""
    p_value: float
    confusion: Floats
    trials: int

    @property
    def figures(self) -> dict[str, Any]:
        """The headline of a calibration, as it is stored."""
        return {
            "accuracy": self.accuracy,
            "chance": self.chance,
            "interval": list(self.interval),
            "trials": self.trials,
        }


def trial_folds(classes: Ints, count: int = 5) -> list[Ints]:
    """Each fold takes one unbroken stretch of every class's trials, since neighbours are alike.

    Trials of one label that follow each other stay together, so that no filter or window reaches
    across a fold's edge into the same label. Only a class with too few such runs is cut.
    """
    fold_of, runs = np.empty(len(classes), dtype=int), runs_of(classes)
    for label in np.unique(classes):
        members = np.flatnonzero(classes == label)
        places = runs_of(runs[members])
        if places[-1] + 1 < FEWEST_RUNS:
            places = np.arange(len(members))
        fold_of[members] = places * count // (places[-1] + 1)
    return [np.flatnonzero(fold_of == fold) for fold in np.unique(fold_of)]


def held_out_scores(folds: Sequence[Ints], fit_predict: FitPredict) -> list[Floats]:
    """Each trial's scores, in trial order, from a fit that saw no window of that trial."""
    everything = np.sort(np.concatenate(folds))
    scores: dict[int, Floats] = {}
    for test in folds:
        predicted = fit_predict(np.setdiff1d(everything, test), test)
        scores.update(zip(test.tolist(), predicted, strict=True))
    return [scores[trial] for trial in everything.tolist()]


def validate(scores: Sequence[Floats], classes: Ints) -> Validation:
    """Judge the scores of weights that were fitted on none of these trials.

    The test deals the labels out again among whole trials, which is then exact.
    """
    class_count, votes = scores[0].shape[1], _votes(scores)
    sizes = np.bincount(classes, minlength=class_count)
    present = np.flatnonzero(sizes)
    accuracy = float(_accuracy(votes, classes, classes))
    confusion = np.full((class_count, class_count), 1 / class_count)
    confusion[present] = [votes[classes == label].mean(axis=0) for label in present]
    hits = votes[np.arange(len(classes)), classes]
    # A lone trial shows no spread of its own, so it has that of all the trials.
    variance = sum(
        hits[classes == c].var() / (sizes[c] - 1) if sizes[c] > 1 else hits.var() for c in present
    )
    margin = _Z * float(np.sqrt(variance)) / len(present)
    # Faultless trials have no variance, yet prove only so much: Wilson's bound for no errors.
    unproven = _Z**2 / (len(classes) + _Z**2)
    low, high = min(accuracy - margin, 1 - unproven), max(accuracy + margin, unproven)
    return Validation(
        accuracy=accuracy,
        chance=1 / len(present),
        interval=(max(low, 0.0), min(high, 1.0)),
        p_value=_p_value(votes, classes, deal(classes)),
        confusion=confusion,
        trials=len(classes),
    )


def validate_folds(scores: Sequence[Floats], classes: Ints, can_drift: bool = True) -> Validation:
    """Judge scores from `held_out_scores` on `trial_folds`. The trials are in order of time.

    `can_drift` is false for a decoder that no slow change in the signal could help.
    """
    votes, dealt = _votes(scores), classes
    if can_drift:
        units = units_of(classes)
        members = units.of_trial == np.arange(len(units.classes))[:, None]
        votes, dealt = members @ votes / members.sum(axis=1, keepdims=True), units.classes
    deals = (deal_among_neighbours if can_drift else deal)(dealt)
    p_value = _p_value(votes, dealt, deals, _REFIT_SPREAD) if len(dealt) else 1.0
    return replace(validate(scores, classes), p_value=p_value)


def _votes(scores: Sequence[Floats]) -> Floats:
    """(trials, classes): the share of each trial's windows that each class wins."""
    return np.array([np.bincount(s.argmax(1), minlength=s.shape[1]) / len(s) for s in scores])


def _accuracy(votes: Floats, classes: Ints, labels: Ints) -> Floats:
    """Balanced, were the trials' labels these. `labels` may hold many deals of `classes`."""
    hits = votes[np.arange(len(votes)), labels]
    return np.asarray((hits / np.bincount(classes)[labels]).sum(axis=-1) / len(np.unique(classes)))


def _p_value(votes: Floats, classes: Ints, deals: Ints, spread: float = 1.0) -> float:
    by_chance = _accuracy(votes, classes, deals)
    by_chance = by_chance.mean() + spread * (by_chance - by_chance.mean())
    as_good = np.count_nonzero(by_chance >= _accuracy(votes, classes, classes) - 1e-12)
    return (int(as_good) + 1) / (len(deals) + 1)


def verdict_of(validation: Validation) -> str:
    if validation.p_value > SIGNIFICANCE:
        return "chance"
    kappa = (validation.accuracy - validation.chance) / (1 - validation.chance)
    return "good" if kappa >= GOOD_KAPPA else "weak"


def log_probabilities(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=-1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True)))


def balanced_shares(classes: Ints) -> Floats:
    """A weight for each trial, such that every class counts alike and all sum to 1."""
    return np.asarray(1 / np.bincount(classes)[classes] / len(np.unique(classes)))


def fit_temperature(scores: Sequence[Floats], classes: Ints) -> float:
    """The divisor that turns (windows, classes) scores into honest log-probabilities."""
    counts = np.array([len(trial) for trial in scores])
    windows = np.vstack(scores)
    spread = float(np.sqrt(windows.var(axis=1).mean())) or 1.0
    # A few dozen faultless trials do not prove that there will never be a fault.
    doubt = 1 / (len(scores) + 2)
    wanted = (1 - doubt) * np.eye(windows.shape[1])[classes] + doubt / windows.shape[1]
    weighted = np.repeat(wanted * (balanced_shares(classes) / counts)[:, None], counts, axis=0)
    fits = [np.sum(weighted * log_probabilities(windows * k / spread)) for k in _SHARPNESS]
    return spread / float(_SHARPNESS[np.argmax(fits)])


def evidence_seconds(
    scores: Sequence[Floats], classes: Ints, hop_s: float, window_s: float
) -> float:
    """How many seconds of readings are worth one independent reading.

    If a trial's mean errs a third as much, in variance, as its single windows do, the trial held
    three readings. Errors that outlast a trial cannot be seen, so a trial's length is the most.
    """
    contrasts = [trial - trial.mean(axis=1, keepdims=True) for trial in scores]
    means = np.array([trial.mean(axis=0) for trial in contrasts])
    typical = {label: means[classes == label].mean(axis=0) for label in np.unique(classes)}
    errors = [trial - typical[label] for trial, label in zip(contrasts, classes, strict=True)]
    of_windows = np.mean([np.mean(error**2) for error in errors])
    lasting = np.mean([((len(e) - 1) * hop_s + window_s) * np.mean(e.mean(0) ** 2) for e in errors])
    return max(float(lasting / of_windows), window_s) if of_windows else window_s

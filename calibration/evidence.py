"""How far a decoder's scores may be believed, measured on held-out trials."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calibration.validation import Floats, Ints

_SHARPNESS = np.geomspace(0.02, 30.0, 64)
"""The factors tried, for scores scaled to a spread of 1."""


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

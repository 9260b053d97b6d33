"""Commands and rest from the same amplitudes that steer: a linear discriminant that adapts.

The papers had no use for this, as their cursors never stood still. A desktop pointer must.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Arrays, Floats

_SHRINKAGE = 0.1
_SLOWEST_STEP = 0.06
_SHARED_STEP = 0.08
"""A drift moves every command alike, so each trial moves those that it did not show as well."""
_SPREAD_STEP = 0.02
_SETTLED_TRIALS = 3


def fit_commands(trials: Sequence[Floats], classes: Sequence[int], class_count: int) -> Arrays:
    """From each trial's (windows, features) amplitudes. A command never seen starts as rest."""
    logs = [_log(trial) for trial in trials]
    counts = np.bincount(classes, minlength=class_count)
    sums = np.zeros((class_count, logs[0].shape[1]))
    np.add.at(sums, list(classes), [windows.mean(axis=0) for windows in logs])
    means = np.where(counts[:, None], sums / np.maximum(counts, 1)[:, None], sums[0] / counts[0])
    errors = np.vstack([w - means[label] for w, label in zip(logs, classes, strict=True)])
    return {
        "commands.means": means,
        "commands.counts": counts,
        "commands.covariance": errors.T @ errors / len(errors),
    }


def command_scores(arrays: Arrays, amplitudes: Floats) -> Floats:
    """(windows, labels) log-likelihoods, from the features that `commands.used` marks."""
    used = np.flatnonzero(arrays["commands.used"])
    covariance = arrays["commands.covariance"][np.ix_(used, used)]
    floor = _SHRINKAGE * np.trace(covariance) / len(used) + 1e-9
    means = arrays["commands.means"][:, used]
    filters = np.linalg.solve(covariance + floor * np.eye(len(used)), means.T)
    return np.asarray(_log(amplitudes[:, used]) @ filters - np.vecdot(means, filters.T) / 2)


def adapt_commands(arrays: Arrays, amplitudes: Floats, label: int) -> None:
    """Learn from one trial's (windows, features) amplitudes."""
    logs, means, counts = _log(amplitudes), arrays["commands.means"], arrays["commands.counts"]
    surprise = logs.mean(axis=0) - means[label]
    if counts[label] >= _SETTLED_TRIALS:
        errors = logs - means[label]
        covariance = arrays["commands.covariance"]
        covariance += _SPREAD_STEP * (errors.T @ errors / len(errors) - covariance)
        means += _SHARED_STEP * surprise
    counts[label] += 1
    means[label] += max(1 / counts[label], _SLOWEST_STEP) * surprise


def _log(amplitudes: Floats) -> Floats:
    return np.asarray(np.log(amplitudes + 1e-6))

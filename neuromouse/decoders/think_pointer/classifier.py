"""Normalised log spectra, kernel PLS on them, and a vote among regressions for every pair."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoders.beacons.lines import measurable
from neuromouse.decoders.kpls import fit_kpls, kpls_scores, spread_evenly

EPOCH_S = 1.0
HOP_S = 0.25
WINDOW_S = 2.0
"""Welch's method averages the epochs within it."""

_HARMONICS = (1, 2)
_AROUND_HZ = (-4, -3, -2, -1, 1, 2, 3, 4)
_CLEAR_OF_LINES_HZ = 0.7
_EXAMPLES_PER_LABEL = 120
"""The paper's 30 s of training."""
_VOTE_SHARPNESS = 3.0


class Spectra:
    """Log power at each beacon's frequency and its second harmonic, on each electrode.

    The normalisation adapts: each power is set against that of the frequencies around it in the
    same window. Muscle raises both alike, and so cancels.
    """

    def __init__(self, beacons_hz: Sequence[float], rate_hz: float) -> None:
        lines_hz = np.outer(beacons_hz, _HARMONICS).ravel()
        self._epoch, self._hop = round(EPOCH_S * rate_hz), int(HOP_S * rate_hz)
        self.size = self._epoch + round((WINDOW_S - EPOCH_S) / HOP_S) * self._hop + 1
        self._measurable = measurable(lines_hz, rate_hz)
        hz = lines_hz[:, None] + (0, *_AROUND_HZ)
        is_clear = np.abs(hz[:, 1:, None] - lines_hz).min(axis=2) > _CLEAR_OF_LINES_HZ
        around = is_clear * (hz[:, 1:] > 1) + 1e-6
        self._contrast = np.column_stack([np.ones(len(hz)), -around / around.sum(1, keepdims=True)])
        turns = np.outer(np.arange(self._epoch) / rate_hz, hz)
        self._waves = np.exp(-2j * np.pi * turns).view(float)

    def of(self, window_uv: Floats) -> Floats:
        """(electrodes, `size`) samples to one row of features."""
        # The difference flattens the spectrum, so that offsets and slow waves do not leak.
        epochs = sliding_window_view(np.diff(window_uv), self._epoch, axis=1)[:, :: self._hop]
        power = (np.abs((epochs @ self._waves).view(complex)) ** 2).mean(axis=1)
        logs = np.log(power + 1e-9).reshape(len(window_uv), *self._contrast.shape)
        return np.asarray((np.vecdot(logs, self._contrast) * self._measurable).ravel())


def fit_classifier(trials: Sequence[Floats], classes: Ints, label_count: int) -> Arrays:
    """From each trial's (windows, features)."""
    by_label = [
        spread_evenly(
            np.vstack([trials[t] for t in np.flatnonzero(classes == label).tolist()]),
            _EXAMPLES_PER_LABEL,
        )
        for label in range(label_count)
    ]
    examples = np.vstack(by_label)
    labels = np.repeat(np.arange(label_count), [len(rows) for rows in by_label])
    weights = fit_kpls(examples, labels, label_count, components=label_count)
    inputs = _with_intercept(kpls_scores(weights, examples))
    pairs = np.zeros((inputs.shape[1], label_count, label_count))
    for first, second in combinations(range(label_count), 2):
        rows = np.isin(labels, (first, second))
        fitted = np.linalg.lstsq(inputs[rows], np.where(labels[rows] == first, 1.0, -1.0))[0]
        pairs[:, first, second], pairs[:, second, first] = fitted, -fitted
    return weights | {"pairs": pairs}


def classify(weights: Arrays, features: Floats) -> Floats:
    """(rows, labels) log-scores. Zoom needs degrees of belief, so a narrow win counts as less."""
    margins = np.tensordot(_with_intercept(kpls_scores(weights, features)), weights["pairs"], 1)
    return np.asarray(-np.logaddexp(0, -_VOTE_SHARPNESS * margins).sum(axis=2))


def _with_intercept(scores: Floats) -> Floats:
    return np.column_stack([scores, np.ones(len(scores))])

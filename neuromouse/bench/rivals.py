"""Published decoders, fitted and judged on the same recordings and moments as ours."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.bench.folder import Split
from neuromouse.bench.measures import balanced_accuracy, moments_of
from neuromouse.eeg.electrodes import OCCIPITAL, SENSORIMOTOR, pick
from neuromouse.eeg.filters import CausalFilter, butterworth
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of, working_electrodes
from neuromouse.methods.beacons.labels import frequency_hz

WINDOWS_S = (1.0, 2.0, 3.0)

_TRAINING_STEP_S = 0.5
_HARMONICS = 3
_BEACON_HALF_BAND_HZ = 0.5
_RHYTHM_BAND_HZ = (8.0, 30.0)
_SHRINKAGE = 0.01
_RECENTRING_WINDOWS = 150  # of those within trials: about a minute and a half

Band = tuple[float, float]
Describe = Callable[[Floats, float], Floats]
"""From one window, as (bands, channels, samples), and its sampling rate, to its features."""


def rival_accuracies(split: Split) -> dict[str, dict[float, float]]:
    """Each rival's balanced accuracy on the test recording, for each length of window."""
    from pyriemann.classification import MDM
    from pyriemann.spatialfilters import CSP
    from pyriemann.tangentspace import TangentSpace
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    labels = sorted({label for run in split.calibration for label in moments_of(run)[1]})
    beacons_hz = [frequency_hz(label) for label in labels if label.startswith("ssvep/")]
    even_priors = np.full(len(labels), 1 / len(labels))
    discriminant = LinearDiscriminantAnalysis(priors=even_priors)
    logistic = LogisticRegression(class_weight="balanced", max_iter=1000)
    riemannian = {
        "pyRiemann MDM": MDM(),
        "pyRiemann tangent": make_pipeline(TangentSpace(), logistic),
    }
    if not beacons_hz:
        classifiers = {"CSP": make_pipeline(CSP(nfilter=6), discriminant), **riemannian}
        recentred = {"pyRiemann re-centred": make_pipeline(TangentSpace(), logistic)}
        return {
            **_judge(split, SENSORIMOTOR, [_RHYTHM_BAND_HZ], _covariance, classifiers),
            **_judge(split, SENSORIMOTOR, [_RHYTHM_BAND_HZ], _covariance, recentred, _recentred),
        }

    # Chen and others (2015): each sub-band starts just below one more harmonic.
    sub_bands = [(order * min(beacons_hz) - 2, 90.0) for order in range(1, _HARMONICS + 1)]
    # Kalunga and others (2016): one narrow copy of every channel for each beacon.
    narrow = [(hz - _BEACON_HALF_BAND_HZ, hz + _BEACON_HALF_BAND_HZ) for hz in beacons_hz]
    cca = {"filter-bank CCA": discriminant}
    return {
        **_judge(split, OCCIPITAL, sub_bands, _Correlations(beacons_hz), cca),
        **_judge(split, OCCIPITAL, narrow, _covariance, riemannian),
    }


class _Correlations:
    """For each beacon, squared canonical correlations with its sines, summed over sub-bands."""

    def __init__(self, beacons_hz: Sequence[float]) -> None:
        self._lines_hz = np.outer(beacons_hz, np.arange(1, _HARMONICS + 1))
        self._references: dict[tuple[int, float], Floats] = {}

    def __call__(self, window: Floats, rate_hz: float) -> Floats:
        key = (window.shape[2], rate_hz)
        if key not in self._references:
            phases = 2 * np.pi * np.arange(key[0])[:, None] / rate_hz * self._lines_hz[:, None]
            waves = np.concatenate([np.sin(phases), np.cos(phases)], axis=2)
            self._references[key] = np.linalg.qr(waves)[0]
        bases = np.linalg.qr(window.transpose(0, 2, 1))[0].transpose(0, 2, 1)
        largest = np.linalg.svd(bases[:, None] @ self._references[key], compute_uv=False)[..., 0]
        weights = np.arange(1, len(window) + 1) ** -1.25 + 0.25
        return np.asarray(weights @ largest**2)


def _covariance(window: Floats, rate_hz: float) -> Floats:
    rows = window.reshape(-1, window.shape[2])
    covariance = rows @ rows.T / rows.shape[1]
    ridge = _SHRINKAGE * (np.trace(covariance) / len(rows) + 1e-9)
    return np.asarray(covariance + ridge * np.eye(len(rows)))


def _recentred(covariances: Floats) -> Floats:
    """Zanini and others (2018), made causal: each is whitened by the mean of those so far."""
    from pyriemann.geometry.base import invsqrtm
    from pyriemann.geometry.geodesic import geodesic_riemann

    mean, whitened = covariances[0], []
    for count, covariance in enumerate(covariances, start=1):
        mean = geodesic_riemann(mean, covariance, 1 / min(count, _RECENTRING_WINDOWS))
        root = invsqrtm(mean)
        whitened.append(root @ covariance @ root)
    return np.array(whitened)


def _judge(
    split: Split,
    region: frozenset[str],
    bands: Sequence[Band],
    describe: Describe,
    classifiers: dict[str, Any],
    adapt: Callable[[Floats], Floats] = np.asarray,
) -> dict[str, dict[float, float]]:
    working = working_electrodes(split.calibration)
    channels = [working[row] for row in pick(region, working)] or working
    top_hz = 0.45 * min(run.rate_hz for run in (*split.calibration, split.test))
    bands = [(max(low, 1.0), min(high, top_hz)) for low, high in bands if low < top_hz]
    filtered = {run: _filter(run, channels, bands) for run in (*split.calibration, split.test)}

    def features(run: Recording, ends: Sequence[int], window_s: float) -> Floats:
        size = round(window_s * run.rate_hz)
        windows = (filtered[run][:, :, max(end - size, 0) : end] for end in ends)
        return adapt(np.array([describe(window, run.rate_hz) for window in windows]))

    taught = {run: moments_of(run, _TRAINING_STEP_S) for run in split.calibration}
    known = [label for _, labels in taught.values() for label in labels]
    test_ends, truth = moments_of(split.test)
    accuracies: dict[str, dict[float, float]] = {name: {} for name in classifiers}
    for window_s in WINDOWS_S:
        seen = [one for run, (ends, _) in taught.items() for one in features(run, ends, window_s)]
        unseen = features(split.test, test_ends, window_s)
        for name, classifier in classifiers.items():
            guesses = classifier.fit(np.array(seen), np.array(known)).predict(unseen)
            accuracies[name][window_s] = balanced_accuracy(truth, guesses)
    return accuracies


def _filter(recording: Recording, channels: Sequence[str], bands: Sequence[Band]) -> Floats:
    rows = rows_of(recording, channels)
    filters = (CausalFilter(butterworth(2, *band, recording.rate_hz)) for band in bands)
    return np.array([causal.push(rows) for causal in filters])

"""The usual rhythm decoder: filter-bank covariances in tangent space, and a shrunk discriminant.

pyRiemann has this map for one band at a time, without the blur, behind an import that takes
seconds; the running decoder needs all bands in one call, and a quick start.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from calibration.validation import balanced_shares
from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.kind import full_axes
from neuromouse.eeg.electrodes import position
from neuromouse.eeg.filters import CausalFilter, butterworth
from neuromouse.methods.rhythms.decoder import Decoded, RhythmDecoder
from neuromouse.methods.rhythms.directions import command_directions
from neuromouse.methods.rhythms.frontend import RATE_HZ
from neuromouse.methods.rhythms.training import Training

BANDS_HZ = ((8.0, 11.0), (10.0, 14.0), (14.0, 22.0), (20.0, 32.0))

_REFERENCE_FLOOR = 0.003
_SHRINKAGE = 0.4
_BLUR_RAD = 0.21
"""A little over half the spacing of a 64-electrode cap."""
_LOUDEST = 3.0
"""Times the median power: a louder window is an artifact, and counts no more than this."""

_RIDGE = 2.0
"""As a share of the examples' total variance."""
_BAND_PREFERENCE = 0.15
_FREE_INTERCEPT = 100.0
_MOST_EXPLAINED = 0.9

STEADY_WINDOW_S = 2.0
QUICK_WINDOW_S = 1.0

_WINDOWS_AN_EXAMPLE = 4
_EXAMPLE_S = 4.0
_SHORTEST_EXAMPLE_S = 0.5
_LEARNT_EXAMPLES_A_LABEL, _CUED_EXAMPLES_A_LABEL = 24, 80  # more would make a refit too slow
_EARLIER_IMPORTANCE, _LEAST_IMPORTANCE = 0.7, 0.2  # at each top-up: half is left after two


class FilterBank:
    def __init__(self, bands_hz: Sequence[tuple[float, float]], order: int = 3) -> None:
        self._filters = [CausalFilter(butterworth(order, *band, RATE_HZ)) for band in bands_hz]

    def push(self, cleaned: Floats) -> Floats:
        """(bands, scalp, n)."""
        return np.array([band.push(cleaned) for band in self._filters])

    def restart(self) -> None:
        for band in self._filters:
            band.restart()


def covariances_of(windows: Floats) -> Floats:
    """(..., scalp, scalp) from (..., scalp, n) band-passed samples."""
    return np.asarray(windows @ windows.swapaxes(-1, -2) / windows.shape[-1])


def mean_covariance(covariances: Floats) -> Floats:
    """Over the first axis of (windows, bands, scalp, scalp)."""
    power = np.trace(covariances, axis1=-2, axis2=-1) + 1e-12
    weights = np.minimum(_LOUDEST * np.median(power, axis=0) / power, 1.0)
    return np.asarray(np.einsum("wb,wbij->bij", weights / len(weights), covariances))


class TangentSpace:
    """Turns covariances into vectors that say how they differ from `reference`."""

    def __init__(self, reference: Floats, scalp: Sequence[str]) -> None:
        self._identity = np.eye(len(scalp))
        level = np.trace(reference, axis1=-2, axis2=-1)[:, None, None] / len(scalp)
        values, vectors = np.linalg.eigh(reference + _REFERENCE_FLOOR * level * self._identity)
        # The symmetric root keeps each row at its electrode, so that the blur means something.
        self._whitening = _recompose(np.maximum(values, 1e-12) ** -0.5, vectors)
        # Neighbouring electrodes tell nearly the same story, and with few trials that is the
        # most useful thing to know. Blurring the features makes ridge prefer smooth weights.
        places = np.array([position(name) for name in scalp])
        apart_rad = np.arccos(np.clip(places @ places.T, -1, 1))
        self._blur = np.exp(-0.5 * (apart_rad / _BLUR_RAD) ** 2)
        self._rows, self._columns = np.triu_indices(len(scalp))
        self._lengths = np.where(self._rows == self._columns, 1.0, np.sqrt(2))

    def vectors(self, covariances: Floats) -> Floats:
        """(..., bands, pairs of electrodes) from (..., bands, scalp, scalp)."""
        values, vectors = np.linalg.eigh(self._whitening @ covariances @ self._whitening)
        logarithm = _recompose(np.log(np.maximum(values, 0) + _SHRINKAGE), self._blur @ vectors)
        return np.asarray(logarithm[..., self._rows, self._columns] * self._lengths)


def _recompose(values: Floats, vectors: Floats) -> Floats:
    return np.asarray((vectors * values[..., None, :]) @ vectors.swapaxes(-1, -2))


def fit_readout(
    examples: Floats, classes: Ints, label_count: int, importance: Floats | float = 1.0
) -> Arrays:
    """Fit (examples, bands, pairs). A vector's scores are `vector.ravel() @ readout + bias`.

    `means` holds each label's typical vector.
    """
    centre = examples.mean(axis=0)
    centred = (examples - centre).swapaxes(0, 1)
    kernels = centred @ centred.swapaxes(1, 2)
    variances = np.trace(kernels, axis1=1, axis2=2) / len(examples) + 1e-12
    wanted = np.eye(label_count)[classes] - 1 / label_count
    members = np.eye(label_count)[classes].T * importance
    members /= np.maximum(members.sum(axis=1, keepdims=True), 1e-12)
    shares = members.sum(axis=0) / label_count

    # Each person has their own bands. Weigh each by how well it does alone on trials left out.
    alone = [_solve(k / v, wanted, shares)[1] for k, v in zip(kernels, variances, strict=True)]
    errors = np.array([shares @ ((left_out - wanted) ** 2).sum(axis=1) for left_out in alone])
    gains = (errors.min() / errors) ** (_BAND_PREFERENCE * len(examples))
    gains = gains / gains.sum() / variances

    duals, left_out = _solve(np.tensordot(gains, kernels, axes=1), wanted, shares)
    readout = (gains[:, None, None] * centred.swapaxes(1, 2) @ duals).reshape(-1, label_count)
    bias = _FREE_INTERCEPT * duals.sum(axis=0) - centre.ravel() @ readout

    # The readout has fitted the examples' noise, so their means score better than new data will.
    means, typical = members @ examples.reshape(len(examples), -1), members @ left_out
    means = means - (means @ readout + bias - typical) @ np.linalg.pinv(readout, rcond=1e-6)
    scaling, offset = _discriminant(typical)
    return {
        "readout": readout @ scaling,
        "bias": bias @ scaling + offset,
        "means": means,
    }


def _discriminant(typical: Floats) -> tuple[Floats, Floats]:
    """Turns regression scores into a linear discriminant's, given each label's typical ones.

    Regression alone never picks a label that lies between others, as rest and both hands do.
    The remedy is known as optimal scoring.
    """
    middle = typical.mean(axis=0)
    explained, axes = np.linalg.eigh((typical - middle + (typical - middle).T) / 2)
    explained = np.clip(explained, 0, _MOST_EXPLAINED)
    scaling = (axes / (1 - explained)) @ axes.T
    return scaling, -middle @ scaling - 0.5 * axes**2 @ (explained / (1 - explained))


def _solve(kernel: Floats, wanted: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The dual weights, and each example's scores from a fit that leaves it out."""
    inverse = np.linalg.inv(kernel + _FREE_INTERCEPT + np.diag(_RIDGE / shares / len(shares)))
    duals = inverse @ wanted
    return duals, wanted - duals / np.diag(inverse)[:, None]


class TangentCandidate:
    def __init__(
        self,
        training: Training,
        window_s: float = STEADY_WINDOW_S,
        bank: FilterBank | None = None,
    ) -> None:
        self._training, self._window_s = training, window_s
        bands = (bank or FilterBank(BANDS_HZ)).push(training.signal)
        size = round(window_s * RATE_HZ)
        self._covariances = [
            np.array([covariances_of(bands[..., max(end - size, 0) : end]) for end in ends])
            for ends in training.ends
        ]
        self._space: tuple[Floats, TangentSpace] | None = None

    def fit(self, trials: Ints) -> Arrays:
        """Each trial is one example: its windows are too alike to count as several."""
        chosen = np.array([_spread(self._covariances[trial]) for trial in trials])
        reference = mean_covariance(chosen.reshape(-1, *chosen.shape[2:]))
        examples = self._space_at(reference).vectors(chosen).mean(axis=1)
        classes = self._training.classes[trials]
        return {
            "window_s": np.array(self._window_s),
            "reference": reference,
            "examples": examples.astype(np.float32),
            "classes": classes,
            "calibration_size": np.array(len(trials)),
            **fit_readout(examples, classes, len(self._training.labels)),
        }

    def scores(self, weights: Arrays, trial: int) -> Floats:
        vectors = self._space_at(weights["reference"]).vectors(self._covariances[trial])
        return _scores(weights, vectors.reshape(len(vectors), -1))

    def _space_at(self, reference: Floats) -> TangentSpace:
        if self._space is None or self._space[0] is not reference:
            self._space = reference, TangentSpace(reference, self._training.front.scalp)
        return self._space[1]


class TangentDecoder(RhythmDecoder):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        self.window_s = float(self.weights["window_s"])
        directions = command_directions(model.commands)
        pushes = np.array([directions.get(label, (0.0, 0.0)) for label in model.labels])
        self._pushes = pushes[:, full_axes(directions)]
        self.axes = self._pushes.shape[1]
        self._bank = FilterBank(BANDS_HZ)
        self._space = TangentSpace(self.weights["reference"], self.front.scalp)
        self._unseen: Floats | None = None

    def transform(self, cleaned: Floats) -> Floats:
        return self._bank.push(cleaned)

    def typical(self) -> Floats:
        return self.weights["means"]

    def score(self, vector: Floats) -> Floats:
        return _scores(self.weights, vector)

    def read(self, window: Floats, trusted: bool) -> Decoded:
        covariances = covariances_of(window)
        if self._unseen is not None:
            covariances = covariances + self._unseen
        features = self.recentred(self._space.vectors(covariances).ravel(), trusted)
        scores = self.score(features)
        odds = np.exp(self.calibrated(scores))
        velocity = odds / odds.sum() @ self._pushes if self.axes else None
        return Decoded(scores, velocity, features.astype(np.float32))

    def restart(self) -> None:
        super().restart()
        self._bank.restart()

    def do_without(self, channels: frozenset[str]) -> bool:
        suffice = super().do_without(channels)
        # A rebuilt electrode has nothing of its own. Give it its usual share, or the loss would
        # read as a fall in the rhythm beneath it.
        rebuilding, reference = self.cleaner.rebuilding, self.weights["reference"]
        lost = channels.intersection(self.front.scalp)
        self._unseen = reference - rebuilding @ reference @ rebuilding.T if lost else None
        return suffice

    def judge(self, features: Floats) -> Floats:
        return self.calibrated(_scores(self.weights, features))

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """Refit on the cued trials and the newest answers, so that it cannot wander."""
        examples, classes = self._as_examples(features, labels)
        return self._refit(examples, classes, are_cued=False)

    def top_up(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        """With labels, the day's shift is known. It is taken out, and kept for the day."""
        examples, classes = self._as_examples(features, labels)
        if not len(classes):
            return False
        shift = balanced_shares(classes) @ (examples - self.typical()[classes])
        return self._refit(examples - shift, classes, are_cued=True, shift=shift)

    def _refit(
        self, new: Floats, labels: Ints, are_cued: bool, shift: Floats | None = None
    ) -> bool:
        if not len(labels) or self._unseen is not None:
            return False
        old, label_count = self.weights["examples"], len(self.model.labels)
        examples = np.concatenate([old, new.reshape(-1, *old.shape[1:]).astype(old.dtype)])
        classes = np.append(self.weights["classes"], labels)
        cued = np.append(
            np.arange(len(old)) < self.weights["calibration_size"], [are_cued] * len(new)
        )
        importance = self.weights.get("importance", np.ones(len(old)))
        if are_cued:
            importance = np.maximum(_EARLIER_IMPORTANCE * importance, _LEAST_IMPORTANCE)
        importance = np.append(importance, np.ones(len(new)))
        kept = np.concatenate(
            [
                np.flatnonzero(pool & (classes == index))[-most:]
                for pool, most in (
                    (cued, _CUED_EXAMPLES_A_LABEL),
                    (~cued, _LEARNT_EXAMPLES_A_LABEL),
                )
                for index in range(label_count)
            ]
        )
        examples, classes, importance = examples[kept], classes[kept], importance[kept]
        self.weights |= fit_readout(examples.astype(float), classes, label_count, importance)
        self.weights.update(examples=examples, classes=classes, importance=importance)
        self.weights["calibration_size"] = np.array(cued[kept].sum())
        self.baseline.use(self.typical(), shift)
        return True

    def _as_examples(
        self, features: Sequence[Floats], labels: Sequence[str]
    ) -> tuple[Floats, Ints]:
        """Means over stretches of one label, about as long as the calibration's trials."""
        examples, classes = [], []
        for label, run in groupby(zip(features, labels, strict=True), key=lambda pair: pair[1]):
            vectors = np.array([vector for vector, _ in run])
            seconds = len(vectors) * self.hop_s
            if label in self.model.labels and seconds >= _SHORTEST_EXAMPLE_S:
                parts = np.array_split(vectors, max(round(seconds / _EXAMPLE_S), 1))
                examples += [part.mean(axis=0) for part in parts]
                classes += [self.model.labels.index(label)] * len(parts)
        return np.reshape(examples, (-1, self.typical().shape[1])), np.array(classes, dtype=int)


def _scores(weights: Arrays, vectors: Floats) -> Floats:
    return np.asarray(vectors @ weights["readout"] + weights["bias"])


def _spread(windows: Floats) -> Floats:
    places = np.linspace(0, len(windows) - 1, _WINDOWS_AN_EXAMPLE).round().astype(int)
    return np.asarray(windows[places])

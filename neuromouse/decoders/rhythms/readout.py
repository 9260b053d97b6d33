"""From tangent vectors to a score for each label, by a shrunk discriminant on whole trials."""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints

_RIDGE = 2.0
"""As a share of the examples' total variance."""
_BAND_PREFERENCE = 0.15
_FREE_INTERCEPT = 100.0
_MOST_EXPLAINED = 0.9


def fit_readout(examples: Floats, classes: Ints, label_count: int) -> Arrays:
    """Fit (examples, bands, pairs). A vector's scores are `vector.ravel() @ readout + bias`.

    `means` holds each label's typical vector, and `centre` that of the examples as they came.
    """
    centre = examples.mean(axis=0)
    centred = (examples - centre).swapaxes(0, 1)
    kernels = centred @ centred.swapaxes(1, 2)
    variances = np.trace(kernels, axis1=1, axis2=2) / len(examples) + 1e-12
    wanted = np.eye(label_count)[classes] - 1 / label_count
    sizes = np.bincount(classes, minlength=label_count)
    shares = 1 / sizes[classes] / label_count

    # Each person has their own bands. Weigh each by how well it does alone on trials left out.
    alone = [_solve(k / v, wanted, shares)[1] for k, v in zip(kernels, variances, strict=True)]
    errors = np.array([shares @ ((left_out - wanted) ** 2).sum(axis=1) for left_out in alone])
    gains = (errors.min() / errors) ** (_BAND_PREFERENCE * len(examples))
    gains = gains / gains.sum() / variances

    duals, left_out = _solve(np.tensordot(gains, kernels, axes=1), wanted, shares)
    readout = (gains[:, None, None] * centred.swapaxes(1, 2) @ duals).reshape(-1, label_count)
    bias = _FREE_INTERCEPT * duals.sum(axis=0) - centre.ravel() @ readout

    # The readout has fitted the examples' noise, so their means score better than new data will.
    members = np.eye(label_count)[classes].T / np.maximum(sizes, 1)[:, None]
    means, typical = members @ examples.reshape(len(examples), -1), members @ left_out
    means = means - (means @ readout + bias - typical) @ np.linalg.pinv(readout, rcond=1e-6)
    scaling, offset = _discriminant(typical)
    return {
        "readout": readout @ scaling,
        "bias": bias @ scaling + offset,
        "means": means,
        "centre": sizes / sizes.sum() @ means,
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

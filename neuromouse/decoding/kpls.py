"""Kernel partial least squares (Rosipal and Trejo, 2001), with a Gaussian kernel.

scikit-learn has only the linear form. A fitted model is a few plain arrays.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Arrays, Floats, Ints

_WIDTH = 4.0
"""In mean squared distances between examples. A wide kernel bends little, and so fits few."""
_EXHAUSTED = 1e-9


def fit_kpls(examples: Floats, classes: Ints, class_count: int, components: int) -> Arrays:
    """Finds the directions in the kernel's space that covary most with the classes."""
    centre, spread = examples.mean(axis=0), examples.std(axis=0) + 1e-6
    standard = (examples - centre) / spread
    kernel = _kernel(standard, standard)
    kernel_means = kernel.mean(axis=0)
    kernel = _centred(kernel, kernel_means)
    wanted = np.eye(class_count)[classes]
    unexplained = wanted - wanted.mean(axis=0)

    # Deflating the classes alone is enough, if each new score is kept clear of the earlier ones.
    scores = np.zeros((len(examples), components))
    duals = np.zeros_like(scores)
    for component in range(components):
        _, axes = np.linalg.eigh(unexplained.T @ kernel @ unexplained)
        dual = unexplained @ axes[:, -1]
        score = kernel @ dual
        overlap = scores.T @ score
        score, dual = score - scores @ overlap, dual - duals @ overlap
        length = np.linalg.norm(score)
        if length < _EXHAUSTED:
            break
        scores[:, component], duals[:, component] = score / length, dual / length
        unexplained = unexplained - np.outer(score, score @ unexplained) / length**2
    return {
        "kpls.centre": centre,
        "kpls.spread": spread,
        "kpls.examples": standard,
        "kpls.kernel_means": kernel_means,
        "kpls.duals": duals,
        "kpls.loadings": scores.T @ wanted,
    }


def kpls_scores(weights: Arrays, features: Floats) -> Floats:
    """(rows, components): where each row of features lies along the fitted directions."""
    standard = (features - weights["kpls.centre"]) / weights["kpls.spread"]
    kernel = _centred(_kernel(standard, weights["kpls.examples"]), weights["kpls.kernel_means"])
    return np.asarray(kernel @ weights["kpls.duals"])


def kpls_memberships(weights: Arrays, features: Floats) -> Floats:
    """(rows, classes): higher by about 1 for a row's own class than for the others."""
    return np.asarray(kpls_scores(weights, features) @ weights["kpls.loadings"])


def spread_evenly(rows: Floats, most: int) -> Floats:
    """At most this many rows, from first to last."""
    chosen: Ints = np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(int)
    return rows[chosen]


def _kernel(rows: Floats, examples: Floats) -> Floats:
    distances = (rows**2).sum(axis=1)[:, None] + (examples**2).sum(axis=1) - 2 * rows @ examples.T
    return np.asarray(np.exp(-distances / (_WIDTH * 2 * rows.shape[1])))


def _centred(kernel: Floats, training_means: Floats) -> Floats:
    shifted = kernel - training_means
    return np.asarray(shifted - shifted.mean(axis=1, keepdims=True))

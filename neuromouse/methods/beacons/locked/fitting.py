"""Fits the responses' weights by generalised least squares, from sums that can grow in use."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Arrays, Floats
from neuromouse.methods.beacons.locked.noise import ORDER, level_of, whitener, with_past
from neuromouse.methods.beacons.locked.responses import RATE_HZ

_RIDGE = 1e-3
_BY_CHANCE = 1.2  # a spatial component of pure noise explains this much for each weight
_HOP_SAMPLES = round(0.125 * RATE_HZ)
_BURST_SAMPLES = round(0.25 * RATE_HZ)
_QUIETEST = 0.8


class Look(NamedTuple):
    """A stretch of cleaned EEG during which one known beacon was watched."""

    waveforms: Floats
    """(samples, weights)."""
    samples: Floats
    """(samples, electrodes)."""


def fit(looks: Sequence[Look]) -> Arrays:
    """`gram` and `moments` are the sums, and `colour` is the filter that they were taken through.

    `noise` is the covariance of rows `with_past`, and `level` the usual `level_of` a block.
    """
    everywhere = np.ones(looks[0].samples.shape[1], dtype=bool)
    colour, trusts = np.eye(ORDER + 1)[-1], [np.ones(len(look.samples) - ORDER) for look in looks]
    for _ in range(2):  # the first round finds the noise, and the second allows for it
        gram, moments = sums(looks, colour, trusts)
        fitted = {"gram": gram, "moments": moments, "colour": colour}
        weights = _solve(gram, moments)
        residuals = [with_past(look.samples - look.waveforms @ weights) for look in looks]
        rows = np.vstack([r * trust[:, None] for r, trust in zip(residuals, trusts, strict=True)])
        noise = rows.T @ rows / len(rows)
        whitening = whitener(noise, everywhere)
        trusts = [trust_in(residual @ whitening) for residual in residuals]
        blocks = noise.reshape(ORDER + 1, len(everywhere), ORDER + 1, -1)
        in_time = np.einsum("iujv,uv->ij", blocks, np.linalg.pinv(blocks[-1, :, -1]))
        colour = whitener(in_time, np.array([True]))[:, 0]
    whitened = np.vstack([with_past(look.samples) for look in looks]) @ whitening
    hops = np.array_split(whitened, max(len(whitened) // _HOP_SAMPLES, 1))
    level = np.exp(np.mean([np.log(level_of(hop)) for hop in hops]))
    return fitted | {"noise": noise, "level": np.array(level)}


def sums(looks: Sequence[Look], colour: Floats, trusts: Sequence[Floats]) -> tuple[Floats, Floats]:
    def filtered(part: int) -> Floats:
        return np.vstack(
            [
                sliding_window_view(look[part], ORDER + 1, axis=0) @ colour * trust[:, None]
                for look, trust in zip(looks, trusts, strict=True)
            ]
        )

    waveforms = filtered(0)
    return waveforms.T @ waveforms, waveforms.T @ filtered(1)


def trust_in(whitened: Floats) -> Floats:
    """A weight for each sample, so that a burst of noise counts no more than a quiet moment."""
    from scipy.ndimage import uniform_filter1d

    power = uniform_filter1d(np.mean(whitened**2, axis=1), _BURST_SAMPLES)
    return np.asarray(1 / np.sqrt(np.maximum(power, _QUIETEST)))


def response_weights(fitted: Arrays) -> Floats:
    """(weights, electrodes), without the spatial components that hold nothing but noise."""
    gram, count = fitted["gram"], fitted["moments"].shape[1]
    blocks = fitted["noise"].reshape(ORDER + 1, count, ORDER + 1, count)
    spatial = np.einsum("i,iujv,j->uv", fitted["colour"], blocks, fitted["colour"])
    root = np.linalg.cholesky(spatial + (1e-6 * np.trace(spatial) + 1e-30) * np.eye(count))
    white = np.linalg.solve(root, _solve(gram, fitted["moments"]).T).T
    explained, components = np.linalg.eigh(white.T @ gram @ white)
    kept = np.maximum(1 - _BY_CHANCE * len(gram) / np.maximum(explained, 1e-30), 0)
    kept[-1] = max(kept[-1], 0.1)  # so that even a calibration at chance gives a decoder
    return np.asarray(white @ components * kept @ components.T @ root.T)


def _solve(gram: Floats, moments: Floats) -> Floats:
    ridge = _RIDGE * np.trace(gram) / len(gram) + 1e-30
    return np.linalg.solve(gram + ridge * np.eye(len(gram)), moments)

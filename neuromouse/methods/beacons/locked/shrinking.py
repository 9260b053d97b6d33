"""Bayesian regression that finds out how large each group of weights is, and shrinks the rest.

The groups' variances are those under which the data are likeliest (MacKay, 1992).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints

_ROUNDS = 4  # fifteen decoded no better
_FIRST_OWN, _FIRST_SHARED = 10.0, 1.0  # times the noise in a weight; a variance of 0 would stay so


class Prior(NamedTuple):
    """Each weight is the sum of a part of its own, and of a kernel that all blocks share."""

    groups: Ints
    """(blocks, size): own parts of one group have one variance."""
    kernel: Floats
    """(blocks, size, taps): what each tap of the kernel adds to each weight."""
    tap_groups: Ints


def shrink(gram: Floats, moments: Floats, prior: Prior) -> tuple[Floats, float]:
    """The weights of one signal in unit noise, and the log of its evidence against no response.

    `gram` is (blocks, size, size). `moments` and the weights are (blocks, size).
    """
    groups, kernel, tap_groups = prior
    size, taps = kernel.shape[1:]
    flat = kernel.reshape(groups.size, taps)
    noise = groups.size / (np.einsum("bii->", gram) + 1e-30)
    own, shared = np.full(groups.shape, _FIRST_OWN * noise), np.full(taps, _FIRST_SHARED * noise)
    given = np.concatenate([gram, moments[..., None]], axis=2)
    for _ in range(_ROUNDS):
        # Integrating out the own parts, block by block, leaves a small problem for the kernel.
        inflation = np.eye(size) + gram * own[:, None]
        solved = np.linalg.solve(inflation, given)
        precision, pull = solved[..., :-1], solved[..., -1].ravel()
        through = (precision @ kernel).reshape(flat.shape)
        tap_precision = flat.T @ through + np.diag(1 / shared)
        covariance = np.linalg.inv(tap_precision)
        tap_weights = covariance @ (pull @ flat)
        own_weights = own.ravel() * (pull - through @ tap_weights)
        weights = (own_weights + flat @ tap_weights).reshape(groups.shape)
        cost = np.linalg.slogdet(inflation)[1].sum()
        cost += np.linalg.slogdet(tap_precision)[1] + np.log(shared).sum()
        left = np.einsum("bii->bi", precision).ravel() - np.sum(through @ covariance * through, 1)
        own = _variances(own_weights, own.ravel() * left, groups.ravel()).reshape(groups.shape)
        shared = _variances(tap_weights, 1 - np.diag(covariance) / shared, tap_groups)
    return weights, float(np.sum(weights * moments) - cost) / 2


def _variances(weights: Floats, determined: Floats, groups: Ints) -> Floats:
    """Each group's power, over the number of its weights that the data have determined."""
    counts = np.maximum(np.bincount(groups, determined), 1e-9)
    return np.asarray((np.bincount(groups, weights**2) / counts)[groups] + 1e-30)

"""Each line's complex pattern over the scalp, and the log-probabilities that its strength gives.

The spatial filter is made anew for every frame from the pattern and the present noise (a minimum
variance beamformer). So the person's anatomy is learnt once, and the day's noise is not learnt.

All beacons share one rule, and each may depart from it at a cost. scikit-learn cannot tie
weights in this way, and untied ones overfit eight trials a beacon.
"""

from __future__ import annotations

import numpy as np

from calibration.validation import log_probabilities
from neuromouse.arrays import Floats, Ints
from neuromouse.methods.beacons.lines import HARMONICS, WINDOWS_S, Complex, Frame, loaded

_SOURCES = 2  # a response has more than one generator, and they are not in step
_POOLING = 0.3  # lines near in frequency have similar patterns, and steady each other's estimate
_POOLING_WIDTH = 0.4  # in natural logarithms of frequency
_BY_CHANCE = 1.4  # the best direction in a calibration's worth of pure noise looks this strong
_FAINTEST = 0.02
_LOUDNESS_SHARE = 0.2

_SHARED_COST, _OWN_GAIN_COST, _CROSS_COST, _OWN_BIAS_COST = 0.002, 0.02, 0.1, 0.02
_NEWTON_STEPS = 12


def fit_patterns(looking: Complex, noise: Complex, lines_hz: Floats) -> Complex:
    """(lines, channels, sources), from each line's covariance with and without its beacon.

    A pattern's length is the response's amplitude in a window of one second.
    """
    noise = loaded(noise)
    power = np.trace(noise, axis1=1, axis2=2).real[:, None, None]
    apart = np.log(lines_hz[:, None] / lines_hz) / _POOLING_WIDTH
    kinship = _POOLING * np.exp(-(apart**2) / 2) * (1 - np.eye(len(lines_hz)))
    borrowed = power * np.einsum("lm,muv->luv", kinship, (looking - noise) / power)
    return _strongest(looking, looking + borrowed, noise, _BY_CHANCE)


def blend_patterns(patterns: Complex, looking: Complex, noise: Complex, share: Floats) -> Complex:
    """Move each line's pattern its `share` of the way towards newly seen covariances."""
    weight = share[:, None, None]
    blend = (1 - weight) * (patterns @ _adjoint(patterns) + noise) + weight * looking
    return _strongest(blend, blend, noise, 1.0)


def signal_to_noise(patterns: Complex, precision: Complex) -> Floats:
    """(beacons,): the response that each is expected to give in one second."""
    by_source = (patterns.conj() * (precision @ patterns)).real
    return np.asarray(by_source.reshape(len(patterns) // HARMONICS, -1).sum(axis=1))


def strengths(frame: Frame, patterns: Complex) -> Floats:
    """(..., beacons, windows): log power at each beacon's lines, in units of the noise."""
    filters = frame.precision @ patterns
    expected = np.maximum((patterns.conj() * filters).real.sum(axis=-2), 1e-12)[..., None, :, :]
    output = np.einsum("...wlu,...lus->...wls", frame.lines, filters.conj())
    # Loudness is a noisy estimate, so it counts for little until it is clearly a burst.
    loudness = (frame.loudness + frame.loudness.mean(axis=-1, keepdims=True)) / 2
    floor = np.maximum(1 + _LOUDNESS_SHARE * (loudness - 1), loudness / 2)
    power = np.abs(output) ** 2 / expected / floor[..., None]
    in_window = expected * np.array(WINDOWS_S)[:, None, None]
    weight = in_window / (1 + in_window)
    by_beacon = (*weight.shape[:-2], len(patterns) // HARMONICS, -1)
    mean = (power * weight).reshape(by_beacon).sum(axis=-1) / weight.reshape(by_beacon).sum(axis=-1)
    return np.asarray(np.log1p(mean).swapaxes(-1, -2))


def _strongest(measured: Complex, guide: Complex, noise: Complex, by_chance: float) -> Complex:
    colour = np.linalg.cholesky(noise)
    whiten = np.linalg.inv(colour)
    directions = np.linalg.eigh(whiten @ guide @ _adjoint(whiten))[1][:, :, ::-1][:, :, :_SOURCES]
    power = (directions.conj() * (whiten @ measured @ _adjoint(whiten) @ directions)).real.sum(1)
    amplitude = np.sqrt(np.maximum(power - by_chance, _FAINTEST))
    return np.asarray(colour @ directions * amplitude[:, None, :])


def _adjoint(matrices: Complex) -> Complex:
    return matrices.conj().swapaxes(-1, -2)


def read_out(strengths: Floats, readout: Floats) -> Floats:
    """(..., 1 + beacons) log-probabilities, rest first, from (..., beacons, windows)."""
    flat = strengths.reshape(*strengths.shape[:-2], -1)
    return log_probabilities(flat @ readout[:-1] + readout[-1])


def fit_readout(strengths: Floats, classes: Ints, windows: tuple[int, ...]) -> Floats:
    """(beacons x windows + 1, 1 + beacons), using only the given windows. Classes weigh alike."""
    count, beacons, window_count = strengths.shape
    basis, costs = _basis(beacons, window_count, windows)
    inputs = np.hstack([strengths.reshape(count, -1), np.ones((count, 1))])
    design = np.tensordot(inputs, basis, axes=1)
    weights = 1 / np.bincount(classes)[classes] / (beacons + 1)
    wanted = weights @ design[np.arange(count), classes]
    flat = design.reshape(-1, len(costs))
    values = np.zeros(len(costs))
    for _ in range(_NEWTON_STEPS):
        p = np.exp(log_probabilities(design @ values))
        mean = np.einsum("nk,nkp->np", p, design)
        gradient = weights @ mean - wanted + costs * values
        curvature = (flat.T * (p * weights[:, None]).ravel()) @ flat - (mean.T * weights) @ mean
        step = np.linalg.solve(curvature + np.diag(costs), gradient)
        values -= step
        if np.abs(step).max() < 1e-3:
            break
    return np.asarray(basis @ values)


def _basis(beacons: int, window_count: int, windows: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The readout that each free value stands for, and the cost of its square."""
    same, every_window = np.eye(beacons), np.eye(window_count)
    used = every_window[list(windows)].mean(axis=0)
    no_gain, no_bias = np.zeros((beacons, window_count, beacons)), np.zeros(beacons)
    terms = [(no_gain, np.ones(beacons), 1e-6)]
    terms += [(same[:, None] * every_window[w][:, None], no_bias, _SHARED_COST) for w in windows]
    for scored in range(beacons):
        terms.append((no_gain, same[scored], _OWN_BIAS_COST))
        for measured in range(beacons):
            gain = np.einsum("b,w,k->bwk", same[measured], used, same[scored])
            terms.append((gain, no_bias, _OWN_GAIN_COST if measured == scored else _CROSS_COST))
    readouts = [np.vstack([gain.reshape(-1, beacons), bias]) for gain, bias, _ in terms]
    with_rest = np.pad(np.stack(readouts, axis=-1), ((0, 0), (1, 0), (0, 0)))
    return with_rest, np.array([cost for _, _, cost in terms])

"""Each line's complex pattern over the scalp, and how strongly a frame shows it.

The spatial filter is made anew for every frame from the pattern and the present noise (a minimum
variance beamformer). So the person's anatomy is learnt once, and the day's noise is not learnt.
"""

from __future__ import annotations

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoders.beacons.lines import HARMONICS, WINDOWS_S, Complex, Frame, loaded

_SOURCES = 2  # a response has more than one generator, and they are not in step
_POOLING = 0.3  # lines near in frequency have similar patterns, and steady each other's estimate
_POOLING_WIDTH = 0.4  # in natural logarithms of frequency
_BY_CHANCE = 1.4  # the best direction in a calibration's worth of pure noise looks this strong
_FAINTEST = 0.02
_LOUDNESS_SHARE = 0.2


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

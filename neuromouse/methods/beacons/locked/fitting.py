"""Fits the responses' weights by generalised least squares, from sums that can grow in use."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from neuromouse.arrays import Arrays, Floats
from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.bursts import tame
from neuromouse.methods.beacons.locked.edges import Edges
from neuromouse.methods.beacons.locked.lines import Lines
from neuromouse.methods.beacons.locked.noise import ORDER, level_of, whitener, with_past
from neuromouse.methods.beacons.locked.responses import RATE_HZ, Responses
from neuromouse.methods.beacons.locked.shrinking import shrink

_RIDGE = 1e-3
_COMPONENTS = 4  # on the public recordings two gave 6% less evidence, and all eight no more
_FRAME_RATES_HZ = (60.0, 75.0, 120.0, 144.0)
_WORTH_BEATS = 10.0  # nats: noise alone gains a few from the variances that are fitted to it
_HOP_SAMPLES = round(0.125 * RATE_HZ)
_BURST_SAMPLES = round(0.25 * RATE_HZ)
_QUIETEST = 0.8


class Look(NamedTuple):
    """A stretch of cleaned EEG during which one known beacon was watched, or none: -1."""

    beacon: int
    times_s: Floats
    samples: Floats
    """(samples, electrodes)."""
    frame_phase: int = 0
    """A calibration's trials are taken to start on a frame. If not, no beats are found."""

    def waveforms(self, responses: Responses) -> Floats:
        waveforms = responses.waveforms(self.beacon, self.times_s, self.frame_phase)
        return waveforms * (self.beacon >= 0)

    def residual(self, responses: Responses, weights: Floats) -> Floats:
        own = weights[responses.block_of(self.beacon)]
        return np.asarray(self.samples - self.waveforms(responses) @ own)


@lru_cache(maxsize=len(_FRAME_RATES_HZ) + 2)
def responses_to(stimuli: tuple[Stimulus, ...], frame_hz: float) -> Responses:
    """Shared, since each takes a while to lay out."""
    return Edges(stimuli) if stimuli[0].frames else Lines(stimuli, frame_hz)


def fit(looks: Sequence[Look], stimuli: tuple[Stimulus, ...]) -> Arrays:
    """`gram` and `moments` are the sums, and `colour` is the filter that they were taken through.

    `noise` is the covariance of rows `with_past`, and `level` the usual `level_of` a block.
    `frame_hz` is the frame rate whose beats explain most, or 0.
    """
    looks, kept = _tamed(looks)
    trusts = kept
    everywhere = np.ones(looks[0].samples.shape[1], dtype=bool)
    colour = np.eye(ORDER + 1)[-1]
    responses = responses_to(stimuli, 0.0)
    for _ in range(2):  # the first round finds the noise, and the second allows for it
        fitted = sums(looks, responses, colour, trusts) | {"colour": colour}
        weights = _solve(fitted["gram"], fitted["moments"])
        residuals = [with_past(look.residual(responses, weights)) for look in looks]
        rows = np.vstack([r * trust[:, None] for r, trust in zip(residuals, trusts, strict=True)])
        noise = rows.T @ rows / len(rows)
        whitening = whitener(noise, everywhere)
        trusts = [own * trust_in(r @ whitening) for own, r in zip(kept, residuals, strict=True)]
        blocks = noise.reshape(ORDER + 1, len(everywhere), ORDER + 1, -1)
        in_time = np.einsum("iujv,uv->ij", blocks, np.linalg.pinv(blocks[-1, :, -1]))
        colour = whitener(in_time, np.array([True]))[:, 0]
    whitened = np.vstack([with_past(look.samples) for look in looks]) @ whitening
    hops = np.array_split(whitened, max(len(whitened) // _HOP_SAMPLES, 1))
    level = np.exp(np.mean([np.log(level_of(hop)) for hop in hops]))
    fitted |= {"noise": noise, "level": np.array(level), "frame_hz": np.array(0.0)}
    if stimuli[0].frames:
        return fitted

    def with_beats(frame_hz: float) -> tuple[float, Arrays]:
        responses = responses_to(stimuli, frame_hz)
        own = fitted | sums(looks, responses, fitted["colour"], trusts)
        evidence = _regress(own, responses, _COMPONENTS // 2)[1] - _WORTH_BEATS * bool(frame_hz)
        return evidence, own | {"frame_hz": np.array(frame_hz)}

    return max(map(with_beats, (0.0, *_FRAME_RATES_HZ)), key=lambda pair: pair[0])[1]


def _tamed(looks: Sequence[Look]) -> tuple[list[Look], list[Floats]]:
    """With their bursts turned down, and how much of each row `with_past` that leaves."""
    found = tame([look.samples for look in looks], RATE_HZ)
    tamed = [look._replace(samples=own) for look, (own, _) in zip(looks, found, strict=True)]
    return tamed, [kept[ORDER:] for _, kept in found]


def sums(
    looks: Sequence[Look], responses: Responses, colour: Floats, trusts: Sequence[Floats]
) -> Arrays:
    blocks, size = responses.prior.groups.shape
    gram = np.zeros((blocks, size, size))
    moments = np.zeros((blocks, size, looks[0].samples.shape[1]))
    for look, trust in zip(looks, trusts, strict=True):
        both = np.hstack([look.waveforms(responses), look.samples])
        both = sliding_window_view(both, ORDER + 1, axis=0) @ colour * trust[:, None]
        products, block = both[:, :size].T @ both, responses.block_of(look.beacon)
        gram[block] += products[:, :size]
        moments[block] += products[:, size:]
    return {"gram": gram, "moments": moments}


def trust_in(whitened: Floats) -> Floats:
    """A weight for each sample, so that a burst of noise counts no more than a quiet moment."""
    from scipy.ndimage import uniform_filter1d

    power = uniform_filter1d(np.mean(whitened**2, axis=1), _BURST_SAMPLES)
    return np.asarray(1 / np.sqrt(np.maximum(power, _QUIETEST)))


def response_weights(fitted: Arrays, responses: Responses) -> Floats:
    """(blocks, size, electrodes), each shrunk as far as it may be noise."""
    return _regress(fitted, responses, _COMPONENTS)[0]


def _regress(fitted: Arrays, responses: Responses, most: int) -> tuple[Floats, float]:
    """The strongest spatial components, whose noises are independent, one at a time."""
    gram, count = fitted["gram"], fitted["moments"].shape[2]
    blocks = fitted["noise"].reshape(ORDER + 1, count, ORDER + 1, count)
    spatial = np.einsum("i,iujv,j->uv", fitted["colour"], blocks, fitted["colour"])
    root = np.linalg.cholesky(spatial + (1e-6 * np.trace(spatial) + 1e-30) * np.eye(count))
    white = fitted["moments"] @ np.linalg.inv(root).T
    components = np.linalg.eigh(np.sum(white.mT @ _solve(gram, white), axis=0))[1][:, -most:]
    fits = [shrink(gram, white @ component, responses.prior) for component in components.T]
    weights, evidences = zip(*fits, strict=True)
    return np.stack(weights, axis=2) @ (root @ components).T, sum(evidences)


def _solve(gram: Floats, moments: Floats) -> Floats:
    ridge = _RIDGE * np.einsum("bii->bi", gram).mean() + 1e-30
    return np.linalg.solve(gram + ridge * np.eye(gram.shape[1]), moments)

"""Follows the shift of a decoder's features since its calibration, without labels.

Subtracting the recent mean would turn an hour of rest, or a held command, into the middle of all
labels. So the shift is inferred together with what the person is doing. Every shift of the scores
on a grid has a probability, with a hidden Markov model of someone who mostly keeps to one label for
minutes, or else answers what is asked. Several labels in turn fix the shift. One alone leaves it
where it was, or at the start of a day draws it towards rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats

# The figures were set on later days of real EEG. Distances are in the noise that the scores imply.
_DAY_SPREAD, _DAY_SHARE = 0.6, 0.2  # of a day's shift: it grows with the labels' distance
_WANDER_PER_S = 0.015
# How far apart the labels lie today, and how widely readings scatter: one of three.
_SCALES, _NOISES = np.array([(0.7, 0.55), (0.85, 0.85), (1.0, 1.3)]).T
_TAIL_FREEDOM = 20.0
_ANSWER_S, _HOLDING_SHARE = 4.0, 0.2

_NODES = {1: 41, 2: 17, 3: 9, 4: 5}  # along each axis, by the number of axes
_GRID_SPREADS, _FAINTEST_AXIS = 2.5, 0.02
_KNOWN_SPREAD = 0.3  # of a day's: what is left to find once the grid has been moved
_STEP_S, _MEMORY_S = 0.5, 30.0


class _Prior(NamedTuple):
    mode_s: float
    answering_share: float
    lapse_share: float
    """Of other labels within a mode."""
    jump_s: float
    """How seldom the shift changes at once, as when the cap slips."""
    evidence_share: float


# Offers tell answering from rest by their turns, so little need be risked on the readings' shape.
_WITH_OFFERS = _Prior(60.0, 0.1, 0.0, 30_000.0, 0.5)
_WITHOUT_OFFERS = _Prior(300.0, 0.5, 0.15, 3000.0, 1.0)


class Baseline:
    def __init__(
        self, means: Floats, judge: Callable[[Floats], Floats], evidence_s: float, offset: Floats
    ) -> None:
        """`means` has each label's typical features, and `judge` gives their log-likelihoods."""
        self._judge, self._evidence_s = judge, evidence_s
        self._mean: Floats = means.mean(axis=0) + offset
        self._seen_s = self._due_s = 0.0
        self.offset = self._anchor = self._mean_offset = offset
        """To be subtracted from the features. The anchor is that at the middle of the grid."""
        self.asked: Floats | None = None
        """How likely each label is for someone who answers. Without it, all are alike."""
        self._lay_grid(means, 1.0, np.ones((len(means) + 1, len(means))))

    def use(self, means: Floats, left_over: Floats | None = None) -> None:
        """The weights have changed. Labelled trials may have shown a shift that was `left_over`.

        It was measured after whichever offset stood at the time, so it adds to their mean.
        """
        if left_over is not None:
            self.offset = self._mean_offset + left_over
        self._anchor = self.offset
        self._lay_grid(means, _KNOWN_SPREAD, self._p.sum(axis=(2, 3)) + 1e-12)

    def follow(self, features: Floats, elapsed_s: float) -> None:
        """Take in one reading's features as they came."""
        self._due_s += elapsed_s
        if self._due_s < _STEP_S - elapsed_s / 2:
            return
        elapsed_s, self._due_s = self._due_s, 0.0
        if not self._seen_s:  # only now is it known whether there are offers
            doing = self._first[:, None] * self._mixes
            self._p *= (doing / self._p.sum(axis=(2, 3)))[..., None, None]
        self._seen_s += elapsed_s
        self._mean = self._mean + elapsed_s / min(self._seen_s, _MEMORY_S) * (features - self._mean)
        change = elapsed_s / self._seen_s * (self.offset - self._mean_offset)
        self._mean_offset = self._mean_offset + change
        self._pass(elapsed_s)
        shift = self._observe(self._place_of(features), elapsed_s)
        # Whatever else has changed in the mean is drift too, though it moves no score.
        meant = (self._place_of(self._mean) - shift) @ self._lifting
        self.offset = self._mean - self._means.mean(axis=0) - meant
        if np.any(np.abs(shift) > (_GRID_SPREADS - 1) * self._spreads):
            self.use(self._means)

    def _lay_grid(self, means: Floats, spread: float, doing: Floats) -> None:
        """Log-likelihoods say by themselves how far apart the labels lie, in units of the noise."""
        typical = np.array([self._judge(mean) for mean in means])
        typical -= typical.mean(axis=1, keepdims=True)
        self._means, self._origin = means, typical.mean(axis=0)
        products = typical - self._origin
        values, axes = np.linalg.eigh((products + products.T) / 2)
        kept = np.flatnonzero(values > _FAINTEST_AXIS)[-max(_NODES) :]
        self._projection = axes[:, kept] / np.sqrt(values[kept])
        places = products @ self._projection
        self._lifting = np.linalg.pinv(places) @ (means - means.mean(axis=0))
        self._spreads = _DAY_SPREAD + _DAY_SHARE * np.ptp(places, axis=0)
        self._shape = (_NODES.get(len(kept), 1),) * len(kept)
        nodes = np.indices(self._shape).reshape(len(kept), math.prod(self._shape)).T
        nodes = _GRID_SPREADS * (2 * nodes / max(nodes.max(initial=0), 1) - 1)
        self._shifts = self._spreads * nodes
        self._centres = places[:, None, None] * _SCALES[:, None, None] + self._shifts
        self._anywhere, known = (np.exp(-((nodes / s) ** 2).sum(axis=1) / 2) for s in (1, spread))
        self._anywhere /= self._anywhere.sum()
        self._p: Floats = doing[..., None, None] * np.tile(known / known.sum(), (len(_SCALES), 1))
        """(modes, labels, scales, shifts)."""

    def _place_of(self, features: Floats) -> Floats:
        return np.asarray((self._judge(features - self._anchor) - self._origin) @ self._projection)

    @property
    def _prior(self) -> _Prior:
        return _WITHOUT_OFFERS if self.asked is None else _WITH_OFFERS

    @property
    def _first(self) -> Floats:
        """Each mode's share of new beginnings: one for keeping to each label, then answering."""
        holds, answering = len(self._means) - 1, self._prior.answering_share
        keeping = np.append(1 - _HOLDING_SHARE, np.full(holds, _HOLDING_SHARE / holds))
        return np.append((1 - answering) * keeping, answering)

    @property
    def _is_open(self) -> bool:
        """Several answers may be right. A wandering mind then fits as well as one that answers."""
        return self.asked is not None and self.asked.max() < 1

    @property
    def _mixes(self) -> Floats:
        """(modes, labels)."""
        count, lapses = len(self._means), self._prior.lapse_share
        asked = np.full(count, 1 / count) if self.asked is None else self.asked
        return np.asarray((1 - lapses) * np.vstack([np.eye(count), asked]) + lapses / count)

    def _pass(self, elapsed_s: float) -> None:
        """What may have changed since the last reading: the mode, the label and the shift."""
        p, ends = self._p, 0.0 if self._is_open else elapsed_s / self._prior.mode_s
        mixes = self._mixes[..., None, None]
        p = (1 - ends) * p + ends * self._first[:, None, None, None] * mixes * p.sum(axis=(0, 1))
        afresh = mixes * p.sum(axis=1, keepdims=True)
        p += -math.expm1(-elapsed_s / _ANSWER_S) * (afresh - p)
        grid = p.reshape(-1, *self._shape)
        for axis, (spread, count) in enumerate(zip(self._spreads, self._shape, strict=True), 1):
            step, along = 2 * _GRID_SPREADS * spread / (count - 1), np.moveaxis(grid, axis, 0)
            flow = _WANDER_PER_S**2 * elapsed_s / step**2 / 2 * np.diff(along, axis=0)
            along[:-1] += flow
            along[1:] -= flow
        jumps = elapsed_s / self._prior.jump_s * p.sum(axis=(2, 3), keepdims=True) / len(_SCALES)
        self._p = p if self._is_open else p + jumps * self._anywhere

    def _observe(self, place: Floats, elapsed_s: float) -> Floats:
        """The expected shift, after one more reading."""
        noises = _NOISES[:, None]
        distances = ((self._centres - place) ** 2).sum(axis=-1) / noises**2
        surprise = (_TAIL_FREEDOM + len(place)) / 2 * np.log1p(distances / _TAIL_FREEDOM)
        surprise += len(place) * np.log(noises)
        worth = self._prior.evidence_share * min(elapsed_s / self._evidence_s, 1.0)
        likelihood = np.exp(-worth * surprise)
        if self._is_open:  # it shows the shift if they are answering, but not whether they are
            self._p[-1] *= likelihood * (self._p[-1].sum() / (self._p[-1] * likelihood).sum())
        else:
            self._p *= likelihood
        self._p /= self._p.sum()
        return np.asarray(self._p.sum(axis=(0, 1, 2)) @ self._shifts)

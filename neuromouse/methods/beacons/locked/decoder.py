"""Runs a time-locked model: each block's likelihood under every beacon and lag, against none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Bools, Floats, Ints
from neuromouse.decoding.decoder import Model, Reading
from neuromouse.decoding.guarded import Sturdy
from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.bursts import BurstTamer
from neuromouse.methods.beacons.locked.belief import LAGS_S, Belief
from neuromouse.methods.beacons.locked.fitting import (
    Look,
    response_weights,
    responses_to,
    sums,
    trust_in,
)
from neuromouse.methods.beacons.locked.matching import products
from neuromouse.methods.beacons.locked.noise import ORDER, Cleaner, level_of, whitener, with_past
from neuromouse.methods.beacons.locked.responses import FINE, RATE_HZ

_NOISE_MEMORY_S, _CALIBRATION_WORTH_S = 60.0, 5.0
_REWHITEN_S = 0.5
_LOUDEST = 2.0  # in the noise model a louder block counts as this loud, or a cough would deafen it
_QUIETEST = 0.8
_LEVEL_MEMORY_S = 10.0
_AMPLITUDE = 0.95  # of the fitted response, which waxes and wanes: too small a one costs less
_ENOUGH_SIGNAL = 0.3  # of the response. With less left it would stay awake yet hardly ever click
_MOST_LEARNT_S = 900.0
_SURE, _AT_REST = 0.9, 0.3
_FIRST_SPREAD, _OWN_SPREAD = 1.3, 0.4
_STRETCH_S, _SPREAD_MEMORY_S = 0.4, 30.0


class LockedDecoder(Sturdy):
    window_s = Sturdy.hop_s

    def __init__(self, model: Model, rate_hz: float, stimuli: Sequence[Stimulus]) -> None:
        super().__init__(model, rate_hz)
        self._responses = responses_to(tuple(stimuli), float(model.weights["frame_hz"]))
        self._cleaner, self._mixtures = Cleaner(rate_hz), self._responses.mixtures
        self._tamer = BurstTamer(RATE_HZ)
        self._fitted = dict(model.weights)
        self._tables = self._responses.tables(response_weights(self._fitted, self._responses))
        self._usable: Bools = np.ones(len(model.channels), dtype=bool)
        self._noise = model.weights["noise"].copy()
        self._whole = self._calibrated = self._whitening = whitener(self._noise, self._usable)
        self._noise_worth_s = _CALIBRATION_WORTH_S
        self._level, self._level_worth_s = 1.0, 0.0
        """The amplifier's gain today, in power, over its gain at calibration."""
        self._spread = np.full(len(stimuli), _FIRST_SPREAD)
        """Each beacon's matches with noise vary this many times as much as they should."""
        self._seen, self._spread_worth_s = self._spread.copy(), _CALIBRATION_WORTH_S
        self._recent: Floats = np.zeros((2, len(stimuli), len(self._mixtures)))
        self._start_s = self._since_whitened_s = 0.0
        self._past: Floats = np.zeros((0, len(self._usable)))
        self._belief = Belief(len(stimuli), len(self._mixtures))

    @property
    def lag_s(self) -> float:
        return float(LAGS_S[self._belief.lag])

    def set_time(self, t: float) -> None:
        self._start_s = t

    def restart(self, is_on_time: bool = False) -> None:
        """After a gap the lag may be another, so it is found again."""
        self._cleaner.restart()
        self._past = self._past[:0]
        self.forget_the_look(is_on_time)

    def forget_the_look(self, is_on_time: bool) -> None:
        """The filters stay settled, but nothing that they have passed counts as evidence."""
        if is_on_time:
            self._belief.take_as_on_time()
        else:
            self._belief.lose_lag()

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading | None:
        elapsed_s = block_uv.shape[1] / self.rate_hz
        cleaned, times_s = self._cleaner.push(block_uv, self._start_s)
        self._start_s += elapsed_s
        samples = np.vstack([self._past, cleaned])
        self._past = samples[-ORDER:]
        taming = self._tamer.push(cleaned * self._usable, trusted=trusted)
        if len(samples) <= ORDER or not len(cleaned):
            return None
        first_s = times_s[-1] - (len(samples) - 1) / RATE_HZ
        templates = self._templates(first_s - LAGS_S[-1], FINE * (len(samples) - 1) + len(LAGS_S))
        samples = samples * self._usable
        if taming is not None:  # whatever it does to the EEG, it does to the response
            samples, templates = samples @ taming, templates @ taming.astype(templates.dtype)
        if trusted:
            self._follow_level(samples, elapsed_s)
        samples = samples / np.sqrt(self._level)
        match, energy = (
            part[..., ::-1] for part in self._match(samples, templates, self._whitening)
        )
        ratios = (match - energy / 2) / self._spread[:, None, None]
        log_likelihood = self._belief.update(ratios, elapsed_s)
        features = None
        if trusted:
            self._follow_spread(match, energy, elapsed_s)
            self._follow_noise(samples, templates, elapsed_s)
            if not self._belief.is_lag_lost:
                features = np.append([first_s - self.lag_s, *self._belief.frame_phases], samples)
        return Reading(self._belief.labels, log_likelihood, features=features)

    def do_without(self, channels: frozenset[str]) -> bool:
        usable = np.array([name not in channels for name in self.model.channels])
        if not usable.any():
            return False
        self._usable = usable
        self._tamer.forget()
        self._whitening = whitener(self._noise, usable)
        self._calibrated = whitener(self.model.weights["noise"], usable)
        rows = with_past(self._templates(0.0, round(FINE * RATE_HZ)), FINE)
        whole = whitener(self._noise, np.ones(len(usable), dtype=bool))
        left = np.sum((rows @ self._whitening) ** 2) / np.sum((rows @ whole) ** 2)
        return bool(2 * usable.sum() >= len(usable) and left >= _ENOUGH_SIGNAL)

    def judge(self, features: Floats) -> Floats | None:
        """By the calibration's noise, so that two sets of weights are judged alike."""
        first_s, phases, samples = self._unpack(features)
        if not samples.any(axis=0).all():
            return None
        templates = self._templates(first_s, FINE * (len(samples) - 1) + 1)
        match, energy = self._match(samples, templates, self._whole)
        ratios = (match - energy / 2)[np.arange(len(phases)), phases, 0]
        return np.append(0.0, ratios / _FIRST_SPREAD)

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        looks = []
        for packed, label in zip(features, labels, strict=True):
            first_s, phases, samples = self._unpack(packed)
            times_s = first_s + np.arange(len(samples)) / RATE_HZ
            beacon = self.model.labels.index(label) - 1
            if samples.any(axis=0).all():  # a missing electrode must not be learnt as silent
                looks.append(Look(beacon, times_s, samples, phases[beacon]))
        if not looks:
            return False
        fitted = self._fitted
        trusts = [trust_in(with_past(look.samples) @ self._whitening) for look in looks]
        kept = 1 - sum(map(len, trusts)) / RATE_HZ / _MOST_LEARNT_S
        for name, added in sums(looks, self._responses, fitted["colour"], trusts).items():
            fitted[name] = kept * fitted[name] + added
        self._tables = self._responses.tables(response_weights(fitted, self._responses))
        return True

    def snapshot(self) -> Model:
        return replace(self.model, weights=dict(self._fitted))

    def _unpack(self, features: Floats) -> tuple[float, Ints, Floats]:
        """The first sample's time, each beacon's likeliest frame phase, and the samples."""
        first = len(self.model.labels)
        samples = features[first:].reshape(-1, len(self._usable))
        return features[0], features[1:first].astype(int), samples

    def _templates(self, first_s: float, count: int) -> Floats:
        return self._responses.templates(self._tables, first_s, count)

    def _match(
        self, samples: Floats, templates: Floats, whitening: Floats
    ) -> tuple[Floats, Floats]:
        """The products with the samples and with themselves: (beacons, frame phases, shifts)."""
        heard = with_past(samples) @ whitening
        match, energy = products(heard, templates, _AMPLITUDE * whitening, self._mixtures)
        loudness = max(float(np.mean(heard**2)), _QUIETEST)
        return match / loudness, energy / loudness

    def _follow_spread(self, match: Floats, energy: Floats, elapsed_s: float) -> None:
        """Noise that the model has not whitened, alpha above all, matches a beacon too often.

        It is as likely to match the beacon's opposite, which nobody looks at, and that is counted.
        """
        lag = self._belief.lag
        kept = np.exp(-elapsed_s / _STRETCH_S)
        self._recent = self._recent * [[[kept]], [[kept**2]]] + [match[..., lag], energy[..., lag]]
        if self._belief.labels[0] > _AT_REST:
            opposed = 2 * np.minimum(self._recent[0], 0) ** 2 / (self._recent[1] + 1e-12)
            opposed = opposed.mean(axis=1)
            self._spread_worth_s = min(self._spread_worth_s + elapsed_s, _SPREAD_MEMORY_S)
            seen = _OWN_SPREAD * opposed + (1 - _OWN_SPREAD) * opposed.mean()
            self._seen += min(elapsed_s / self._spread_worth_s, 1.0) * (seen - self._seen)
            self._spread = np.maximum(self._seen, 1.0)

    def _follow_level(self, samples: Floats, elapsed_s: float) -> None:
        self._level_worth_s = min(self._level_worth_s + elapsed_s, _LEVEL_MEMORY_S)
        now = level_of(with_past(samples) @ self._calibrated) / float(self.model.weights["level"])
        self._level *= (now / self._level) ** min(elapsed_s / self._level_worth_s, 1.0)

    def _follow_noise(self, samples: Floats, templates: Floats, elapsed_s: float) -> None:
        label, phase, lag = self._belief.likeliest
        if label and self._belief.labels[label] > _SURE:
            parts = templates[label - 1, :, len(LAGS_S) - 1 - lag :: FINE][:, : len(samples)]
            samples = samples - np.tensordot(self._mixtures[phase], parts, 1)
        rows = with_past(samples)
        loudness = max(np.mean((rows @ self._whitening) ** 2) / _LOUDEST, 1.0)
        self._noise_worth_s = min(self._noise_worth_s + elapsed_s, _NOISE_MEMORY_S)
        # A missing electrode keeps its own noise. Its ties to the others must fade with the rest,
        # or the whole would no longer be a covariance.
        missing = np.tile(~self._usable, ORDER + 1)
        change = (rows.T @ rows / len(rows) / loudness - self._noise) * ~np.outer(missing, missing)
        self._noise += min(elapsed_s / self._noise_worth_s, 1.0) * change
        self._since_whitened_s += elapsed_s
        if self._since_whitened_s >= _REWHITEN_S:
            self._since_whitened_s, self._whitening = 0.0, whitener(self._noise, self._usable)

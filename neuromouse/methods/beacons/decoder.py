"""Runs a fitted beacon model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Model, Reading
from neuromouse.decoding.guarded import Sturdy
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.fitting import line_moments, stack
from neuromouse.methods.beacons.labels import frequency_hz
from neuromouse.methods.beacons.lines import (
    HARMONICS,
    HIGHEST_SHARE,
    WINDOWS_S,
    Frame,
    LineMeter,
    line_frequencies_hz,
    loaded,
    measurable,
)
from neuromouse.methods.beacons.patterns import blend_patterns, read_out, signal_to_noise, strengths

_ENOUGH_SIGNAL = 0.45  # of the response. With less left it would stay awake yet hardly ever click
_PATTERN_WORTH_S = 90.0


class BeaconDecoder(Sturdy):
    def __init__(self, model: Model, rate_hz: float) -> None:
        super().__init__(model, rate_hz)
        beacons_hz = [frequency_hz(label) for label in model.labels[1:]]
        require_rate(beacons_hz, rate_hz)
        weights = model.weights
        self._measurable = measurable(line_frequencies_hz(beacons_hz), rate_hz)[:, None, None]
        self._patterns = weights["patterns"] * self._measurable
        self._readout = weights["window_readouts"][int(weights["window"])]
        self.window_s = WINDOWS_S[int(weights["window"])]
        self._meter = LineMeter(beacons_hz, rate_hz, len(model.channels), weights["noise"])

    def push(self, block_uv: Floats, *, trusted: bool = True) -> Reading:
        frame = self._meter.push(block_uv, trusted=trusted)
        found = strengths(frame, self._patterns)
        features = np.concatenate([part.ravel().view(float) for part in frame])
        return Reading(
            p=np.exp(read_out(found, self.model.weights["belief_readout"])),
            log_likelihood=read_out(found, self._readout),
            features=features if trusted else None,
        )

    def restart(self) -> None:
        self._meter.restart()

    def do_without(self, channels: frozenset[str]) -> bool:
        working = np.array([name not in channels for name in self.model.channels])
        self._meter.use_only(working)
        if not working.any():
            return False
        noise = loaded(self.model.weights["noise"])
        whole = signal_to_noise(self._patterns, np.linalg.inv(noise))
        left = signal_to_noise(
            self._patterns[:, working], np.linalg.inv(noise[:, working][..., working])
        )
        return bool(2 * working.sum() >= len(working) and np.mean(left / whole) >= _ENOUGH_SIGNAL)

    def judge(self, features: Floats) -> Floats:
        return read_out(strengths(self._unpack(features), self._patterns), self._readout)

    def learn(self, features: Sequence[Floats], labels: Sequence[str]) -> bool:
        if not self._meter.working.all():  # a missing electrode must not be learnt as silent
            return False
        patterns = self._patterns.copy()
        for beacon, label in enumerate(self.model.labels[1:]):
            frames = [
                self._unpack(f) for f, of in zip(features, labels, strict=True) if of == label
            ]
            if not frames:
                continue
            own = slice(beacon * HARMONICS, (beacon + 1) * HARMONICS)
            lines, precision, loudness = stack(frames)
            looking, noise, weight = line_moments(
                Frame(lines[:, :, own], precision[:, own], loudness[:, :, own])
            )
            seen_s = len(frames) * self.hop_s
            share = np.full(HARMONICS, seen_s / (seen_s + _PATTERN_WORTH_S))
            total = weight[:, None, None]
            patterns[own] = blend_patterns(
                patterns[own], looking / total, loaded(noise / total), share
            )
        changed = not np.array_equal(patterns, self._patterns)
        self._patterns = patterns * self._measurable
        return changed

    def snapshot(self) -> Model:
        patterns = np.where(self._measurable, self._patterns, self.model.weights["patterns"])
        return replace(self.model, weights={**self.model.weights, "patterns": patterns})

    def _unpack(self, features: Floats) -> Frame:
        lines, channels = self._patterns.shape[:2]
        windows = len(WINDOWS_S)
        at_lines, precision, loudness = np.split(
            features, 2 * lines * channels * np.cumsum([windows, channels])
        )
        return Frame(
            at_lines.view(complex).reshape(windows, lines, channels),
            precision.view(complex).reshape(lines, channels, channels),
            loudness.reshape(windows, lines),
        )


def require_rate(beacons_hz: Sequence[float], rate_hz: float) -> None:
    fastest_hz = max(beacons_hz)
    if fastest_hz >= HIGHEST_SHARE * rate_hz:
        raise NeuroMouseError(
            f"A beacon at {fastest_hz:g} Hz cannot be measured at {rate_hz:g} samples a second: "
            f"use a source of over {fastest_hz / HIGHEST_SHARE:.0f}, or slower beacons."
        )

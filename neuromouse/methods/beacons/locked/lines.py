"""The response to a phased beacon: its harmonics, and their beats with the screen's frames.

Line (k, j) of a beacon of frequency f lies at k f - j F, where F is the frame rate. Moving the
frames by a share of one turns the line by j times that share, and changes nothing else.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from neuromouse.arrays import Floats, Ints
from neuromouse.decoding.kind import Stimulus
from neuromouse.methods.beacons.locked.responses import RATE_HZ, STEP_S, Responses
from neuromouse.methods.beacons.locked.shrinking import Prior

_Phasors = NDArray[np.complex128]

_HIGHEST_HZ = 0.48 * RATE_HZ
# On the public recordings, more of any of these gave under 1% more evidence.
_HARMONICS, _BEATING_HARMONICS, _FRAME_HARMONICS = 5, 19, 2
_BEAT_BAND_HZ = (5.0, 50.0)
_FRAME_PHASES = 8
_DELAYS_S = np.arange(0.0, 0.3, 1 / RATE_HZ)
_USUAL_DELAY_S, _DELAY_SPREAD_S = 0.13, 0.06  # of a visual evoked potential; neither matters much


class Lines(Responses):
    """Each beacon has a block: the weights of a cosine and a sine for each of its lines."""

    def __init__(self, stimuli: Sequence[Stimulus], frame_hz: float) -> None:
        """A frame rate of 0 leaves out the beats."""
        found = [_lines_of(stimulus.frequency_hz, frame_hz) for stimulus in stimuli]
        most = max(map(len, found))
        k, j = np.array([own + [(0, 0)] * (most - len(own)) for own in found]).transpose(2, 0, 1)
        beacons_hz, phases_deg = np.array([stimulus[:2] for stimulus in stimuli]).T[..., None]
        self._hz, self._at_start = (
            k * beacons_hz - j * frame_hz,
            (k > 0) * _turn(k * phases_deg / 360),
        )
        self._orders = j
        self._waves: _Phasors = np.zeros((len(stimuli), 0, most), dtype=complex)
        self._turns: _Phasors = np.ones((1, 1), dtype=complex)
        """(frame phases, j). The last has no beats, for a screen that is not the calibration's."""
        if frame_hz:
            orders = np.arange(_FRAME_HARMONICS + 1)
            turns = _turn(np.outer(np.arange(_FRAME_PHASES) / _FRAME_PHASES, orders))
            self._turns = np.vstack([turns, orders == 0])
        self.mixtures = np.delete(self._turns.view(float), 1, axis=1)
        self.prior = _prior(k, j, self._hz, frame_hz)

    def block_of(self, beacon: int) -> int:
        return beacon

    def waveforms(self, beacon: int, times_s: Floats, frame_phase: int = 0) -> Floats:
        at_start = self._at_start[beacon] * self._turns[frame_phase, self._orders[beacon]]
        return np.asarray((at_start * _turn(np.outer(times_s, self._hz[beacon]))).view(float))

    def tables(self, weights: Floats) -> Floats:
        """(beacons, size, parts, electrodes): the weights of cosines and sines that start at 0."""
        lines = (weights[:, ::2] - 1j * weights[:, 1::2]) * self._at_start[..., None]
        beats = [(j, unit) for j in range(1, self._turns.shape[1]) for unit in (1, 1j)]
        parts = [unit * lines * (self._orders == j)[..., None] for j, unit in [(0, 1), *beats]]
        return np.stack([_interleaved(part) for part in parts], axis=2, dtype=np.float32)

    def templates(self, tables: Floats, first_s: float, count: int) -> Floats:
        waves = self._waves
        if waves.shape[1] < count:
            turns = np.arange(count)[:, None] * STEP_S * self._hz[:, None]
            waves = self._waves = _turn(turns).astype(np.complex64)
        now = waves[:, :count] * _turn(first_s * self._hz[:, None]).astype(np.complex64)
        flat = now.view(np.float32) @ tables.reshape(*tables.shape[:2], -1)
        return np.asarray(flat.reshape(len(flat), count, *tables.shape[2:]).swapaxes(1, 2))


def _lines_of(beacon_hz: float, frame_hz: float) -> list[tuple[int, int]]:
    lines = [(k, 0) for k in range(1, _HARMONICS + 1) if k == 1 or k * beacon_hz < _HIGHEST_HZ]
    low_hz, high_hz = _BEAT_BAND_HZ
    return lines + [
        (k, j)
        for j in range(1, _FRAME_HARMONICS + 1)
        for k in range(1, _BEATING_HARMONICS + 1)
        if frame_hz and low_hz < abs(k * beacon_hz - j * frame_hz) < high_hz
    ]


def _prior(k: Ints, j: Ints, lines_hz: Floats, frame_hz: float) -> Prior:
    """All beacons share a response to the light's edges, which wait for the next frame.

    Odd harmonics hold the difference of the responses to rising and falling edges, and even ones
    their sum. Whatever this does not explain is left to each line's own weights.
    """
    light = (1 - _turn(-lines_hz / (frame_hz or RATE_HZ / 2))) / (1j * np.maximum(k, 1))
    likely = np.exp(-(((_DELAYS_S - _USUAL_DELAY_S) / _DELAY_SPREAD_S) ** 2) / 2)
    taps = light[..., None] * _turn(-lines_hz[..., None] * _DELAYS_S) * likely
    kernel = np.concatenate([taps * (k % 2 == parity)[..., None] for parity in (0, 1)], axis=2)
    groups = np.where(j > 0, _HARMONICS + 2 * j + k % 2, k)
    return Prior(groups.repeat(2, axis=1), _interleaved(kernel), np.repeat([0, 1], len(_DELAYS_S)))


def _interleaved(amplitudes: _Phasors) -> Floats:
    """From (beacons, lines, n) to the weights of each line's cosine and sine."""
    pairs = np.stack([amplitudes.real, -amplitudes.imag], axis=2)
    return pairs.reshape(len(pairs), -1, pairs.shape[-1])


def _turn(turns: Floats) -> _Phasors:
    return np.asarray(np.exp(2j * np.pi * turns))

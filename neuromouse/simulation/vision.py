"""The simulated brain's response to time-locked beacons.

It is not the decoder's model. The light is compressed, its changes fatigue the cells that report
them, three areas answer with their own delays, and an echo at the alpha frequency outlasts the
decoder's window. The latency wanders, and the response fades while a beacon is stared at.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.kind import Stimulus
from neuromouse.methods.registry import stimulus_of
from neuromouse.simulation.head import Head
from neuromouse.simulation.signals import Easing

_POINTS_PER_S = 2000
_COMPRESSION = 0.6  # the exponent from light to drive
_RECOVERY_S, _HALVING_PER_S = 0.04, 25.0  # recent change at this rate halves the next response
# (latency in s, width in s, size): a flash's N75, P100 and N135, and a weaker answer to darkening
_ON_WAVES = ((0.072, 0.009, -0.6), (0.100, 0.012, 1.0), (0.138, 0.018, -0.45))
_OFF_WAVES = ((0.090, 0.012, -0.25), (0.122, 0.016, 0.2))
_ECHO, _ECHO_AT_S, _ECHO_WIDTH_S = 0.06, 0.3, 0.12
_AREA_DELAY_S = 0.012  # for each radian of the head's `visual_phases`
_WANDER_S = 0.002
_RMS_UV = 2.2  # at skill 1: about as easy to decode as the better public recordings
_ARRIVAL_S, _FADING_S, _FADES_BY = 0.12, 2.5, 0.25


def locked_stimulus(label: str) -> Stimulus | None:
    """None for any label that does not say where in its cycle the light is."""
    return stimulus_of(label) if label.count("/") == 2 else None


class Vision:
    def __init__(self, head: Head, rate_hz: float) -> None:
        self._head, self._rate_hz = head, rate_hz
        self._cycles: dict[Stimulus, Floats] = {}
        self._looks: dict[tuple[Stimulus, float], tuple[Easing, Easing]] = {}
        """By beacon and the start of its cycles: the attention that it has, and the fatigue."""

    @property
    def is_driven(self) -> bool:
        return bool(self._looks)

    def look(self, efforts: Mapping[Stimulus, float], start_s: float, now_s: float) -> None:
        wanted = {(stimulus, start_s): effort for stimulus, effort in efforts.items()}
        for key in wanted:
            self._looks.setdefault(key, (Easing(1, _ARRIVAL_S), Easing(1, _FADING_S)))
        for key, (attention, fatigue) in list(self._looks.items()):
            attention.aim(wanted.get(key, 0.0), now_s)
            fatigue.aim(_FADES_BY * (key in wanted), now_s)
            if key not in wanted and abs(attention.at(np.array([now_s]))).max() < 1e-3:
                del self._looks[key]

    def at(self, times_s: Floats, wander: Floats) -> Floats:
        """(areas, times) microvolts. `wander` is slow noise of unit size."""
        response = np.zeros((len(self._head.visual_phases), len(times_s)))
        for (stimulus, start_s), (attention, fatigue) in self._looks.items():
            if stimulus not in self._cycles:
                self._cycles[stimulus] = self._cycle(stimulus)
            cycle = self._cycles[stimulus]
            turns = (times_s - start_s - _WANDER_S * wander) / stimulus.cycle_s
            points = np.rint(turns * cycle.shape[1]).astype(int) % cycle.shape[1]
            response += cycle[:, points] * attention.at(times_s) * (1 - fatigue.at(times_s))
        return response

    def _cycle(self, stimulus: Stimulus) -> Floats:
        """(areas, points): one cycle of the settled response."""
        count = round(stimulus.cycle_s * _POINTS_PER_S)
        step_s = stimulus.cycle_s / count
        drive = np.array([stimulus.light_at((n + 0.5) * step_s) for n in range(count)])
        change = np.diff(drive**_COMPRESSION, prepend=drive[-1] ** _COMPRESSION) / step_s
        hz = np.fft.rfftfreq(count, step_s)
        recent = np.fft.rfft(np.abs(change)) / (1 + 2j * np.pi * hz * _RECOVERY_S)
        change /= 1 + np.roll(np.fft.irfft(recent, count), 2) / _HALVING_PER_S
        echo = _ECHO * _wave(hz - self._head.alpha_hz, _ECHO_AT_S, _ECHO_WIDTH_S) / 2
        on, off = (
            sum(size * _wave(hz, at_s, width_s) for at_s, width_s, size in waves)
            for waves in (_ON_WAVES, _OFF_WAVES)
        )
        spectrum = (
            np.fft.rfft(change.clip(0)) * (on + echo) + np.fft.rfft(-change.clip(None, 0)) * off
        )
        spectrum *= (hz > 0) & (hz < 0.45 * self._rate_hz)
        delays_s = _AREA_DELAY_S * self._head.visual_phases[:, None]
        cycle = np.fft.irfft(spectrum * np.exp(-2j * np.pi * hz * delays_s), count)
        tuning = 1.0 if stimulus.frames else self._head.beacon_gain(stimulus.frequency_hz)
        return np.asarray(cycle * _RMS_UV * tuning / max(float(cycle.std()), 1e-12))


def _wave(hz: Floats, at_s: float, width_s: float) -> Floats:
    """The spectrum of a bell of height 1."""
    return np.asarray(width_s * np.exp(-2 * (np.pi * hz * width_s) ** 2 - 2j * np.pi * hz * at_s))

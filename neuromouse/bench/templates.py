"""Published decoders of time-locked beacons, and the settings among which each may choose."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.decoding.kind import Stimulus

NO_PYNTBCI = (
    "rCCA and eCCA need PyntBCI, which is not installed: run pip install '.[bench]' in "
    "NeuroMouse's folder."
)

Band = tuple[float, float]

_CODE_BANDS = ((6.0, 50.0), (2.0, 30.0), (6.0, 21.0), (12.0, 45.0))  # Hz
_SUB_BANDS, _BELOW_HARMONIC_HZ, _TOP_HZ = (3, 5, 1), 2.0, 90.0
_LATENCIES_S = (0.14, 0.0)  # Nakanishi and others (2018) skip the first, as the visual delay
_RESPONSE_S = 0.3
_SPECTRAL_TAPS = (1, 6)  # of rCCA's filter on each electrode, two samples apart
_RIDGE = 1e-6


class Setting(NamedTuple):
    words: str
    bands: tuple[Band, ...]
    """Each gets a classifier of its own, and their scores are weighted and summed."""
    make: Callable[[], Any]
    """Gives something with `fit(trials, classes)` and `decision_function(trials)`."""
    skip_s: float = 0.0


def has_pyntbci() -> bool:
    return find_spec("pyntbci") is not None


def rivals_for(
    stimuli: Sequence[Stimulus], rate_hz: float, trial_s: float
) -> dict[str, list[Setting]]:
    """Each rival's settings. The first serves where a calibration is too short to choose by."""
    cycles = {round(stimulus.cycle_s * rate_hz) for stimulus in stimuli}
    is_coded = bool(stimuli[0].frames)
    # A code's cycles are repetitions of it, which doubles what a template is averaged over.
    cycle = min(cycles) if is_coded and len(cycles) == 1 else None
    cycle = cycle if cycle and cycle <= round(trial_s * rate_hz) else None
    banks = [(band,) for band in _CODE_BANDS] if is_coded else _filter_banks(stimuli, rate_hz)

    def averaging(make: Callable[[], Any]) -> list[Setting]:
        return [
            Setting(f"{_bank_words(bank)}, from {skip_s:g} s", bank, make, skip_s)
            for bank, skip_s in product(banks, (0.0,) if is_coded else _LATENCIES_S)
        ]

    rivals = {"ensemble TRCA": averaging(partial(EnsembleTrca, cycle))}
    if not has_pyntbci():
        return rivals
    from pyntbci.classifiers import eCCA, rCCA

    times_s = (np.arange(cycle or round(trial_s * rate_hz)) + 0.5 * is_coded) / rate_hz
    light = np.array([[stimulus.light_at(t) for t in times_s] for stimulus in stimuli], dtype=float)

    def reconvolution(event: str, taps: int) -> Any:
        shown = light if event == "id" else light.round()
        # PyntBCI truncates seconds to samples, so each length has half a sample to spare.
        spectral = {"decoding_length": (2 * taps + 0.5) / rate_hz, "decoding_stride": 2.5 / rate_hz}
        return rCCA(
            shown, rate_hz, event, onset_event=True, encoding_length=_RESPONSE_S,
            gamma_x=_RIDGE, gamma_m=_RIDGE, **(spectral if taps > 1 else {}),
        )  # fmt: skip

    events = ("duration", "refe") if is_coded else ("refe", "id")
    choices = product(banks if is_coded else banks[-1:], events, _SPECTRAL_TAPS)
    cycle_s = (cycle + 0.5) / rate_hz if cycle else None
    return {
        "PyntBCI rCCA": [
            Setting(
                f"{_bank_words(bank)}, {e} events, {n} taps", bank, partial(reconvolution, e, n)
            )
            for bank, e, n in choices
        ],
        "PyntBCI eCCA": averaging(
            partial(eCCA, None, rate_hz, cycle_s, gamma_x=_RIDGE, gamma_t=_RIDGE)
        ),
        **rivals,
    }


def started_later(fitted: Any, samples: int) -> Any:
    """A copy of a fitted rival, for windows that start this long after the onset."""
    if not samples:
        return fitted
    later = copy(fitted)
    if hasattr(fitted, "Ts_"):  # rCCA has templates for the first cycle, and for all later ones
        first, steady = fitted.Ts_, fitted.Tw_
        later.Tw_ = np.roll(steady, -samples, axis=2)
        later.Ts_ = np.concatenate([first[..., samples:], later.Tw_[..., -samples:]], axis=2)
    else:
        later.T_ = np.roll(fitted.T_, -samples, axis=2)
    return later


class EnsembleTrca:
    """Nakanishi and others (2018). PyntBCI 1.9 has none.

    Each class gets the spatial filter under which its trials are most alike. A trial is compared
    with each class's mean through all the filters at once.
    """

    def __init__(self, cycle: int | None) -> None:
        self._cycle = cycle

    def fit(self, trials: Floats, classes: Ints) -> EnsembleTrca:
        from scipy.linalg import eigh

        if self._cycle:
            count = trials.shape[2] // self._cycle
            trials = np.vstack(np.split(trials[:, :, : count * self._cycle], count, axis=2))
            classes = np.tile(classes, count)
        trials = trials - trials.mean(axis=2, keepdims=True)
        filters, means = [], []
        for own in (trials[classes == label] for label in np.unique(classes)):
            total, within = own.sum(axis=0), (own @ own.mT).sum(axis=0)
            ridge = (_RIDGE * np.trace(within) + 1e-30) * np.eye(len(within))
            filters.append(eigh(total @ total.T - within, within + ridge)[1][:, -1])
            means.append(own.mean(axis=0))
        self._filters = np.array(filters)
        self.T_ = self._filters @ np.array(means)  # the templates, under PyntBCI's name
        return self

    def decision_function(self, trials: Floats) -> Floats:
        def unit(signals: Floats) -> Floats:
            rows = (signals - signals.mean(axis=2, keepdims=True)).reshape(len(signals), -1)
            return np.asarray(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-30))

        templates = self.T_.take(range(trials.shape[2]), axis=2, mode="wrap")
        return unit(self._filters @ trials) @ unit(templates).T


def _filter_banks(stimuli: Sequence[Stimulus], rate_hz: float) -> list[tuple[Band, ...]]:
    """Chen and others (2015): each sub-band starts just below one more harmonic."""
    lowest_hz, top_hz = min(s.frequency_hz for s in stimuli), min(_TOP_HZ, 0.45 * rate_hz)
    starts_hz = (n * lowest_hz - _BELOW_HARMONIC_HZ for n in range(1, max(_SUB_BANDS) + 1))
    bands = tuple((low_hz, top_hz) for low_hz in starts_hz if low_hz < top_hz)
    return list(dict.fromkeys(bands[:count] for count in _SUB_BANDS))


def _bank_words(bank: Sequence[Band]) -> str:
    return f"{len(bank)} sub-bands" if len(bank) > 1 else f"{bank[0][0]:g}-{bank[0][1]:g} Hz"

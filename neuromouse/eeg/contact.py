"""Judge each electrode's contact from a stretch of its signal, with no calibration to go by."""

from __future__ import annotations

import functools
from typing import Literal, NamedTuple

import numpy as np

from neuromouse.arrays import Floats

Quality = Literal["good", "noisy", "flat", "railed"]

BAND_HZ = (1.0, 40.0)
FLAT_BELOW_UV = 0.5
NOISY_ABOVE_UV = 100.0
"""In the typical second, so that a few blinks do not condemn an electrode."""
_BURSTS_ABOVE_UV = 200.0
_HUM_ABOVE_UV = 300.0
_RAIL_ABOVE_UV = 500.0
_RAILED_SHARE = 0.1
_LARGEST_UV = 1e30
_SHORTEST_S = 0.1
_LIVE_WINDOW_S = 6.0

_ADVICE: dict[Quality, str] = {
    "good": "",
    "noisy": "Part the hair, wet the electrode or add gel, and press it gently to the scalp.",
    "flat": "No signal: check that its lead is plugged in and its channel is switched on.",
    "railed": "It is not touching the skin: seat it again, and check the ear or reference clips.",
}
_HUM_ADVICE = "It picks up mains hum: seat it again, and move chargers and power cables away."


class ElectrodeContact(NamedTuple):
    quality: Quality
    amplitude_uv: float | None
    """The standard deviation in 1-40 Hz, or None where there is too little signal to tell."""
    advice: str


def assess_contact(
    samples_uv: Floats, rate_hz: float, settle_s: float = 0.0
) -> list[ElectrodeContact]:
    """One verdict for each row of unfiltered samples. Amplitudes leave out the first `settle_s`."""
    bands_uv: dict[int, Floats] = {}
    # In a live window, setting the filter up costs more than running it, so whole rows share that.
    if max(2, _SHORTEST_S * rate_hz) <= samples_uv.shape[1] < _LIVE_WINDOW_S * rate_hz:
        whole = np.flatnonzero((np.abs(samples_uv) < _LARGEST_UV).all(axis=1))
        if len(whole):
            bands_uv = dict(
                zip(
                    whole.tolist(),
                    _band_pass(samples_uv[whole].astype(float), rate_hz),
                    strict=True,
                )
            )
    return [
        _assess(np.asarray(row, dtype=float), bands_uv.get(index), rate_hz, settle_s)
        for index, row in enumerate(samples_uv)
    ]


def _assess(
    raw_uv: Floats, band_uv: Floats | None, rate_hz: float, settle_s: float
) -> ElectrodeContact:
    present = np.abs(raw_uv) < _LARGEST_UV  # Neither NaN nor the nonsense of a damaged file.
    mostly_missing = present.sum() < len(raw_uv) / 2
    raw_uv = raw_uv if present.all() else raw_uv[present]
    if len(raw_uv) < max(2, _SHORTEST_S * rate_hz):
        return ElectrodeContact("flat", None, _ADVICE["flat"])

    band_uv = _band_pass(raw_uv, rate_hz) if band_uv is None else band_uv
    settled_uv = band_uv[round(settle_s * rate_hz) :]
    amplitude_uv = float(settled_uv.std()) if len(settled_uv) > 1 else None
    typical_uv = _typical_second(settled_uv if len(settled_uv) >= rate_hz else band_uv, rate_hz)

    quality: Quality = "good"
    if _is_railed(raw_uv):
        quality = "railed"
    elif typical_uv < FLAT_BELOW_UV or mostly_missing:
        quality = "flat"
    elif typical_uv > NOISY_ABOVE_UV or (amplitude_uv or 0) > _BURSTS_ABOVE_UV:
        quality = "noisy"
    elif _typical_second(np.diff(raw_uv - band_uv), rate_hz) > _hum_step_uv(rate_hz):
        return ElectrodeContact("noisy", amplitude_uv, _HUM_ADVICE)
    return ElectrodeContact(quality, amplitude_uv, _ADVICE[quality])


@functools.lru_cache(maxsize=8)
def _design_filter(rate_hz: float) -> Floats | None:
    """None at a rate too slow to hold any of the band."""
    from scipy.signal import butter

    top_hz = min(BAND_HZ[1], 0.45 * rate_hz)
    if top_hz <= BAND_HZ[0]:
        return None
    return np.asarray(butter(4, (BAND_HZ[0], top_hz), "bandpass", fs=rate_hz, output="sos"))


def _band_pass(raw_uv: Floats, rate_hz: float) -> Floats:
    from scipy.signal import sosfiltfilt

    sections = _design_filter(rate_hz)
    if sections is None:
        return np.zeros_like(raw_uv)
    # SciPy's usual padding rings at the ends under strong hum, which would swamp a live window.
    length = raw_uv.shape[-1]
    mirrored = {"padtype": "even", "padlen": min(length - 1, round(2 * rate_hz))}
    padding = mirrored if length < _LIVE_WINDOW_S * max(rate_hz, BAND_HZ[1]) else {}
    band_uv: Floats = sosfiltfilt(sections, raw_uv - raw_uv[..., :1], **padding)
    return band_uv


def _typical_second(signal_uv: Floats, rate_hz: float) -> float:
    length = min(len(signal_uv), round(rate_hz))
    seconds = signal_uv[: len(signal_uv) // length * length].reshape(-1, length)
    return float(np.median(seconds.std(axis=1)))


def _hum_step_uv(rate_hz: float) -> float:
    """How far hum at the limit moves between samples. Steps, unlike levels, ignore drift."""
    return float(_HUM_ABOVE_UV * 2 * np.sin(np.pi * min(55.0 / rate_hz, 0.5)))


def _is_railed(raw_uv: Floats) -> bool:
    """A saturated amplifier repeats its largest value exactly; EEG hardly ever does."""
    low, high = float(raw_uv.min()), float(raw_uv.max())
    if max(-low, high) < _RAIL_ABOVE_UV:
        return False
    pinned = ((raw_uv == low) | (raw_uv == high)).sum()
    return bool(pinned > max(2, _RAILED_SHARE * len(raw_uv)))

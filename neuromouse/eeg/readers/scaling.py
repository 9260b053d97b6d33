"""Brings a file's values to microvolts, and says when the result does not look like EEG."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats

_MICROVOLTS = {
    # The last two prefixes are µ in Shift JIS and in UTF-8, each read as Latin-1.
    r"(u|µ|μ|micro ?|\x83ê|âµ|âμ)v(olts?)?|-6": 1.0,
    r"(m|milli ?)v(olts?)?|-3": 1e3,
    r"(n|nano ?)v(olts?)?|-9": 1e-3,
    r"v(olts?)?": 1e6,
}
_NOT_VOLTAGE = re.compile(
    r"[uµμm]?(s|mho|siemens)|[km]?ohms?|(deg ?|°)?[cf]|%|bpm|hz|m?g|m/s.*|(deg|rad|°)(/s)?|"
    r"mmhg|cmh2o|l/min|px|pixels?|bool(ean)?"
)

_PLAUSIBLE_UV = (0.5, 1000.0)
_REPORTABLE_UV = (1e-15, 1e15)
_USUAL_UV = 20.0
_SECONDS_LOOKED_AT = 30


def microvolts_per(unit: str) -> float | None:
    """None for a unit that is blank or unknown."""
    spelt = unit.strip().lower()
    return next((scale for form, scale in _MICROVOLTS.items() if re.fullmatch(form, spelt)), None)


def is_not_voltage(unit: str) -> bool:
    """True only for a unit that is known to measure something else."""
    return bool(_NOT_VOLTAGE.fullmatch(unit.strip().lower()))


def scales_to_microvolts(units: Sequence[str]) -> tuple[Floats, list[str]]:
    """A factor for each channel, and a note if any unit had to be assumed."""
    scales = [microvolts_per(unit) for unit in units]
    unknown = [unit for unit, scale in zip(units, scales, strict=True) if scale is None]
    notes = []
    if unknown:
        found = f"The unit {unknown[0]!r} is unknown" if unknown[0] else "No unit is stated"
        notes.append(f"{found}, so the values were taken as microvolts.")
    return np.array([scale or 1.0 for scale in scales]), notes


def amplitude_notes(samples_uv: Floats, rate_hz: float) -> list[str]:
    """Judged on seconds spread over the recording, each without its offset and drift."""
    length = min(round(rate_hz), samples_uv.shape[1])
    if length < 3:
        return []
    starts = np.linspace(0, samples_uv.shape[1] - length, _SECONDS_LOOKED_AT).astype(int)
    seconds = np.concatenate([samples_uv[:, start : start + length] for start in starts])
    seconds = seconds[np.isfinite(seconds).all(axis=1)].astype(float)
    seconds = seconds[np.ptp(seconds, axis=1) > 0]
    if not len(seconds):
        return []
    ramp = np.linspace(-1, 1, length)
    level = seconds - np.outer(seconds @ ramp / (ramp @ ramp), ramp)
    typical_uv = float(np.median(level.std(axis=1)))
    typical_uv = float(np.clip(np.nan_to_num(typical_uv, nan=math.inf), *_REPORTABLE_UV))
    if _PLAUSIBLE_UV[0] <= typical_uv <= _PLAUSIBLE_UV[1]:
        return []
    cause = "" if typical_uv < _PLAUSIBLE_UV[0] else ", or the electrodes had poor contact"
    factor = 1000.0 ** round(math.log(_USUAL_UV / typical_uv, 1000))
    flag = "--scale" if factor == 1 else f"--scale {factor:g}"
    amplitude = f"{typical_uv:,.0f}" if typical_uv > 1 else f"{typical_uv:.2g}"
    return [
        f"Warning: an amplitude of {amplitude} µV is implausible for EEG, which has about 5 to 100."
        f" The file's unit may be wrong{cause}; {flag} corrects a unit."
    ]

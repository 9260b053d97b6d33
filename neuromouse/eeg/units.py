"""Units of voltage as files and streams spell them."""

from __future__ import annotations

import re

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


def microvolts_per(unit: str) -> float | None:
    """None for a unit that is blank or unknown."""
    spelt = unit.strip().lower()
    return next((scale for form, scale in _MICROVOLTS.items() if re.fullmatch(form, spelt)), None)


def is_not_voltage(unit: str) -> bool:
    """True only for a unit that is known to measure something else."""
    return bool(_NOT_VOLTAGE.fullmatch(unit.strip().lower()))

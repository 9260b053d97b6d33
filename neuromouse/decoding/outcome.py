"""The result of a calibration, whatever its method."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from neuromouse.decoding.decoder import Model

Progress = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Outcome:
    model: Model
    verdict: str
    """`good`, `weak`, `chance`, `eyes` or `muscle`."""
    p_value: float
    figures: dict[str, Any]
    """Held-out headline figures: `accuracy`, `chance`, `trials`; for observation `r`: [x, y]."""
    advice: tuple[str, ...] = ()
    """Plain sentences for the caregiver: what was found, and what to try."""
    details: dict[str, Any] = field(default_factory=dict)
    """JSON values from which the clinician's figures are drawn."""

    @property
    def fit_for_desktop(self) -> bool:
        return self.verdict in ("good", "weak")

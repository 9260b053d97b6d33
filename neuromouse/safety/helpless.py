"""The clock behind the alarm: how long the user has had no usable mouse, whatever the cause."""

from __future__ import annotations

from dataclasses import dataclass

ALARM_AFTER_S = 60.0
MOMENT_S = 5.0
"""Nobody can wake it, click or call in a recovery as short as this."""
_DRAIN = 2.0  # seconds forgotten for each second of a lasting recovery


@dataclass
class HelplessClock:
    """It has no time of its own, so the engine and the running program can both keep one."""

    helpless_s: float = 0.0
    recovered_s: float = MOMENT_S
    cause: str = ""
    """The latest obstacle."""

    @property
    def is_due(self) -> bool:
        return self.helpless_s >= ALARM_AFTER_S

    def advance(self, elapsed_s: float, obstacle: str) -> None:
        """`obstacle` is a short code for what stood in the user's way, or empty if nothing did."""
        if obstacle:
            wasted_s = self.recovered_s if self.recovered_s < MOMENT_S else 0.0
            self.helpless_s = min(self.helpless_s + wasted_s + elapsed_s, ALARM_AFTER_S)
            self.recovered_s, self.cause = 0.0, obstacle
        else:
            self.recovered_s += elapsed_s
            lasting_s = min(max(self.recovered_s - MOMENT_S, 0.0), elapsed_s)
            self.helpless_s = max(self.helpless_s - _DRAIN * lasting_s, 0.0)

    def reset(self) -> None:
        self.helpless_s, self.recovered_s = 0.0, MOMENT_S

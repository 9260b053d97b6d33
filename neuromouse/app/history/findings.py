"""What a history shows. The summary puts it into words, and the charts mark it."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from neuromouse.app.history import shifts
from neuromouse.app.history.reading import History
from neuromouse.app.history.shifts import ElectrodeFall, Shift
from neuromouse.app.history.trends import Trend, electrode_days, find_trends

POOR_CONTACT = 0.8
_RECENT_DAYS = 3


@dataclass(frozen=True, eq=False)
class Findings:
    history: History
    evidence: History
    """The real records, or the simulated ones if there are no others."""
    trends: list[Trend]
    judged: list[Trend]
    """The trends of performance in the evidence."""
    falls: list[Shift]
    rises: list[Shift]
    electrodes: dict[str, dict[date, float]]
    fallen_electrodes: list[ElectrodeFall]

    @property
    def has_electrode_trend(self) -> bool:
        return any(len(days) > 1 for days in self.electrodes.values())

    def fall_of(self, trend: Trend) -> Shift | None:
        return next((fall for fall in self.falls if fall.trend is trend), None)

    def poor_electrodes(self) -> dict[str, float]:
        """The share of good signal of those that were poor on the last days of use."""
        recent = sorted({day for days in self.electrodes.values() for day in days})[-_RECENT_DAYS:]
        shares = {
            name: sum(known) / len(known)
            for name, days in self.electrodes.items()
            if (known := [days[day] for day in recent if day in days])
        }
        return {
            n: shares[n] for n in sorted(shares, key=shares.__getitem__) if shares[n] < POOR_CONTACT
        }


def examine(history: History) -> Findings:
    evidence = history.only(simulated=history.is_all_simulated)
    trends = find_trends(history)
    judged = [t for t in trends if t.least_change and t.is_simulated == history.is_all_simulated]
    falls, rises = [], []
    for trend in judged:
        fall = shifts.find_fall(trend)
        if fall and _is_current(trend, evidence):
            falls.append(fall)
        if rise := shifts.find_rise(trend, fall):
            rises.append(rise)
    falls.sort(key=lambda fall: (not fall.trend.is_measured, fall.p_value))
    rises.sort(key=lambda rise: (not rise.trend.is_measured, rise.p_value))
    electrodes = electrode_days(evidence)
    fallen: dict[str, ElectrodeFall] = {}
    for fall in falls:
        for electrode in shifts.electrodes_that_fell(fall, electrodes):
            fallen.setdefault(electrode.name, electrode)
    return Findings(
        history, evidence, trends, judged, falls, rises, electrodes, list(fallen.values())
    )


def _is_current(trend: Trend, evidence: History) -> bool:
    """A task or a method that was given up months ago says nothing of today."""
    return (evidence.days[-1] - trend.daily[-1].day).days <= 90

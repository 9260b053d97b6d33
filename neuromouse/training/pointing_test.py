"""The standard pointing test, fed by the engine's events and kept in the history."""

from __future__ import annotations

from collections import defaultdict
from datetime import UTC, datetime
from typing import Any

from calibration.pointing_test import Attempt, PointingTest, score
from neuromouse import events
from neuromouse.events import Rect
from neuromouse.history.reading import POINTING_TEST
from profiles.profile import Profile
from profiles.records import TrialRecord


class PointingRun:
    """Time is the engine's, so it stands still while the headset is silent."""

    def __init__(self, width_px: int, height_px: int, seed: int | None = None) -> None:
        self.test = PointingTest(width_px, height_px, seed)
        self._screen_px = [width_px, height_px]
        self._started_at = datetime.now(UTC)
        self._qualities: dict[str, str] = {}
        self._good_s: defaultdict[str, float] = defaultdict(float)
        self._watched_s = self._t_s = 0.0

    @property
    def is_finished(self) -> bool:
        return self.test.part is None

    @property
    def goal(self) -> Rect | None:
        """The square that a simulated user should aim for: all of it is inside the target."""
        if (target := self.test.target) is None:
            return None
        side = int(target.width * (0.7 if target.is_round else 1)) - 1
        x, y = (round(middle - side / 2) for middle in target.centre)
        return Rect(x, y, side, side)

    def see(self, event: events.Event) -> None:
        self._count_contact(event.t)
        match event:
            case events.Click() | events.Press():
                self.test.click(event.t, event.x, event.y)
            case events.Move():
                self.test.move(event.x, event.y)
            case events.Contact():
                self._qualities = event.electrodes
        self.test.pass_time(event.t)

    def figures(self) -> dict[str, Any]:
        """Empty unless the test was finished: part of a test compares with nothing."""
        return score(self.test.attempts) if self.is_finished else {}

    def save(
        self,
        profile: Profile,
        *,
        method: str,
        kind: str,
        mode: str,
        simulated: bool,
        at: datetime | None = None,
    ) -> None:
        if not self.test.attempts:
            return
        calibration = profile.calibrations.running().get(kind)
        run_id = profile.runs.start(
            POINTING_TEST,
            method=method,
            simulated=simulated,
            calibration_id=calibration.id if calibration else None,
            at=at or self._started_at,
        )
        for attempt in self.test.attempts:
            profile.runs.add_trial(run_id, _record_of(attempt))
        figures = self.figures()
        conditions = {"mode": mode, "screen_px": self._screen_px} if figures else {}
        contact = {name: self._good_s[name] / self._watched_s for name in self._good_s}
        profile.runs.finish(run_id, figures | conditions, {"contact": contact})

    def _count_contact(self, t_s: float) -> None:
        step_s, self._t_s = t_s - self._t_s, max(t_s, self._t_s)
        if self._qualities and step_s > 0:
            self._watched_s += step_s
            for name, quality in self._qualities.items():
                self._good_s[name] += step_s * (quality == "good")


def _record_of(attempt: Attempt) -> TrialRecord:
    return TrialRecord(
        target=attempt.part,
        outcome=attempt.outcome,
        time_s=attempt.time_s,
        path=[attempt.start, *filter(None, [attempt.end])],
        target_xy=attempt.target.centre,
        extra={"width_px": round(attempt.target.width, 1)},
    )

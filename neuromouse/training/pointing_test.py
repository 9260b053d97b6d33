"""The standard pointing test, fed by the engine's events and kept in the history."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from calibration.pointing_test import Attempt, PointingTest, score
from neuromouse import events
from neuromouse.control.talk.presses import switch_habits
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.events import Rect
from neuromouse.history.reading import POINTING_TEST
from neuromouse.methods.registry import kind_named, pointing_method
from neuromouse.settings import Settings
from profiles.profile import Profile
from profiles.records import Run, TrialRecord

_PACES_IN_A_SWITCH_CLICK = 60  # the simulated user took 45, 51 and 93, at paces of 1, 3 and 5 s
_LONGEST_FORECAST_S = 900.0  # that of a decoder near chance has no end


def forecast_click_s(models: Mapping[str, Model], settings: Settings) -> float:
    method = pointing_method(settings, models)
    if method is None or method not in models:
        return _PACES_IN_A_SWITCH_CLICK * switch_habits(settings).typical_s
    model = models[method]
    return min(seconds_per_click(model, kind_named(model.kind), settings), _LONGEST_FORECAST_S)


class PointingRun:
    """Time is the engine's, so it stands still while the headset is silent."""

    def __init__(
        self, width_px: int, height_px: int, seed: int | None = None, forecast_s: float = 0.0
    ) -> None:
        self.test = PointingTest(width_px, height_px, seed, forecast_s)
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

    def as_record(self) -> Run:
        """As the history will have it, for showing the result even where it cannot be stored."""
        attempts = self.test.attempts
        counts = Counter(attempt.outcome for attempt in attempts)
        hits_s = [attempt.time_s for attempt in attempts if attempt.outcome == "hit"]
        return Run(
            id=0,
            started_at=self._started_at,
            task=POINTING_TEST,
            method="",
            calibration_id=None,
            chance=None,
            simulated=False,
            trials=len(attempts),
            hits=counts["hit"],
            misses=0,
            wrong=counts["wrong"],
            timeouts=counts["timeout"],
            time_s=sum(attempt.time_s for attempt in attempts),
            hit_s=sum(hits_s),
            hit_s_squared=sum(time_s**2 for time_s in hits_s),
            figures=self.figures(),
            contact={},
            time_s_squared=sum(attempt.time_s**2 for attempt in attempts),
        )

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
        if figures:
            figures |= {
                "mode": mode,
                "screen_px": self._screen_px,
                "timeout_s": self.test.timeout_s,
            }
        contact = {name: self._good_s[name] / self._watched_s for name in self._good_s}
        profile.runs.finish(run_id, figures, {"contact": contact})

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

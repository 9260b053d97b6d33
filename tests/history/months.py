"""Months in the life of the simulated person, lived through the real code.

They learn for the first weeks and are recalibrated. Near the end, one electrode comes loose.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import numpy as np

from neuromouse.history.recorder import SessionRecorder
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.closed_loop import ClosedLoop, random_targets
from neuromouse.simulation.person import SimulatedPerson, cued_trials, record_trials
from neuromouse.simulation.user import SCREEN, SimulatedUser
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_engine, load_models
from neuromouse.storage.profile import save_calibration
from neuromouse.training.wizard.morning import check_decoder

NAME = "Ann"
CAP = ("O1", "Oz", "O2")
LOOSE = "Oz"
LABELS = ("rest", "ssvep/8", "ssvep/9.5", "ssvep/12.5", "ssvep/14")
RATE_HZ = 128.0
FIRST_DAY = datetime(2026, 3, 2, 12, tzinfo=UTC)


@dataclass
class Months:
    """With what happened each day, noted apart from the code under test."""

    days: int = 20
    days_apart: int = 5
    loose_from: int = 15
    session_s: float = 40.0
    calibrated_on: tuple[int, ...] = (0, 7)
    events: list[list] = field(default_factory=list)
    checks: list[tuple] = field(default_factory=list)

    def date_of(self, day):
        return FIRST_DAY + timedelta(days=day * self.days_apart)

    def live(self):
        for day in range(self.days):
            skill = np.interp(day, [0, 0.55 * self.loose_from], [0.3, 1.0])
            person = SimulatedPerson(CAP, RATE_HZ, skill, day=day)
            if day in self.calibrated_on:
                self._calibrate(person, day)
            if day >= self.loose_from:
                person.spoil(LOOSE, "loose")
            self._check(person, day)
            self._use(person, day)
        return self

    def _calibrate(self, person, day):
        outcome = calibrate([record_trials(person, cued_trials(LABELS, 6))])
        with open_store() as store:
            at = self.date_of(day)
            save_calibration(store, NAME, outcome, keep_weak=True, simulated=True, at=at)

    def _check(self, person, day):
        with open_store() as store:
            model, runs = load_models(store, NAME)["beacons"], store.profile(NAME).runs
            cues = cued_trials(("rest", *model.commands), 4, duration_s=3, gap_s=0, seed=day)
            check = check_decoder(model, [record_trials(person, cues)])
            run_id = runs.start(
                "morning_check",
                method="beacons",
                chance=check.today.chance,
                simulated=True,
                at=self.date_of(day) + timedelta(minutes=5),
            )
            for trial in check.trials:
                runs.add_trial(run_id, trial)
            runs.finish(
                run_id,
                check.today.figures,
                {"labels": check.labels, "confusion": check.today.confusion},
            )
        self.checks.append(check.today)

    def _use(self, person, day):
        engine = load_engine(NAME, CAP, RATE_HZ, awake=True, learn=False)
        recorder = SessionRecorder(
            NAME,
            source="simulated",
            simulated=True,
            method="beacons",
            mode="zoom",
            state=engine.state,
            clock=lambda: engine.t,
            started_at=self.date_of(day) + timedelta(minutes=10),
        )
        user = SimulatedUser(person, seed=day)
        loop = ClosedLoop(engine, user, lambda event: recorder.record([event]))
        user.want(*random_targets(SCREEN, 60, 200, day))
        self.events.append(loop.run_for(self.session_s))
        recorder.close()

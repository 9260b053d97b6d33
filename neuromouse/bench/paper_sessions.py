"""One simulated person taken through each paper's protocol, by the code that real practice uses."""

from __future__ import annotations

from typing import Any

import numpy as np

from calibration.schedules import WatchedPath
from neuromouse.decoding.decoder import Model
from neuromouse.events import REST
from neuromouse.methods.beacons import preset
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import FULL_CAP
from neuromouse.simulation.person import (
    SimulatedPerson,
    cued_trials,
    record_trials,
    record_watching,
)
from neuromouse.training.practice import Practice
from neuromouse.training.practice.simulated import play

Figures = dict[str, dict[str, Any]]
"""The summary of each run, by name."""

RATE_HZ = 160.0
STRIP_CAP = tuple(row + column for row in ("FC", "C", "CP") for column in "531z246")

_WATCHING_CAP = tuple(dict.fromkeys(("Fp1", "Fp2", "F7", "F8", *FULL_CAP[::2])))
_WATCHING_S = 600.0
_WORKSPACE_PX = 900.0
_DRIFT = 1.0


class Session:
    """A person and their decoder, which carries what it has learnt from run to run."""

    def __init__(
        self, person: SimulatedPerson, start: Model | str, seed: int, length: float = 1.0
    ) -> None:
        """`length` scales the number of trials in every run."""
        self.person, self.start, self._length = person, start, length
        self._seeds = np.random.default_rng(seed)
        self._carry: dict[str, float] = {}

    def run(self, stage: str, trials: int, learn: bool = True) -> dict[str, Any]:
        practice = Practice(
            self.start,
            stage,
            channels=self.person.channels,
            rate_hz=self.person.rate_hz,
            carry=self._carry,
            seed=int(self._seeds.integers(2**31)),
            trials=max(round(trials * self._length), 4),
            learn=learn,
        )
        for _ in play(self.person, practice, trained=True):
            pass
        outcome = practice.outcome()
        self.start = outcome.model or self.start
        self._carry |= outcome.summary["carry"]
        return outcome.summary | {"verdict": outcome.verdict}

    def runs(self, *plan: tuple[str, int]) -> Figures:
        """Where a stage is played again, its last run is the one reported."""
        return {stage: self.run(stage, trials) for stage, trials in plan}


def _from_starting_weights(kind: str, skill: float, seed: int, length: float) -> Session:
    return Session(SimulatedPerson(STRIP_CAP, RATE_HZ, skill, seed), kind, seed, length)


def graded(skill: float, seed: int, length: float) -> Figures:
    session = _from_starting_weights("graded", skill, seed, length)
    figures = session.runs(("vertical", 48), ("intercept", 36), ("intercept", 36))
    last = figures["intercept"]
    last["distance_left"] = last["end_distance_steps"] / last["start_distance_steps"]
    return figures


def two_dimensions(skill: float, seed: int, length: float) -> Figures:
    session = _from_starting_weights("two_dimensions", skill, seed, length)
    training = (("vertical", 24), ("horizontal", 24), ("eight_targets", 24))
    figures = session.runs(*training, ("eight_targets", 64), ("novel_targets", 48))
    novel = figures["novel_targets"]
    if novel["novel_time_s"] and novel["familiar_time_s"]:
        novel["slower_by"] = novel["novel_time_s"] / novel["familiar_time_s"] - 1
    return figures


def move_and_select(skill: float, seed: int, length: float) -> Figures:
    session = _from_starting_weights("move_and_select", skill, seed, length)
    figures = session.runs(("vertical", 48), ("horizontal", 48), ("select", 48), ("select", 64))
    last = figures["select"]
    last |= {f"{name}_share": last[name] / last["trials"] for name in ("right", "missed", "wrong")}
    return figures


def target_practice(skill: float, seed: int, length: float) -> Figures:
    session = _from_starting_weights("target_practice", skill, seed, length)
    return session.runs(("sets", 60), ("rising", 60))


def think_pointer(skill: float, seed: int, length: float) -> Figures:
    """The paper's 30 s of each command, and then the path with each classifier."""

    def person(day: int) -> SimulatedPerson:
        return SimulatedPerson(preset.ELECTRODES, RATE_HZ, skill, seed, day)

    trials = cued_trials((REST, *preset.DIRECTIONS), repeats=6, duration_s=5.0, seed=seed)
    recording, figures = record_trials(person(day=0), trials), {}
    for kind in ("think_pointer", "beacon_filters"):
        outcome = calibrate([recording], kind=kind)
        path = Session(person(day=1), outcome.model, seed, length).run("path", 40)
        figures[kind] = path | {"window_accuracy": outcome.figures["accuracy"]}
    return figures


def observation(skill: float, seed: int, length: float) -> Figures:
    times_s = np.arange(round(max(_WATCHING_S * length, 120) * RATE_HZ)) / RATE_HZ
    cursor_px = _WORKSPACE_PX * WatchedPath(times_s[-1], seed).at(times_s)
    person = SimulatedPerson(_WATCHING_CAP, RATE_HZ, skill, seed)
    outcome = calibrate([record_watching(person, cursor_px)])
    session = Session(person, outcome.model, seed, length)
    r_x, r_y = outcome.figures["r"]
    calibration = {"r": (r_x + r_y) / 2}
    return {"calibration": calibration, **session.runs(("free", 18), ("reach", 48))}


def drift(skill: float, seed: int, length: float) -> Figures:
    """The rhythms' resting sizes change and the cap slips. The same weights then play twice."""
    session = _from_starting_weights("two_dimensions", skill, seed, length)
    session.run("eight_targets", 24)
    before, learnt = session.run("eight_targets", 24), session.start
    session.person.drift(_DRIFT)
    fixed = session.run("eight_targets", 24, learn=False)
    session.start = learnt
    session.run("eight_targets", 24)
    return {"before": before, "fixed": fixed, "adapting": session.run("eight_targets", 24)}

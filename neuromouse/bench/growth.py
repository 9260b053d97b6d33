"""How the bit rate grows with the number of beacons, on simulated people."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from statistics import fmean
from typing import Any

from neuromouse.bench.measures import Course, point
from neuromouse.events import REST
from neuromouse.methods.beacons.frequencies import (
    MOST_BEACONS,
    candidate_frequencies,
    choose_frequencies,
)
from neuromouse.methods.beacons.labels import beacon_label
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.closed_loop import Score
from neuromouse.simulation.person import SimulatedPerson, cued_trials, record_trials
from neuromouse.simulation.user import SCREEN

COUNTS = tuple(range(2, MOST_BEACONS + 1))
SKILLS = (0.5, 0.8, 1.2)

_FRAME_RATE_HZ = 60.0
_CALIBRATION_S, _TRIAL_S, _GAP_S = 180.0, 4.0, 1.0


def measure_growth(
    people: int,
    course: Course,
    on_run_done: Callable[[], object] = lambda: None,
    counts: Sequence[int] = COUNTS,
    skills: Sequence[float] = SKILLS,
) -> dict[str, Any]:
    """The same heads and targets at every count, each calibrated for the same three minutes."""
    rows = []
    for count, skill in product(counts, skills):
        scores = []
        for head in range(people):
            scores.append(_point_with(count, skill, head, replace(course, seed=head)))
            on_run_done()
        rates = [score.bit_rate(SCREEN, course.size_px) for score in scores]
        total = sum(scores, Score())
        rows.append(
            {
                "beacons": count,
                "skill": skill,
                "bit_per_s": fmean(rates),
                "bit_per_s_range": [min(rates), max(rates)],
                "right": total.right / total.targets,
                "wrong": total.wrong / total.targets,
            }
        )
    return {"people": people, "rows": rows}


def _point_with(count: int, skill: float, seed: int, course: Course) -> Score:
    person = SimulatedPerson(skill=skill, seed=seed)
    candidates_hz = candidate_frequencies(_FRAME_RATE_HZ, person.rate_hz)
    strengths = {hz: person.head.beacon_gain(hz) for hz in candidates_hz}
    labels = [beacon_label(hz) for hz in choose_frequencies(strengths, count, person.head.alpha_hz)]
    repeats = int(_CALIBRATION_S / (_TRIAL_S + _GAP_S) / (len(labels) + 1))
    trials = cued_trials([REST, *labels], repeats, _TRIAL_S, _GAP_S, seed)
    model = calibrate([record_trials(person, trials)]).model
    # Calibration may leave out beacons that slow a person down; here all of them are the point.
    dropped = [label for label in labels if label not in model.commands]
    model = replace(model, commands=(*model.commands, *dropped))
    return point(model, SimulatedPerson(skill=skill, seed=seed, day=1), course)

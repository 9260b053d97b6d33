"""Simulated people, their calibrations and their decoders, made once for each test process.

The calibration is day 0 of a head and `person()` is day 1, so no test runs on its training data.
The results are shared between tests: do not change them in place.
"""

from functools import cache

import numpy as np

from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.settings import Settings
from neuromouse.simulation.head import FULL_CAP, MIXED_CAP, MOTOR_CAP, OCCIPITAL_CAP
from neuromouse.simulation.person import (
    SimulatedPerson,
    cued_trials,
    record_trials,
    record_watching,
)
from neuromouse.simulation.user import SCREEN, SimulatedUser

RATE_HZ = 256.0
SKILL = 1.2
"""A strong responder, so that closed-loop tests are short."""
BEACONS = ("ssvep/8", "ssvep/9.5", "ssvep/12.5", "ssvep/14")
CODED = coded_labels(20)
PHASED = tuple(f"ssvep/{9.25 + 0.5 * n:g}/{90 * n % 360}" for n in range(12))
IMAGERY = ("imagery/left", "imagery/right", "imagery/hands", "imagery/feet")
WATCHING_CAP = FULL_CAP[::2]


def person(channels=OCCIPITAL_CAP, skill=SKILL, seed=0, day=1, rate_hz=RATE_HZ, **traits):
    return SimulatedPerson(channels, rate_hz, skill, seed, day, **traits)


@cache
def beacon_recording(labels=BEACONS, channels=OCCIPITAL_CAP, skill=SKILL, seed=0, repeats=6):
    trials = cued_trials(("rest", *labels), repeats)
    return record_trials(person(channels, skill, seed, day=0), trials)


@cache
def coded_recording(labels=CODED, channels=OCCIPITAL_CAP, skill=SKILL, seed=0, repeats=2):
    """Like the public recordings of time-locked beacons, it has no rest trials."""
    trials = cued_trials(labels, repeats, duration_s=4.2)
    return record_trials(person(channels, skill, seed, day=0), trials)


def phased_recording(labels=PHASED, channels=OCCIPITAL_CAP, skill=SKILL, seed=0, repeats=3):
    return coded_recording(labels, channels, skill, seed, repeats)


@cache
def imagery_recording(labels=IMAGERY, channels=MOTOR_CAP, skill=SKILL, seed=0, repeats=10):
    return beacon_recording(labels, channels, skill, seed, repeats)


@cache
def watching_recording(channels=WATCHING_CAP, skill=SKILL, seed=0, seconds=180, eyes_follow=0.0):
    rng = np.random.default_rng(seed)
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    turns = rng.uniform(0.05, 0.4, (2, 12, 1)) * times_s + rng.random((2, 12, 1))
    cursor_px = np.array([[960], [540]]) + 80 * np.sin(2 * np.pi * turns).sum(axis=1)
    return record_watching(person(channels, skill, seed, day=0), cursor_px, eyes_follow)


@cache
def outcome_of(recording):
    from neuromouse.methods.calibrating import calibrate

    return calibrate([recording])


def beacon_model(**traits):
    """Takes the arguments of `beacon_recording`, by name."""
    return outcome_of(beacon_recording(**traits)).model


def coded_model(**traits):
    """Takes the arguments of `coded_recording`, by name."""
    return outcome_of(coded_recording(**traits)).model


def phased_model(**traits):
    """Takes the arguments of `phased_recording`, by name."""
    return outcome_of(phased_recording(**traits)).model


def rhythm_model(**traits):
    """Takes the arguments of `imagery_recording`, by name."""
    return outcome_of(imagery_recording(**traits)).model


def observation_model(**traits):
    """Takes the arguments of `watching_recording`, by name."""
    return outcome_of(watching_recording(**traits)).model


def closed_loop(
    model=None,
    settings=None,
    *,
    channels=MIXED_CAP,
    skill=SKILL,
    slip_share=0.0,
    pace=1.0,
    **options,
):
    """The default head driving an engine: beacons unless a model is given, and awake."""
    from neuromouse.engine import Engine
    from neuromouse.simulation.closed_loop import ClosedLoop

    model = model or beacon_model()
    channels = tuple(dict.fromkeys((*channels, *model.channels)))
    options = {"screens": [SCREEN], "awake": True, **options}
    engine = Engine(
        {model.method: model}, settings or Settings(), channels=channels, rate_hz=RATE_HZ, **options
    )
    user = SimulatedUser(
        person(channels, skill), slip_share=slip_share, screen=options["screens"][0], pace=pace
    )
    return ClosedLoop(engine, user)

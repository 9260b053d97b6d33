"""Times the history window and the report on years of invented use, each in a new process.

The person learns in the first months, and an electrode fails in the last weeks. Only the three
calibrations that are repeated through the years come from the simulated person: the other
figures say nothing about EEG.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from calibration.schedules import WatchedPath
from neuromouse import events
from neuromouse.bench import history_window as window
from neuromouse.bench.tables import table
from neuromouse.decoding.decoder import Outcome
from neuromouse.desktop.autostart import program_command
from neuromouse.errors import NeuroMouseError
from neuromouse.history.totals import SessionCounter
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import FULL_CAP, MIXED_CAP, OCCIPITAL_CAP
from neuromouse.simulation.person import (
    SimulatedPerson,
    cued_trials,
    record_trials,
    record_watching,
)
from neuromouse.storage.profile import save_calibration
from neuromouse.training.pointing_test import PointingRun
from profiles.profile import Profile
from profiles.records import Session, TrialRecord
from profiles.store import Store

SHARES = (0.25, 0.5, 1.0)
_SIZES = {"sessions": "sessions", "events": "events", "database_mb": "database, MB"}
_STAGES = {
    "store": "store opened",
    "shown": "window shown",
    "summary": "summary readable",
    "chart": "first chart drawn",
    "pdf": "PDF report",
    "html": "HTML report",
}

NAME = "Example"
SESSIONS_A_YEAR = 400
EVENTS_A_SESSION = 500
_BEACONS = ("rest", "ssvep/8", "ssvep/9.5", "ssvep/12.5", "ssvep/14")
_IMAGERY = ("rest", "imagery/left", "imagery/right", "imagery/hands", "imagery/feet")
_PLACES = {"left": (0.05, 0.5), "right": (0.95, 0.5), "up": (0.5, 0.05), "down": (0.5, 0.95)}
_LEARNING_DAYS, _FAILING_DAYS = 25.0, 18
_FAILING = "O2"


def measure_history(years: float, on_step_done: Callable[[], object]) -> dict[str, Any]:
    columns = []
    for share in SHARES:
        with TemporaryDirectory() as folder:
            columns.append({"years": share * years} | _measure(Path(folder), share * years))
        on_step_done()
    return {"columns": columns}


def history_text(report: Mapping[str, Any]) -> str:
    columns = report["columns"]
    rows = [[title, *(f"{c[key]:,.0f}" for c in columns)] for key, title in _SIZES.items()]
    rows += [
        [title, *(f"{c[f'{key}_s']:.2f} ({c[f'{key}_cpu_s']:.2f})" for c in columns)]
        for key, title in _STAGES.items()
    ]
    body = table(["", *(f"{column['years']:g} years" for column in columns)], rows)
    return f"Seconds on the clock (and of processor time)\n\n{body}"


def _measure(home: Path, years: float) -> dict[str, float]:
    with Store(home) as store:
        invent_history(store, years)
        sizes = {
            name: store.connection.value(f"SELECT count(*) FROM {name}")
            for name in ("sessions", "events")
        }
    sizes["database_mb"] = store.folder.database.stat().st_size / 1e6
    times = _times(home)
    return sizes | {
        f"{stage}_{unit}": times[stage][index]
        for stage in _STAGES
        for index, unit in enumerate(("s", "cpu_s"))
    }


def _times(home: Path) -> dict[str, window.Times]:
    printed = _run(home, sys.executable, "-m", window.__name__, NAME)
    times: dict[str, window.Times] = json.loads(printed)
    for kind in ("pdf", "html"):
        began_s, before = time.perf_counter(), os.times()
        output = str(home / f"report.{kind}")
        _run(home, *program_command(), "report", "--profile", NAME, "--output", output)
        # Windows keeps no count for child processes, so there this is 0.
        times[kind] = time.perf_counter() - began_s, sum(os.times()[2:4]) - sum(before[2:4])
    return times


def _run(home: Path, *command: str) -> str:
    scratch = {"NEUROMOUSE_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(command, env=os.environ | scratch, capture_output=True, text=True)
    if done.returncode:
        raise NeuroMouseError(f"The history could not be timed: {done.stderr.strip()[-300:]}")
    return done.stdout


@cache
def outcomes() -> dict[str, Outcome]:
    cursor_px = 1000 * WatchedPath(180, seed=0).at(np.arange(180 * 128) / 128)
    recordings = {
        "beacons": record_trials(SimulatedPerson(OCCIPITAL_CAP, 128), cued_trials(_BEACONS, 6)),
        "rhythms": record_trials(SimulatedPerson(MIXED_CAP, 160, 1.0), cued_trials(_IMAGERY, 8)),
        "observation": record_watching(SimulatedPerson(FULL_CAP[::2], 128, 1.2), cursor_px),
    }
    return {method: calibrate([recording]) for method, recording in recordings.items()}


def invent_history(store: Store, years: float) -> Profile:
    """It ends yesterday, and every record is marked as simulated."""
    random = np.random.default_rng(0)
    days, sessions = round(365 * years), round(SESSIONS_A_YEAR * years)
    starts = np.linspace(0, days, sessions, endpoint=False).astype(int)
    first = datetime.now(UTC).replace(hour=9, minute=0) - timedelta(days=days)
    with store.atomic():
        profile = store.create(NAME, first)
        for day in range(days):
            at, is_failing = first + timedelta(days=day), days - day <= _FAILING_DAYS
            skill = (1 - 0.55 * np.exp(-day / _LEARNING_DAYS)) * random.normal(1, 0.04)
            skill *= 0.62 if is_failing else 1
            for method, outcome in outcomes().items():
                if day % (45 if method == "beacons" else 365) == 0:
                    save_calibration(store, NAME, outcome, keep_weak=True, simulated=True, at=at)
            _occasions(profile, random, day, at, skill)
            _cued_run(profile, random, "morning_check", at + timedelta(minutes=10), skill)
            for index in range(np.count_nonzero(starts == day)):
                _use(profile, random, at + timedelta(hours=1 + 5 * index), skill, is_failing)
    return profile


def _occasions(
    profile: Profile, random: np.random.Generator, day: int, at: datetime, skill: float
) -> None:
    if day % 7 == 3:
        _cued_run(profile, random, "two_dimensions/four_targets", at + timedelta(minutes=30), skill)
    if day % 30 == 1:
        run, t_s = PointingRun(1920, 1080, day), 0.0
        while target := run.test.target:
            t_s += random.gamma(12, 0.9 / skill)
            x, y = np.add(target.centre, random.normal(0, 9 / skill, 2)).astype(int).tolist()
            run.see(events.Click(t_s, x, y))
        run.save(
            profile, method="beacons", kind="beacon_filters", mode="zoom", simulated=True, at=at
        )
        profile.update_settings({"caution": round(random.uniform(0.3, 0.7), 1)}, at=at)
        profile.notes.add("Monthly visit. Cap and gel checked; no soreness.", at.date())


def _cued_run(
    profile: Profile, random: np.random.Generator, task: str, at: datetime, skill: float
) -> None:
    is_check = task == "morning_check"
    method, chance = ("beacons", 0.2) if is_check else ("rhythms", 0.25)
    run_id = profile.runs.start(task, method=method, chance=chance, simulated=True, at=at)
    for target in (_BEACONS * 3) if is_check else list(_PLACES) * 6:
        outcome = "hit" if random.random() < 0.9 * skill else "wrong"
        if is_check:
            profile.runs.add_trial(run_id, TrialRecord(target, outcome, 4.0))
            continue
        wander = random.normal(0, 0.012, (64, 2)).cumsum(axis=0)
        path = (np.linspace((0.5, 0.5), _PLACES[target], 64) + wander).tolist()
        time_s = random.gamma(8, 0.4 / skill)
        profile.runs.add_trial(run_id, TrialRecord(target, outcome, time_s, path, _PLACES[target]))
    if is_check:
        profile.runs.finish(run_id, {"accuracy": min(random.normal(0.85 * skill, 0.05), 1.0)})
    else:
        profile.runs.finish(run_id, {}, {"screening": outcomes()["rhythms"].details["screening"]})


def _use(
    profile: Profile, random: np.random.Generator, at: datetime, skill: float, is_failing: bool
) -> None:
    counter = SessionCounter(Session(at, "simulated", True, "beacons", "zoom"), "asleep")
    good = dict.fromkeys(OCCIPITAL_CAP, "good")

    def happen(after_s: float, *happenings: events.Event) -> int:
        counter.pass_time(after_s)
        for event in happenings:
            counter.count(event)
        return len(happenings)

    count = happen(0, events.Contact(0, good)) + happen(900, events.State(0, "awake", "user"))
    while count < EVENTS_A_SESSION:
        time_s, luck = random.gamma(9, 2.2 / skill), random.random()
        if luck < (0.12 if is_failing else 0.01):
            loose = _FAILING if is_failing else str(random.choice(OCCIPITAL_CAP))
            count += happen(5, events.Contact(0, good | {loose: "noisy"}))
            count += happen(
                time_s * (8 if is_failing else 1), events.State(0, "paused", "bad_signal")
            )
            count += happen(40, events.Contact(0, good), events.State(0, "awake", "resumed"))
        elif luck > 0.985:
            count += happen(180, events.State(0, "asleep", "long_rest"))
            count += happen(1200, events.State(0, "awake", "user"))
        elif luck > 0.96:
            happen(time_s, events.RegionOffer(0, {}, "keyboard"))
            happen(
                120, *[events.Key(0, "a")] * random.poisson(14 * skill), events.RegionOffer(0, {})
            )
        elif luck > 0.925:
            count += happen(time_s, events.Chosen(0, "cancel"))
        else:
            finished = events.ZoomFinished(0, time_s, 9, random.normal(11, 1), 0.9)
            count += happen(time_s + 12, finished, events.Click(0, 0, 0))
    batch = counter.take(closed=True)
    profile.sessions.save(batch.session, batch.events)

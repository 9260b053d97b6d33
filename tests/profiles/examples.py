"""A profile with a row in every table."""

import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime

import numpy as np

from neuromouse.decoding.decoder import Model
from profiles.records import Session, SessionEvent, TrialRecord

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


def model(gain=1.0):
    """Of no kind that exists, so that nothing tries to run it."""
    labels = ("rest", "ssvep/13")
    weights = {"filters": gain * np.arange(6.0).reshape(2, 3)}
    return Model("beacons", "example", ("Oz",), labels, labels[1:], np.eye(2), 1.0, weights)


def add_calibration(profile, gain=1.0, **changes):
    values = {
        "method": "beacons",
        "kind": "beacon_filters",
        "verdict": "good",
        "p_value": 0.001,
        "weights": model(gain).to_arrays(),
        "active": True,
        "figures": {"accuracy": 0.9, "chance": 0.5, "interval": [0.8, 0.95], "trials": 20},
        "details": {"contact": {"Oz": "good"}},
        "at": NOON,
    }
    return profile.calibrations.add(**values | changes)


def fill(store, name, secret="a note"):
    """`secret` goes wherever a person's own words or signals can."""
    profile = store.create(name, NOON)
    profile.update_settings({"mode": "steer", "source": f"file:{secret}"}, at=NOON)
    calibration_id = add_calibration(profile, advice=[secret])
    profile.calibrations.save_adapted(calibration_id, model(2).to_arrays(), at=NOON)
    with profile.calibrations.new_recording(calibration_id) as path:
        path.write_bytes(secret.encode())
    run_id = profile.runs.start(
        "reach", method="beacons", chance=0.25, calibration_id=calibration_id, at=NOON
    )
    profile.runs.add_trial(run_id, TrialRecord("left", "hit", 2.0, [(0, 0), (-1, 0)], (-1, 0)))
    profile.runs.add_trial(run_id, TrialRecord("right", "wrong", 4.0))
    profile.runs.finish(run_id, {"bit_rate": 0.1}, {"contact": {"Oz": 0.5}})
    session = Session(NOON, "lsl", False, "beacons", "zoom", True, 3600, 60, 30, clicks=40)
    session.states, session.electrodes = {"paused": {"muscle": 30}}, {"Oz": {"good": 3690}}
    session.tallies = {"typing": {"added": 30, "erased": 2, "seconds": 240}}
    profile.sessions.save(session, [SessionEvent(1.5, "chosen", {"name": secret})])
    profile.add_click_places([(10, 20), (-5, 7)])
    profile.notes.add(secret, date(2026, 3, 2))
    return profile


def contents(profile):
    """All that the profile holds, without the ids, which an import changes."""

    def plain(record):
        return {key: value for key, value in vars(record).items() if not key.endswith("id")}

    calibrations, runs = profile.calibrations, profile.runs
    return {
        "settings": profile.settings(),
        "calibrations": [
            (
                plain(each),
                calibrations.details(each.id),
                [path.read_bytes() for path in calibrations.recordings(each.id)],
                [
                    {k: v.tolist() for k, v in calibrations.weights(each.id, adapted=flag).items()}
                    for flag in (False, True)
                ],
            )
            for each in calibrations.all()
        ],
        "runs": [(plain(run), runs.details(run.id), runs.trials(run.id)) for run in runs.all()],
        "sessions": [(s, profile.sessions.events(s.started_at)) for s in profile.sessions.all()],
        "changes": profile.changes.all(),
        "clicks": profile.click_places(),
        "notes": [(note.day, note.text) for note in profile.notes.all()],
    }


def execute(path, script):
    """As another program would."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def every_byte(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())

"""The schema, as a list of steps. docs/developers/data.md describes every column.

Users' databases record these functions by name. Never rename, reorder or edit one that has been
released: add another.
"""

from __future__ import annotations

from sqlite_utils import Database, Migrations

migrations = Migrations("neuromouse")

_FIRST_SCHEMA = """
CREATE TABLE profiles (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uid TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL UNIQUE,
    created_at TEXT NOT NULL,
    last_used_at TEXT,
    settings TEXT NOT NULL DEFAULT '{}'
);
CREATE TABLE calibrations (
    id INTEGER PRIMARY KEY,
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    created_at TEXT NOT NULL,
    method TEXT NOT NULL,
    kind TEXT NOT NULL,
    verdict TEXT NOT NULL,
    p_value REAL,
    simulated INTEGER NOT NULL,
    active INTEGER NOT NULL,
    figures TEXT NOT NULL,
    advice TEXT NOT NULL,
    contact TEXT NOT NULL,
    details TEXT NOT NULL
);
CREATE INDEX calibrations_by_time ON calibrations (profile_id, created_at);
CREATE UNIQUE INDEX one_active_calibration ON calibrations (profile_id, method) WHERE active;
CREATE TABLE weights (
    calibration_id INTEGER NOT NULL REFERENCES calibrations ON DELETE CASCADE,
    adapted INTEGER NOT NULL,
    saved_at TEXT NOT NULL,
    arrays BLOB NOT NULL,
    PRIMARY KEY (calibration_id, adapted)
);
CREATE TABLE recordings (
    calibration_id INTEGER NOT NULL REFERENCES calibrations ON DELETE CASCADE,
    file_name TEXT NOT NULL,
    PRIMARY KEY (calibration_id, file_name)
);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    calibration_id INTEGER REFERENCES calibrations ON DELETE SET NULL,
    started_at TEXT NOT NULL,
    task TEXT NOT NULL,
    method TEXT NOT NULL,
    chance REAL,
    simulated INTEGER NOT NULL,
    figures TEXT NOT NULL DEFAULT '{}',
    contact TEXT NOT NULL DEFAULT '{}',
    details TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX runs_by_time ON runs (profile_id, started_at);
CREATE INDEX runs_by_calibration ON runs (calibration_id);
CREATE TABLE trials (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    number INTEGER NOT NULL,
    target TEXT NOT NULL,
    outcome TEXT NOT NULL,
    time_s REAL NOT NULL,
    target_x REAL,
    target_y REAL,
    extra TEXT NOT NULL,
    path TEXT NOT NULL,
    PRIMARY KEY (run_id, number)
);
CREATE INDEX trial_outcomes ON trials (run_id, outcome, time_s);
CREATE TABLE sessions (
    id INTEGER PRIMARY KEY,
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    started_at TEXT NOT NULL,
    source TEXT NOT NULL,
    simulated INTEGER NOT NULL,
    method TEXT NOT NULL,
    mode TEXT NOT NULL,
    closed INTEGER NOT NULL,
    awake_s REAL NOT NULL,
    asleep_s REAL NOT NULL,
    paused_s REAL NOT NULL,
    clicks INTEGER NOT NULL,
    cancels INTEGER NOT NULL,
    alarms INTEGER NOT NULL,
    zooms INTEGER NOT NULL,
    zoom_s REAL NOT NULL,
    zoom_bits REAL NOT NULL,
    zoom_s_squared REAL NOT NULL,
    zoom_bits_squared REAL NOT NULL,
    zoom_bits_by_s REAL NOT NULL,
    zoom_answers INTEGER NOT NULL,
    agreeing_answers REAL NOT NULL,
    states TEXT NOT NULL,
    electrodes TEXT NOT NULL,
    UNIQUE (profile_id, started_at)
);
CREATE TABLE events (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    t_s REAL NOT NULL,
    type TEXT NOT NULL,
    data TEXT NOT NULL
);
CREATE INDEX events_by_session ON events (session_id);
CREATE TABLE changes (
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    changed_at TEXT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    old TEXT NOT NULL,
    new TEXT NOT NULL
);
CREATE INDEX changes_by_time ON changes (profile_id, changed_at);
CREATE TABLE click_places (
    id INTEGER PRIMARY KEY,
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    x INTEGER NOT NULL,
    y INTEGER NOT NULL
);
CREATE INDEX click_places_by_profile ON click_places (profile_id);
CREATE TABLE notes (
    id INTEGER PRIMARY KEY,
    profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
    day TEXT NOT NULL,
    written_at TEXT NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX notes_by_day ON notes (profile_id, day)
"""


@migrations()
def create_first_schema(db: Database) -> None:
    # One by one, since `executescript` would commit the migration's transaction half way.
    for statement in _FIRST_SCHEMA.split(";"):
        db.execute(statement)
    db.execute("PRAGMA user_version = 1")


@migrations()
def add_standby_calibrations(db: Database) -> None:
    db.execute(
        "ALTER TABLE calibrations"
        " ADD COLUMN standby INTEGER NOT NULL DEFAULT 0 CHECK (NOT (standby AND active))"
    )
    db.execute(
        "CREATE UNIQUE INDEX one_standby_calibration ON calibrations (profile_id, method)"
        " WHERE standby"
    )
    db.execute("PRAGMA user_version = 2")


@migrations()
def add_session_tallies(db: Database) -> None:
    db.execute("ALTER TABLE sessions ADD COLUMN tallies TEXT NOT NULL DEFAULT '{}'")
    db.execute("PRAGMA user_version = 3")

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from sqlite_utils import Migrations

from neuromouse.storage.home import open_store, take_notices
from profiles import backups, opening
from profiles.errors import DamagedError, StoreError
from profiles.folder import Folder
from profiles.migrations import add_session_tallies, add_standby_calibrations, create_first_schema
from profiles.store import Store
from tests.profiles.examples import NOON, contents, execute, fill
from tests.profiles.test_first_format import lay_first_database

DAMAGE = {
    "overwritten": lambda data: b"not a database" * 400,
    "cut off": lambda data: data[: len(data) // 3],
    "emptied": lambda data: b"",
    "pages zeroed": lambda data: data[:20480] + bytes(40960) + data[61440:],
}


@pytest.fixture
def folder(neuromouse_home):
    with open_store() as store:
        fill(store, "Ann")
    return Folder(neuromouse_home)


def spoil(folder, how="overwritten"):
    damaged = DAMAGE[how](folder.database.read_bytes())
    folder.database.write_bytes(damaged)
    return damaged


@pytest.mark.parametrize("how", DAMAGE)
def test_a_damaged_database_is_set_aside_and_the_backup_takes_over(folder, how):
    with open_store() as store:
        before = contents(store.profile("Ann"))
    damaged = spoil(folder, how)
    with open_store() as store:
        after = contents(store.profile("Ann"))
    assert after["changes"].pop()[1:3] == ("database", "restored")
    assert after == before
    assert [path.read_bytes() for path in folder.damaged.glob("*/neuromouse.db")] == [damaged]
    (notice,) = take_notices()
    assert "damaged" in notice and "has taken over" in notice
    assert take_notices() == []


def test_damage_twice_overwrites_nothing_and_a_bad_backup_is_passed_over(folder):
    (folder.backups / "2999-01-01T000000.000000Z-daily.db").write_bytes(b"rot" * 2000)
    kept = set()
    for how in ("overwritten", "cut off"):
        kept.add(spoil(folder, how))
        with open_store() as store:
            assert store.names() == ["Ann"]
    assert {path.read_bytes() for path in folder.damaged.glob("*/neuromouse.db")} == kept


def test_with_no_backup_it_starts_afresh_and_says_so(folder):
    backups.all_backups(folder)[0].unlink()
    spoil(folder)
    with open_store() as store:
        assert store.names() == []
    assert "no backup" in take_notices()[0]


def test_in_a_large_database_damage_is_mended_after_it_is_met(folder, monkeypatch):
    monkeypatch.setattr(opening, "_ALWAYS_CHECK_BYTES", 0)
    with closing(sqlite3.connect(folder.database)) as db:
        ((page,),) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'notes'")
    with folder.database.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)
    good_backups = backups.all_backups(folder)
    with open_store() as store:
        with pytest.raises(DamagedError):
            store.profile("Ann").notes.all()
        with pytest.raises(DamagedError):
            store.back_up(force=True)
    assert list(folder.backups.iterdir()) == good_backups
    with open_store() as store:
        assert len(store.profile("Ann").notes.all()) == 1


@pytest.mark.parametrize(
    "script",
    [
        "PRAGMA user_version = 99",
        "INSERT INTO _sqlite_migrations (migration_set, name) VALUES ('neuromouse', 'later')",
    ],
)
@pytest.mark.parametrize("has_crashed", [False, True])
def test_a_newer_database_is_refused_and_left_untouched(folder, script, has_crashed):
    code = (
        f"import os, sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.executescript({script!r})"
    )
    ending = "; os._exit(0)" if has_crashed else "; db.close()"
    subprocess.run([sys.executable, "-c", code + ending, folder.database], check=True)

    def files():
        paths = (p for p in folder.path.rglob("*") if p.is_file() and not p.name.endswith("-shm"))
        return {path: path.read_bytes() for path in paths}

    before = files()
    with pytest.raises(StoreError, match="newer NeuroMouse"):
        open_store()
    assert files() == before


@pytest.mark.parametrize("fails", [False, True])
def test_a_migration_is_preceded_by_a_backup_and_is_all_or_nothing(folder, monkeypatch, fails):
    later = Migrations("neuromouse")
    for released in (create_first_schema, add_standby_calibrations, add_session_tallies):
        later()(released)

    @later()
    def drop_notes(db):
        db.execute("DROP TABLE notes")
        db.execute("SELECT * FROM missing" if fails else "PRAGMA user_version = 4")

    monkeypatch.setattr(opening, "migrations", later)
    if fails:
        with pytest.raises(StoreError):
            open_store()
    else:
        open_store().close()

    def has_notes(path):
        with closing(sqlite3.connect(path)) as db:
            return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = 'notes'").fetchall())

    (backup,) = folder.backups.glob("*-migration.db")
    assert (has_notes(backup), has_notes(folder.database)) == (True, fails)


def test_one_backup_a_day_and_only_a_few_are_kept(home):
    with Store(home) as store:
        for half_days in range(16):
            store.back_up(now=NOON + timedelta(hours=12 * half_days - 11))
        days = [path.name[:10] for path in backups.all_backups(store.folder)]
    assert days == [f"2026-03-{day:02}" for day in (9, 8, 7, 6, 5)]


def test_reading_makes_no_backup_and_writing_makes_the_days(folder):
    backups.all_backups(folder)[0].unlink()
    with open_store() as store:
        store.profile("Ann").calibrations.active()
    assert backups.all_backups(folder) == []
    with open_store() as store:
        store.profile("Ann").mark_used()
    assert len(backups.all_backups(folder)) == 1


def test_many_can_open_a_new_folder_at_once(home):
    def join(number):
        with Store(home, timeout_s=30) as store:
            store.create(f"person {number}")

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(join, range(6)))
    with Store(home) as store:
        assert len(store.names()) == 6
    assert not Folder(home).damaged.exists()


def test_another_programs_database_is_never_written_into(home):
    home.mkdir()
    execute(home / "neuromouse.db", "CREATE TABLE recipes (name)")
    before = (home / "neuromouse.db").read_bytes()
    Store(home).close()
    assert next(home.glob("damaged/*/neuromouse.db")).read_bytes() == before


ON_A_FULL_DISK = """
import resource, signal
from neuromouse.storage.home import open_store
from profiles.errors import StoreError

signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
with open_store() as store:
    calibrations = store.profile("Ann").calibrations
    print(calibrations.weights(calibrations.active()["beacons"].id)["method"])
    try:
        store.create("Bo")
    except StoreError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("is_old", [False, True])
def test_on_a_full_disk_the_weights_can_still_be_read(neuromouse_home, is_old):
    if is_old:
        lay_first_database(neuromouse_home)
    else:
        with open_store() as store:
            fill(store, "Ann")
    done = subprocess.run([sys.executable, "-c", ON_A_FULL_DISK], capture_output=True, text=True)
    assert done.stdout.startswith("beacons") and "room" in done.stdout, done.stderr
    with open_store() as store:
        assert (store.names(), store.check()) == (["Ann"], [])

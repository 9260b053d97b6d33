import os
import sqlite3
import sys
import time
from datetime import UTC, date, datetime

import numpy as np
import pytest

from neuromouse.errors import NeuroMouseError
from neuromouse.storage.home import data_folder, open_store
from profiles.errors import StoreError
from profiles.profile import KEPT_CLICK_PLACES
from profiles.records import Period, TrialRecord
from profiles.store import Store
from tests.profiles.examples import NOON, add_calibration, contents, fill, model

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes and zones")


def test_everything_survives_a_restart_and_belongs_to_one_person(home):
    with Store(home) as store:
        before = contents(fill(store, "Ann"))
        fill(store, "Bo", "other words")
    with Store(home) as store:
        assert contents(store.profile("Ann")) == before
        assert store.check() == []
    assert all(before.values())


@pytest.mark.parametrize("name", ["محمد", "李 明", "../../x", "a'); DROP TABLE profiles;--", "NUL"])
def test_a_name_is_only_text(store, home, name):
    fill(store, name)
    assert store.names() == [name]
    assert not any(name in str(path.relative_to(home)) for path in home.rglob("*"))


def test_either_way_of_typing_an_accent_finds_the_profile(store):
    store.create("Zoe\u0308")
    assert store.profile(" Zo\u00eb ").name == "Zo\u00eb"


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "a\0", "x" * 101, "\udcff", "Ann"])
def test_an_unusable_or_taken_name_is_refused(store, name):
    store.create("Ann")
    store.create("Bo")
    for attempt in (lambda: store.create(name), lambda: store.rename("Bo", name)):
        with pytest.raises(StoreError):
            attempt()
    assert store.names() == ["Ann", "Bo"]


def test_an_unknown_profile_names_the_known_ones(store):
    store.create("Ann")
    with pytest.raises(StoreError, match=r"'ann'.*'Ann'"):
        store.profile("ann")


def test_renaming_keeps_all_else(store):
    before = contents(fill(store, "Ann"))
    assert contents(store.rename("Ann", "Anna")) == before
    assert store.names() == ["Anna"]


def test_the_last_used_profile(store):
    assert store.last_used() is None
    ann, _ = store.create("Ann"), store.create("Bo")
    assert store.last_used() == "Bo"
    ann.mark_used()
    assert store.last_used() == "Ann"


def test_only_real_changes_of_settings_are_logged(store):
    profile = store.create("Ann")
    defaults = {"mode": "zoom", "caution": 0.5}
    profile.update_settings({"mode": "zoom", "caution": 0.7}, defaults)
    profile.update_settings({"caution": 0.7}, defaults)
    assert profile.settings() == {"mode": "zoom", "caution": 0.7}
    assert [change[1:] for change in profile.changes.all()] == [("setting", "caution", 0.5, 0.7)]


def test_one_calibration_of_each_method_is_active_and_an_earlier_one_can_return(store):
    profile = store.create("Ann")
    first, second = add_calibration(profile), add_calibration(profile)
    rhythms = add_calibration(profile, method="rhythms")
    at_chance = add_calibration(profile, verdict="chance", active=False)

    def active():
        return {method: each.id for method, each in profile.calibrations.active().items()}

    assert active() == {"beacons": second, "rhythms": rhythms}
    assert profile.calibrations.latest("beacons").id == at_chance
    profile.calibrations.activate(first)
    assert active() == {"beacons": first, "rhythms": rhythms}
    with pytest.raises(StoreError):
        store.create("Bo").calibrations.weights(first)


def test_adapted_weights_lie_over_the_calibration_until_reset(store):
    calibrations = (profile := store.create("Ann")).calibrations
    number = add_calibration(profile)
    for gain in (2, 3):
        calibrations.save_adapted(number, model(gain).to_arrays(), at=NOON)
    assert calibrations.weights(number)["weight.filters"].max() == 15
    assert calibrations.weights(number, adapted=False)["weight.filters"].max() == 5
    calibrations.reset_adapted(number)
    assert calibrations.weights(number)["weight.filters"].max() == 5
    assert [change.new for change in profile.changes.all()] == ["calibrated", "updated", "reset"]


def test_a_failure_half_way_leaves_nothing(store, home):
    with pytest.raises(KeyError), store.atomic():
        profile = store.create("Ann")
        with profile.calibrations.new_recording(add_calibration(profile)) as path:
            path.write_text("half")
            raise KeyError
    assert store.names() == []
    assert not [path for path in (home / "recordings").rglob("*") if path.is_file()]


def test_a_run_sums_its_trials_and_thins_their_paths(store):
    runs = store.create("Ann").runs
    number, _never_begun = (runs.start("reach", method="rhythms") for _ in range(2))
    path = np.linspace((0, 0), (1, 2), 500)
    for outcome, time_s in (("hit", 1), ("hit", 3), ("wrong", 5), ("timeout", 7)):
        runs.add_trial(number, TrialRecord("up", outcome, time_s, path))
    runs.finish(number, {"r": np.float32("nan")})
    (run,) = runs.all()
    assert (run.trials, run.hits, run.wrong, run.timeouts, run.time_s) == (4, 2, 1, 1, 16)
    assert (run.hit_time_s, run.figures) == (2, {"r": None})
    kept = runs.trials(number)[0].path
    assert (len(kept), kept[0], kept[-1]) == (64, [0, 0], [1, 2])


def test_only_the_latest_click_places_are_kept(store):
    profile = store.create("Ann")
    profile.add_click_places((x, 0) for x in range(KEPT_CLICK_PLACES + 5))
    assert [x for x, _ in profile.click_places()] == list(range(5, KEPT_CLICK_PLACES + 5))


@posix_only
def test_times_are_stored_in_utc_and_days_are_local(store):
    profile = store.create("Ann")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        add_calibration(profile, at=datetime(2026, 3, 2, 20, tzinfo=UTC).astimezone())
        found = [len(profile.calibrations.all(Period(*[date(2026, 3, d)] * 2))) for d in (2, 3)]
    time.tzset()
    assert found == [0, 1]
    stamp = store.connection.value("SELECT created_at FROM calibrations")
    assert stamp == "2026-03-02T20:00:00.000Z"


def test_a_locked_database_can_be_read_and_says_why_it_cannot_be_written(store, home):
    store.create("Ann")
    other = sqlite3.connect(home / "neuromouse.db")
    other.execute("BEGIN EXCLUSIVE")
    with Store(home, timeout_s=0.05) as blocked:
        assert blocked.names() == ["Ann"]
        with pytest.raises(StoreError, match="locked"):
            blocked.create("Bo")
    other.close()


@posix_only
def test_the_data_is_for_its_owner_alone(neuromouse_home):
    neuromouse_home.mkdir(mode=0o755)
    before = os.umask(0)
    try:
        with open_store() as store:
            fill(store, "Ann")
            store.back_up()
            modes = {p: p.stat().st_mode for p in [neuromouse_home, *neuromouse_home.rglob("*")]}
    finally:
        os.umask(before)
    assert len(modes) > 7
    assert [path.name for path, mode in modes.items() if mode & 0o077] == []


def test_a_data_folder_that_cannot_be_made_is_explained(neuromouse_home):
    neuromouse_home.write_text("a file")
    with pytest.raises(NeuroMouseError, match="NEUROMOUSE_HOME"):
        data_folder()

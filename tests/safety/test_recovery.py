import os
import shutil
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from click.testing import CliRunner

from neuromouse.cli import neuromouse
from neuromouse.eeg.writing import write_recording
from neuromouse.events import Connected
from neuromouse.live.instance import only_copy
from neuromouse.live.renewal import Renewal
from neuromouse.live.services import EventFile
from neuromouse.safety.protections import CALL
from neuromouse.storage import transfer
from neuromouse.storage.home import open_store, protections
from neuromouse.storage.loading import load_models
from neuromouse.storage.profile import change_settings, read_settings
from neuromouse.storage.words import uid_of
from profiles import backups
from profiles.errors import StoreError
from tests.end_to_end.desk import NEUROMOUSE, json_lines, states_in, worker_ids
from tests.live.rig import Rig, make_profile
from tests.people import BEACONS, beacon_recording
from tests.processes import Processes, wait_until
from tests.profiles.examples import every_byte, execute, fill


def spoil(home):
    (home / "neuromouse.db").write_bytes(b"rot" * 2000)


def test_a_backup_from_a_wrong_clock_does_not_beat_a_later_one(neuromouse_home):
    with open_store() as store:
        store.create("Ann")
        store.back_up(force=True, now=datetime.now(UTC) + timedelta(days=365))
        store.create("Bo")
    spoil(neuromouse_home)
    with open_store() as store:
        assert store.names() == ["Ann", "Bo"]


def test_no_restore_or_import_undoes_a_yes_to_seizures(neuromouse_home, tmp_path):
    make_profile(photosensitivity="cleared")
    make_profile("bo", photosensitivity="cleared")
    transfer.export_to("ann", tmp_path / "old.neuromouse")
    with open_store() as store:
        backup = backups.all_backups(store.folder)[0].read_bytes()
    change_settings("ann", {"photosensitivity": "at_risk"})

    (neuromouse_home / "neuromouse.db").write_bytes(backup)
    assert read_settings("ann").photosensitivity == "at_risk"
    spoil(neuromouse_home)
    assert [read_settings(name).photosensitivity for name in ("ann", "bo")] == [
        "at_risk",
        "unanswered",
    ]
    transfer.import_from(tmp_path / "old.neuromouse", "ann again")
    assert read_settings("ann again").photosensitivity == "unanswered"
    change_settings("ann", {"photosensitivity": "cleared"})
    assert read_settings("ann").photosensitivity == "cleared"


def test_unreadable_adapted_weights_give_way_to_the_calibrated_ones(neuromouse_home):
    make_profile()
    execute(
        neuromouse_home / "neuromouse.db",
        "INSERT INTO weights SELECT calibration_id, 1, saved_at, substr(arrays, 1, 9) FROM weights",
    )
    with open_store() as store:
        assert load_models(store, "ann")["beacons"].commands


def test_a_record_from_a_dead_clock_battery_can_be_imported(tmp_path):
    make_profile()
    with open_store() as store:
        store.profile("ann").update_settings({"caution": 0.1}, at=datetime.fromtimestamp(9, UTC))
    transfer.export_to("ann", tmp_path / "ann.neuromouse")
    assert read_settings(transfer.import_from(tmp_path / "ann.neuromouse", "bo")).caution == 0.1


def test_deleting_removes_the_eeg_that_a_killed_calibration_left(neuromouse_home):
    script = """
import os
from neuromouse.storage.home import open_store
from tests.profiles.examples import fill
with open_store() as store, store.atomic():
    fill(store, "Ann", "her secret")
    os._exit(9)
"""
    subprocess.run([sys.executable, "-c", script], check=False)
    assert b"her secret" in every_byte(neuromouse_home / "recordings")
    with open_store() as store:
        fill(store, "Ann")
        fill(store, "Bo", "his words")
    transfer.delete("Ann")
    assert b"her secret" not in every_byte(neuromouse_home)
    assert b"his words" in every_byte(neuromouse_home / "recordings")


@pytest.mark.parametrize("name", ["\u200b", "\u3164 \u2800", "\ufe0f", "An\u200bn"])
def test_a_name_must_be_visible_and_look_unlike_the_others(name):
    with open_store() as store:
        store.create("Ann")
        with pytest.raises(StoreError, match=r"invisible|already"):
            store.create(name)


def test_calibrate_reaches_the_running_loop_and_says_so(tmp_path):
    rig = Rig(profile_uid=uid_of(make_profile()))
    Renewal(rig.loop)
    rig.run_for(1)
    write_recording(beacon_recording(BEACONS[:2]), tmp_path / "two.bdf")
    with only_copy():
        words = ["calibrate", "--profile", "ann", "--recording", str(tmp_path / "two.bdf")]
        assert "takes this up now" in CliRunner().invoke(neuromouse, words).stderr
    rig.run_for(2)
    assert [len(event.commands) for event in rig.of(Connected)] == [4, 2]


@pytest.mark.skipif(os.name == "nt", reason="has no such permissions")
def test_an_old_file_of_events_becomes_private(tmp_path):
    path = tmp_path / "events.jsonl"
    path.touch()
    path.chmod(0o644)
    EventFile(path).close()
    assert path.stat().st_mode & 0o077 == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's permissions")
def test_from_a_read_only_folder_it_points_and_exports(neuromouse_home, tmp_path):
    make_profile()
    for path in (neuromouse_home, *neuromouse_home.rglob("*")):
        path.chmod(0o500 if path.is_dir() else 0o400)
    # Permissions bind root only once it has given up its right to override them.
    bound = ["setpriv", "--bounding-set=-dac_override"] * (os.getuid() == 0)
    if bound and (
        not shutil.which("setpriv") or subprocess.call([*bound, "test", "!", "-w", neuromouse_home])
    ):
        pytest.skip("root cannot be bound by permissions here")
    events, export = tmp_path / "events.jsonl", tmp_path / "ann.neuromouse"
    for words in (
        ["run", "--source", "simulated", "--awake", "--seconds", "1", "--events", events],
        ["profile", "export", "--output", export],
    ):
        command = [*bound, *NEUROMOUSE, *words, "--profile", "ann"]
        subprocess.run(
            command, check=True, timeout=240, env={**os.environ, "TMPDIR": str(tmp_path)}
        )
    assert states_in(events)[0] == ("awake", "start")
    assert export.exists()
    neuromouse_home.chmod(0o700)


@pytest.mark.skipif(sys.platform != "linux", reason="kills by POSIX signals")
def test_a_restart_that_cannot_load_the_profile_keeps_trying_and_rings(tmp_path):
    events = tmp_path / "events.jsonl"
    words = ["run", "--profile", make_profile(), "--source", "simulated", "--events", events]

    def has_rung(reason):
        return any(e["type"] == "alarm" and e["reason"] == reason for e in json_lines(events))

    with Processes() as processes:
        supervisor = processes.start([*NEUROMOUSE, *words], stderr=subprocess.DEVNULL)
        wait_until(lambda: any(line["t"] > 2 for line in json_lines(events)), timeout_s=120)
        transfer.rename("ann", "anne")
        os.kill(worker_ids()[0], 9)
        wait_until(lambda: has_rung("long_pause"), "the alarm", timeout_s=120)
        protections().place(CALL)
        wait_until(lambda: has_rung("call"), "the call", timeout_s=120)
        assert "answered" in CliRunner().invoke(neuromouse, ["acknowledge"]).output
        assert not protections().stands(CALL)
        assert supervisor.poll() is None

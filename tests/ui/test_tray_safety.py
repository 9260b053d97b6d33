"""What the tray and its windows do about the alarm, the protections, and the user's own clicks."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from neuromouse.eeg.sources.link import Clock
from neuromouse.events import Click, Key
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.plan import Request
from neuromouse.safety import hands as hands_module
from neuromouse.safety.hands import Hands
from neuromouse.safety.protections import CALL, PAUSE
from neuromouse.storage import transfer
from neuromouse.storage.home import protections
from neuromouse.storage.profile import read_settings
from neuromouse.ui import dialogs
from neuromouse.ui.alarm_test import AlarmTest
from neuromouse.ui.flicker import flicker_switch
from neuromouse.ui.practice import exercise
from neuromouse.ui.practice.window import PracticeWindow
from neuromouse.ui.tray.program import Program
from profiles.errors import StoreError
from profiles.profile import Profile
from tests.end_to_end.desk import Loudspeaker
from tests.live.rig import Headset, make_profile
from tests.ui.tray import WAIT_MS, entry, pass_time


def by_eeg(program, event=None):
    """Returns once it has been sent, before the windows have had another turn."""
    sent = threading.Event()
    program.pointing.tell(lambda engine: [event or Click(engine.t, 400, 400)])
    program.pointing.ask(lambda _: sent.set())
    assert sent.wait(60)


def choose_in_settings(program, name, value):
    program.windows.settings()
    window = program.windows.open["settings"]
    window.rows[name].set_value(value)
    return window


def test_a_click_that_reaches_a_hung_window_late_is_still_the_users():
    own = Hands()
    own.note_turn()
    own.note_own()
    for _ in range(hands_module._TURNS):
        assert own.is_users_doing
        own.note_turn()
    assert not own.is_users_doing


def test_no_entry_of_the_menu_strands_the_user_however_often_they_choose_it(qtbot, program):
    make_profile("bo")
    program.menu.list_profiles()
    protections().place(CALL)
    pass_time(program, 1)
    running = program.pointing.running
    risky = ("Quit", "End the day", "Set up", "Morning check", "Pointing test", "Stop the alarm")
    by_eeg(program)
    for action in [*(entry(program, text) for text in risky), program.menu.profiles.actions()[1]]:
        action.trigger()
        action.trigger()
        assert program.pointing.running is running
    assert protections().stands(CALL)
    qtbot.waitUntil(lambda: "helper's hand" in program.panel.notice.text(), timeout=WAIT_MS)


def test_a_space_typed_on_pause_is_sleep(program, says):
    entry(program, "Wake").trigger()
    says(program, "Awake")
    by_eeg(program, Key(0.0, "space"))
    program.panel.pause.click()
    says(program, "Asleep")
    assert not protections().stands(PAUSE)


def test_by_eeg_only_harmless_settings_change_and_no_profile_is_deleted(program, monkeypatch):
    before = read_settings("ann")
    for name, value in (("point_by", "switch"), ("photosensitivity", "unanswered")):
        window = choose_in_settings(program, name, value)
        by_eeg(program)
        window.save.click()
        assert "helper's hand" in window.problem.text()
        window.rows[name].set_value(getattr(before, name))
    assert read_settings("ann") == before
    window.rows["caution"].set_value(1.0)
    window.save.click()
    assert read_settings("ann").caution == 1.0

    monkeypatch.setattr(dialogs, "confirm", lambda *_: True)
    program.windows.profiles()
    by_eeg(program)
    program.windows.open["profiles"].delete_button.click()
    assert "helper's hand" in program.windows.open["profiles"].notice.text()
    assert program.pointing.running is not None


def test_the_users_own_yes_to_seizures_takes_effect_and_rings(qtbot, program):
    window = choose_in_settings(program, "photosensitivity", "at_risk")
    by_eeg(program)
    window.save.click()
    assert not program.pointing.running.overlay.beacons.is_flickering
    assert read_settings("ann").photosensitivity == "at_risk"
    assert pass_time(program, 1).reason == "call"


def test_a_yes_closes_practice_and_holds_though_it_cannot_be_saved(program, says, monkeypatch):
    def refuse(*_):
        raise StoreError("The disk is full.")

    program.windows.practice()
    practice = program.windows.open["headset"]
    window = choose_in_settings(program, "photosensitivity", "at_risk")
    monkeypatch.setattr(Profile, "update_settings", refuse)
    window.save.click()
    assert "full" in window.problem.text()
    assert not practice.isVisible()
    says(program, "Paused: flicker is off")


def test_escape_is_on_disk_before_the_windows_get_a_turn(program):
    keys = threading.Thread(target=program.pointing.hear_escape)
    keys.start()
    keys.join()
    assert flicker_switch.is_stopped


def test_set_up_left_open_rings_unless_someone_is_at_work_in_it(qtbot, program):
    program.windows.setup()
    window = program.windows.open["headset"]
    qtbot.waitUntil(window.isActiveWindow, timeout=WAIT_MS)
    pass_time(program, 60)
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=QPoint(3, 3))
    assert pass_time(program, 1) is None
    assert pass_time(program, 60).cause == "window"
    assert program.panel.alarm.isVisible()
    program.panel.alarm.click()
    assert program.pointing.sentry.alarm is None


def test_hands_free_practice_rings_if_the_headset_dies(qtbot, program, monkeypatch):
    headset = Headset(Clock())
    monkeypatch.setitem(PracticeWindow.__init__.__kwdefaults__, "make_source", lambda *_: headset)
    program.windows.practice(hands_free=True)
    frame = program.windows.open["headset"]
    qtbot.waitUntil(lambda: frame.full_screen is not None, timeout=WAIT_MS)
    monkeypatch.setattr(exercise, "READING_S", 0.0)
    qtbot.waitUntil(lambda: program.windows.obstacle == "", timeout=WAIT_MS)
    headset.unplug()
    qtbot.waitUntil(lambda: program.windows.obstacle != "", timeout=WAIT_MS)
    assert pass_time(program, 61)


def test_a_call_outlasts_a_reload_and_set_up_and_pause_outlasts_the_program(program, says):
    protections().place(CALL)
    program.pointing.reload()
    program.windows.setup()
    assert pass_time(program, 1).reason == "call"
    program.menu.pause.trigger()
    assert pass_time(program, 100) is None
    program.quit()
    later = Program(Request(), Heartbeat(), print)
    later.start()
    says(later, "Paused")
    later.quit()


def test_a_profile_that_vanished_in_use_rings_and_nobody_elses_is_taken(start, says):
    first = start(source="lsl:cap")
    make_profile("bo", source="lsl:cap")
    transfer.delete("ann")
    first.quit()
    later = Program(Request(), Heartbeat(), print)
    later.start()
    assert later.pointing.running is None
    assert "is gone" in later.panel.notice.text()
    assert pass_time(later, 61).cause == "no_profile"
    later.quit()


def test_before_anyone_is_set_up_nothing_rings(qtbot, start):
    program = Program(Request(), Heartbeat(), print)
    program.start()
    qtbot.waitUntil(lambda: program.windows.has_headset, timeout=WAIT_MS)
    assert pass_time(program, 100) is None
    program.quit()


@pytest.mark.skipif("sys.platform != 'linux'", reason="other systems always have a player")
def test_the_sound_test_plays_the_alarm_or_says_why_it_cannot(qtbot, tmp_path, monkeypatch):
    loudspeaker = Loudspeaker(tmp_path)
    monkeypatch.setenv("PATH", loudspeaker.env["PATH"])
    qtbot.addWidget(test := AlarmTest())
    test.play.click()
    qtbot.waitUntil(lambda: loudspeaker.rings == 1, timeout=WAIT_MS)
    assert "next room" in test.result.text()
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))
    test.play.click()
    qtbot.waitUntil(lambda: "no sound" in test.result.text(), timeout=WAIT_MS)

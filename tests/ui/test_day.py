"""The evening and the morning, and what a crash does to them."""

import time

import pytest
from PySide6.QtWidgets import QSystemTrayIcon

from neuromouse.safety.protections import ESCAPE, NIGHT, PAUSE
from neuromouse.storage.home import protections
from neuromouse.ui.tray import windows
from tests.caregiver import find_button, press, reach, wait_for, words_on
from tests.ui.tray import entry, pass_time


@pytest.fixture(autouse=True)
def _with_a_tray(monkeypatch):
    """So that the small window shows only when it has something to say."""
    monkeypatch.setattr(QSystemTrayIcon, "isSystemTrayAvailable", lambda: True)


def test_the_day_ends_with_what_to_do_and_stays_ended_after_a_restart(program, start, says):
    entry(program, "Practice").trigger()
    entry(program, "End the day").trigger()
    says(program, "The day has ended")
    for topic in ("ann has no mouse", "headset off", "skin", "Clean", "Charge"):
        assert topic in words_on(program.windows.open["evening"])
    assert not program.windows.has_headset and program.pointing.running is None
    program.quit()

    later = start()
    assert later.pointing.running is None and pass_time(later, 200) is None
    assert later.panel.isVisible() and later.panel.pause.text() == "Start the day"


@pytest.mark.parametrize(
    ("evening", "morning"), [("Pause", "Morning check"), ("End the day", "Start the day")]
)
def test_the_morning_ends_with_the_user_seen_to_be_in_control(program, says, evening, morning):
    entry(program, evening).trigger()
    entry(program, morning).trigger()
    press(program.windows.open["headset"], "Skip the check")
    says(program, "Asleep")
    assert program.panel.isVisible() and "Stay until ann has woken it" in words_on(program.panel)
    assert not program.windows.open
    program.pointing.tell(lambda engine: engine.wake("user"))
    reach(program.panel, "ann has woken it and is in control")
    program.hand_over.end()
    assert not program.panel.isVisible()


def test_a_crash_in_the_morning_check_leaves_the_alarm_armed_and_escape_standing(program):
    for name in (PAUSE, NIGHT, ESCAPE):
        protections().place(name)
    program.windows.start_day()
    assert program.windows.has_headset
    assert not protections().is_paused and protections().stands(ESCAPE)


def test_the_alarm_waits_while_the_headset_is_put_on_but_not_for_ever(program):
    entry(program, "End the day").trigger()
    entry(program, "Start the day").trigger()
    window = program.windows.open["headset"]
    assert "relax their jaw" not in words_on(window), "no headset is on yet"
    assert pass_time(program, 200) is None
    assert program.windows._quiet_until_s <= time.monotonic() + windows._FITTING_S
    program.windows._quiet_until_s -= windows._FITTING_S
    assert pass_time(program, 61).cause == "window"


def test_a_check_in_the_middle_of_the_day_silences_nothing(program):
    entry(program, "Morning check").trigger()
    assert pass_time(program, 61).cause == "window"


def test_a_switch_user_starts_the_day_with_no_check_and_waking_for_them_shows_nothing(start, says):
    program = start(point_by="switch")
    entry(program, "End the day").trigger()
    press(program.windows.open["evening"], "Start the day")
    says(program, "Asleep")
    assert "Stay until" in words_on(program.panel) and "morning check" not in words_on(
        program.panel
    )
    entry(program, "Wake").trigger()
    says(program, "Awake")
    assert not program.panel.news.text()


def test_a_window_that_closes_in_a_pause_says_so_and_finishing_set_up_ends_it(program, says):
    entry(program, "Pause").trigger()
    entry(program, "Practice").trigger()
    program.windows.open["headset"].close()
    wait_for(program.panel.isVisible)
    for words in ("no mouse until you choose Resume", "cannot call"):
        assert words in words_on(program.panel)
    assert not find_button(program.panel, "Quit")
    pass_time(program, 1)
    press(program.panel, "Resume")
    wait_for(program.panel.isHidden)

    entry(program, "Pause").trigger()
    entry(program, "Set up").trigger()
    wizard = program.windows.open["headset"]
    wizard.skip_to_the_end()
    for button in ("Next", "Finish"):
        press(wizard, button)
    says(program, "Asleep")
    assert "Stay until" in words_on(program.panel)


def test_the_dock_gives_way_while_a_caregiver_reads_the_trays_menu(program, says):
    entry(program, "Wake").trigger()
    says(program, "Awake")
    program.menu.aboutToShow.emit()
    says(program, "Awake, giving way")
    program.menu.aboutToHide.emit()
    assert not program.menu.is_being_read

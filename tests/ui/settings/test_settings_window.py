from dataclasses import fields

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider

from neuromouse.desktop import autostart
from neuromouse.methods.registry import usual_kinds
from neuromouse.settings import CHOICES, Settings
from neuromouse.storage.profile import change_settings, read_settings
from neuromouse.storage.words import changing_words, read_words, uid_of
from neuromouse.ui.settings import SettingsWindow, catalogue, writing
from tests import caregiver, people
from tests.caregiver import pick, press
from tests.coded_head import coded_recording


@pytest.fixture
def window(bedside):
    caregiver.store_calibrated(
        people.beacon_recording(), steer_speed_px_s=137.0, sleep_after_s=200.0
    )
    window = SettingsWindow("Ann")
    window.show()
    return window


def tab(window, title):
    titles = [window.tabs.tabText(index) for index in range(window.tabs.count())]
    window.tabs.setCurrentIndex(titles.index(title))


def test_every_setting_is_there_with_a_sentence(window):
    set_by_the_wizard = {"source", "source_options", "practice_electrodes"}
    in_a_list = {"shortcuts"}
    assert (
        window.rows.keys() | in_a_list
        == {item.name for item in fields(Settings)} - set_by_the_wizard
    )
    assert all(row.entry.explanation.endswith(".") for row in window.rows.values())
    for index in range(window.tabs.count()):
        window.tabs.setCurrentIndex(index)
        caregiver.inspect_page(window)


def test_every_choice_of_a_setting_is_offered():
    entries = [*catalogue.pointing(usual_kinds()), *catalogue.steering(usual_kinds())]
    entries += [*catalogue.beacons(), *catalogue.person(), *writing.entries()]
    offered = {entry.name: {value for _, value in entry.choices} for entry in entries}
    assert {name: offered[name] for name in CHOICES} == {k: set(v) for k, v in CHOICES.items()}


def test_the_caregiver_adds_phrases_and_shortcuts_and_is_told_of_a_wrong_one(window):
    tab(window, "Writing")
    window.lists.phrases.setPlainText("Open the blinds.")
    with changing_words(uid_of("Ann")) as own:  # Meanwhile, from the user's own keyboard.
        own.phrases = ["Mine."]
    window.lists.keys.setPlainText("Reload = Ctrl+Rr")
    press(window, "Save")
    assert "Ctrl+Rr" in window.problem.text() and window.isVisible()
    window.lists.keys.setPlainText("Reload = Ctrl+R")
    press(window, "Save")
    assert read_settings("Ann").shortcuts == {"Reload": "Ctrl+R"}
    assert read_words(uid_of("Ann")).phrases == ["Open the blinds.", "Mine."]


def test_learnt_words_can_be_read_and_erased(window, monkeypatch):
    with changing_words(uid_of("Ann")) as own:
        own.learn([("", "pear"), ("pear", "tree"), ("", "quince")])
    tab(window, "Writing")
    press(window, "Show learnt words")
    window.learnt.list.setCurrentRow(0)
    press(window, "Forget this word")
    assert list(read_words(uid_of("Ann")).pairs) == [("", "quince")]
    monkeypatch.setattr(writing.dialogs, "confirm", lambda *_: True)
    press(window, "Erase them all…")
    assert not read_words(uid_of("Ann")).pairs


def test_save_writes_only_what_was_changed_here(window):
    changed = []
    window.profile_changed.connect(changed.append)
    change_settings("Ann", {"mode": "steer"})  # Meanwhile, from the user's own menu.
    QTest.keyClick(caregiver.control(window, "Speed or caution", QSlider), Qt.Key.Key_End)
    tab(window, "General")
    press(window, "Start NeuroMouse with the computer")
    press(window, "Save")
    saved = read_settings("Ann")
    assert (saved.caution, saved.mode) == (1.0, "steer")
    assert (saved.steer_speed_px_s, saved.sleep_after_s) == (137.0, 200.0)
    assert changed == ["Ann"] and autostart.is_enabled()


def test_cancel_writes_nothing(window):
    before = read_settings("Ann")
    pick(window, "Point with", "One switch")
    press(window, "Cancel")
    assert read_settings("Ann") == before


@pytest.mark.parametrize(
    ("choice", "complaint"), [("blinks", "no electrode"), ("second method", "already moves")]
)
def test_a_click_that_could_not_work_is_refused(window, choice, complaint):
    tab(window, "Steering")
    pick(window, "Click with", choice)
    press(window, "Save")
    assert complaint in window.problem.text()
    assert read_settings("Ann").click_by == "command"


def test_two_methods_can_be_combined(bedside):
    caregiver.store_calibrated(people.beacon_recording())
    worn = {"electrodes": ",".join(people.MIXED_CAP)}
    caregiver.store_calibrated(people.imagery_recording(), source_options=worn)
    window = SettingsWindow("Ann")
    window.show()
    tab(window, "Steering")
    pick(window, "Click with", "imagined movement")
    press(window, "Save")
    assert read_settings("Ann").click_by == "rhythms"


def test_usual_values_leave_the_answer_about_seizures(window):
    press(window, "Usual values")
    press(window, "Save")
    saved = read_settings("Ann")
    assert (saved.steer_speed_px_s, saved.photosensitivity) == (110.0, "cleared")


def test_the_calibration_on_standby_is_marked_and_can_be_put_in_use(bedside):
    for recording in (people.beacon_recording(), coded_recording()):
        caregiver.store_calibrated(recording, source="", source_options={})
    window = SettingsWindow("Ann")
    window.show()
    tab(window, "Calibrations")
    listed = window.calibrations.list
    assert "ON STANDBY" in listed.item(1).text()
    listed.setCurrentRow(1)
    press(window, "Use this one")
    assert "time-locked" in listed.item(0).text() and "ON STANDBY" in listed.item(0).text()
    assert "IN USE" in listed.item(1).text()

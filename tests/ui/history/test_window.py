import csv
from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt, QTimer
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit, QPushButton, QWidget

from neuromouse.storage.home import open_store
from neuromouse.ui.background import Background
from neuromouse.ui.history.sheet import PictureView
from neuromouse.ui.history.window import HistoryWindow
from neuromouse.ui.profiles import ProfilesWindow
from tests.profiles.examples import fill

NAME, NOTE = "<b>Ann</b> & 安", "<img src=x> tired"


@pytest.fixture(autouse=True)
def _profiles():
    with open_store() as store:
        fill(store, NAME, NOTE)
        store.create("Empty")


@pytest.fixture
def settle(qtbot):
    def wait(window):
        def is_quiet():
            qtbot.wait(20)
            return not any(each.is_busy for each in window.findChildren(Background))

        qtbot.waitUntil(lambda: is_quiet() and is_quiet(), timeout=120_000)
        return " ".join(each.text() for each in window.findChildren(QLabel) if each.isVisible())

    return wait


@pytest.fixture
def open_window(qtbot, settle):
    windows = []

    def opened(window):
        windows.append(window)
        window.resize(1340, 780)
        window.show()
        settle(window)
        return window

    yield opened
    for window in windows:
        settle(window)
        window.close()


@pytest.fixture
def history(open_window):
    return open_window(HistoryWindow(NAME))


@pytest.fixture
def choose_path(monkeypatch):
    """Stands in for the system's file dialog, and notes the name that it was offered."""
    offered = []

    def choose(path):
        def dialog(parent, title, suggestion, filters):
            offered.append(suggestion)
            return str(path), filters.split(";;")[0]

        monkeypatch.setattr(QFileDialog, "getSaveFileName", dialog)
        monkeypatch.setattr(QFileDialog, "getOpenFileName", dialog)
        return offered

    return choose


def answer_dialog(button_text, typed=None):
    def answer():
        dialog = QApplication.activeModalWidget()
        if typed is not None:
            dialog.findChild(QLineEdit).setText(typed)
        next(b for b in dialog.findChildren(QPushButton) if b.text() == button_text).click()

    QTimer.singleShot(0, answer)


def test_every_tab_fills_with_plain_text_and_named_controls(history, settle):
    texts = []
    for index in range(history.tabs.count()):
        history.tabs.setCurrentIndex(index)
        texts.append(settle(history))
    summary, trends, records, _, changes, terms = texts
    assert "Does it work?" in summary and NOTE in summary
    assert "Estimated from daily use" in trends and "muscle activity" in trends
    assert "Held-out result" in records or "Time to target" in records
    assert "Setting “mode” changed" in changes and "Fitts throughput" in terms
    ours = [each for each in history.findChildren(QLabel) if each.property("role")]
    assert {each.textFormat() for each in ours} == {Qt.TextFormat.PlainText}
    assert any(view.image for view in history.summary.findChildren(PictureView))
    for widget in history.findChildren(QWidget):
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isVisible():
            interface = QAccessible.queryAccessibleInterface(widget.focusProxy() or widget)
            assert interface.text(QAccessible.Text.Name), widget


def test_the_dates_and_the_profile_choose_what_is_shown(history, settle):
    history.dates.first.setDate(QDate(2026, 3, 5))
    assert "Nothing was recorded on these days" in settle(history)
    history.dates.range.setCurrentIndex(0)
    assert "Does it work?" in settle(history)
    history.profile.choose("Empty")
    assert "Nothing has been recorded yet" in settle(history)


def test_choosing_a_record_shows_its_figures(history, settle):
    history.tabs.setCurrentWidget(history.records)
    history.records.kind.choose("practice")
    assert "1 right, 1 wrong, 0 missed" in settle(history)
    assert any(view.image for view in history.records.findChildren(PictureView))
    history.records.kind.choose("calibration")
    assert "accuracy 90% (95% CI 80% to 95%; chance 50%)" in settle(history)


def test_notes_are_written_changed_deleted_and_never_lost(history, settle):
    def stored():
        with open_store() as store:
            return [(note.day, note.text) for note in store.profile(NAME).notes.all()]

    notes = history.notes
    history.tabs.setCurrentWidget(notes)
    notes.list.setCurrentRow(0)
    notes.text.setPlainText("مرحبا\nrested")
    notes.day.setDate(QDate(2026, 3, 1))
    notes.save_button.click()
    settle(history)
    assert stored() == [(date(2026, 3, 1), "مرحبا\nrested")]
    notes.list.setCurrentRow(0)
    answer_dialog("Delete note")
    notes.delete_button.click()
    settle(history)
    notes.text.setPlainText("never saved by hand")
    history.profile.choose("Empty")
    assert stored() == [(date.today(), "never saved by hand")]


def test_the_buttons_write_the_report_and_the_data(history, settle, choose_path, tmp_path):
    history.anonymous.setChecked(True)
    offered = choose_path(tmp_path / "visit")
    history.report_button.click()
    assert "Saved as" in settle(history)
    assert (tmp_path / "visit.pdf").read_bytes().startswith(b"%PDF")
    assert "Ann" not in offered[0]
    history.anonymous.setChecked(False)
    history.data_button.click()
    settle(history)
    with (tmp_path / "visit.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert list(csv.DictReader(stream))[-1]["text"] == NOTE
    choose_path(tmp_path / "missing" / "visit.html")
    history.report_button.click()
    assert "cannot be written" in settle(history) and history.report_button.isEnabled()


def test_profiles_are_exported_imported_renamed_and_deleted(
    open_window, settle, choose_path, tmp_path
):
    window, heard = open_window(ProfilesWindow(NAME)), []
    window.about_to_change.connect(heard.append)
    window.changed.connect(lambda: heard.append("changed"))

    def press(button, *answer):
        if answer:
            answer_dialog(*answer)
        button.click()
        settle(window)
        return [window.list.item(row).text() for row in range(window.list.count())]

    choose_path(tmp_path / "ann.neuromouse")
    press(window.export_button)
    assert press(window.import_button, "Import", "Copy") == [NAME, "Copy", "Empty"]
    heard.clear()
    assert press(window.rename_button, "Rename", "Empty") == [NAME, "Copy", "Empty"]
    assert "already" in window.notice.text()
    assert press(window.rename_button, "Rename", "Twin") == [NAME, "Empty", "Twin"]
    assert press(window.delete_button, "Cancel") == [NAME, "Empty", "Twin"]
    assert press(window.delete_button, "Delete for good") == [NAME, "Empty"]
    assert heard == ["Copy", "changed", "Copy", "changed", "Twin", "changed"]

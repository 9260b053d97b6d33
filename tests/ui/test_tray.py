import pytest

from neuromouse.events import Chosen
from neuromouse.storage.home import open_store
from neuromouse.ui.tray import pointing
from tests.live.rig import make_profile
from tests.ui.tray import WAIT_MS, entry


def test_with_no_tray_a_small_window_pauses_resumes_and_quits(start, says):
    program = start()
    says(program, "Asleep")
    assert program.panel.isVisible()
    program.panel.pause.click()
    says(program, "Paused")
    assert program.panel.pause.text() == "Resume"
    program.panel.pause.click()
    says(program, "Asleep")
    program.panel.quit.click()
    assert program.pointing.running is None


def test_the_menu_wakes_and_changes_mode_and_profile(qtbot, start, says):
    program = start()
    says(program, "Asleep")
    entry(program, "Wake").trigger()
    says(program, "Awake")
    program.menu.modes.actions()[1].trigger()
    bar = program.pointing.running.overlay.bar.pane
    qtbot.waitUntil(lambda: "click at the top edge" in bar.accessibleDescription())
    make_profile("R&D <b>", source="brainflow:cyton", photosensitivity="cleared")
    program.menu.aboutToShow.emit()
    next(a for a in program.menu.profiles.actions() if a.text() == "R&&D <b>").trigger()
    says(program, "Asleep")
    with open_store() as store:
        qtbot.waitUntil(lambda: store.last_used() == "R&D <b>")
        assert store.profile("ann").settings()["mode"] == "steer"


@pytest.mark.parametrize("answer", ["unanswered", "at_risk"])
def test_a_real_headset_gets_no_beacons_until_the_question_is_answered(start, says, answer):
    program = start(photosensitivity=answer)
    says(program, "Paused: flicker is off")
    assert "seizures" in program.panel.notice.text()
    assert not program.pointing.running.overlay.beacons.is_flickering


def test_after_escape_only_the_caregiver_resumes(qtbot, start, says):
    program = start()
    says(program, "Asleep")
    beacons = program.pointing.running.overlay.beacons
    qtbot.waitUntil(lambda: beacons.is_flickering)
    program.pointing.hear_escape()
    assert not beacons.is_flickering
    says(program, "Paused: flicker stopped")
    entry(program, "Resume").trigger()
    qtbot.waitUntil(lambda: beacons.is_flickering)


@pytest.mark.parametrize("text", ["Set up", "Morning check", "Practice", "Pointing test"])
def test_a_window_borrows_the_headset_and_the_mouse_comes_back_asleep(start, says, text):
    program = start()
    says(program, "Asleep")
    entry(program, text).trigger()
    assert program.pointing.running is None
    [window] = program.windows.open.values()
    assert "NeuroMouse" in window.windowTitle()
    window.close()
    says(program, "Asleep")


@pytest.mark.parametrize(
    "text", ["History", "Settings", "Manage profiles", "Check this computer", "Help"]
)
def test_other_windows_leave_the_mouse_running(qtbot, start, says, text):
    program = start()
    says(program, "Asleep")
    running = program.pointing.running
    entry(program, text).trigger()
    [window] = program.windows.open.values()
    assert window.isVisible()
    window.close()
    qtbot.waitUntil(lambda: not program.windows.open)
    assert program.pointing.running is running


def test_the_palette_starts_practice(qtbot, start, says):
    program = start()
    says(program, "Asleep")
    program.pointing.tell(lambda engine: [Chosen(engine.t, "practice")])
    qtbot.waitUntil(lambda: program.windows.has_headset, timeout=WAIT_MS)


def test_a_changed_setting_takes_effect_without_putting_the_user_to_sleep(qtbot, start, says):
    program = start()
    says(program, "Asleep")
    entry(program, "Wake").trigger()
    says(program, "Awake")
    running = program.pointing.running
    with open_store() as store:
        store.profile("ann").update_settings({"beacon_size_cm": 1.0, "caution": 0.9})
    program.pointing.reload()
    qtbot.waitUntil(lambda: running.loop.engine.settings.caution == 0.9)
    assert (program.pointing.running, running.loop.engine.state) == (running, "awake")
    beacons = running.overlay.beacons
    qtbot.waitUntil(lambda: 0 < max((place.width() for place in beacons.places), default=0) < 60)


def test_the_screen_is_kept_on_while_it_runs(start, monkeypatch):
    calls = []
    monkeypatch.setattr(pointing.KeepAwake, "start", lambda _: calls.append("start"))
    monkeypatch.setattr(pointing.KeepAwake, "stop", lambda _: calls.append("stop"))
    program = start()
    assert calls == ["start"]
    program.quit()
    assert calls == ["start", "stop"]

from PySide6.QtGui import QGuiApplication

from neuromouse.live.doctor import Finding
from neuromouse.ui import doctor
from neuromouse.ui.widgets import Notice

FINDINGS = [
    Finding("Display", "ok", "Fine."),
    Finding("Tray", "warning", "None."),
    Finding("Pointer", "failed", "<b>Stuck.</b>"),
]


def test_failures_stand_first_and_all_can_be_copied_and_checked_again(qtbot, monkeypatch):
    monkeypatch.setattr(doctor, "examine", lambda probe: FINDINGS)
    window = doctor.DoctorWindow()
    with qtbot.waitSignal(window.finished):
        window.show()
    with qtbot.waitSignal(window.finished):
        window.again_button.click()
    qtbot.waitUntil(lambda: len(window.findChildren(Notice)) == 3)
    qtbot.waitUntil(lambda: len({notice.y() for notice in window.findChildren(Notice)}) == 3)
    notices = sorted(window.findChildren(Notice), key=Notice.y)
    assert [notice.tone for notice in notices] == ["bad", "warning", "good"]
    assert "1 of 3 checks failed" in window.status.text()
    window.copy_button.click()
    assert "FAILED  Pointer: <b>Stuck.</b>" in QGuiApplication.clipboard().text()
    with qtbot.waitSignal(window.closed):
        window.close()

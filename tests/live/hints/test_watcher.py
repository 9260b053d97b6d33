"""On a real X server, with a real accessibility bus and a separate Qt program."""

import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from neuromouse.bench.scenes import look, private_desktop, running
from neuromouse.desktop.atspi import LAUNCHER
from neuromouse.desktop.bus import Bus
from neuromouse.events import Rect
from neuromouse.live.hints import service
from neuromouse.live.hints.scanner import CELL_PX, detail_of
from neuromouse.live.hints.service import HintWatcher
from tests.processes import require_programs, wait_until

SCREEN = Rect(0, 0, 1000, 700)
PROGRAM = """
import sys
from PySide6.QtCore import Qt, QPoint
from PySide6.QtWidgets import *
from neuromouse.ui.widgets import float_above

application = QApplication([])
window = QWidget(windowTitle="program")
window.setWindowFlag(Qt.FramelessWindowHint)
window.setGeometry(50, 50, 400, 300)
parts = [
    QPushButton("Open", window), QLineEdit(window), QPushButton("Covered", window),
    QPushButton("Disabled", window, enabled=False), QLineEdit("a caret goes here", window),
    QSlider(Qt.Horizontal, window), QPushButton("Hidden", window, visible=False),
]
for row, part in enumerate(parts):
    part.setGeometry(20, 10 + 40 * row, 120, 30)
window.show()
cover = QWidget(windowTitle="cover")
cover.setWindowFlags(Qt.FramelessWindowHint | Qt.WindowStaysOnTopHint)
cover.setGeometry(160, 135, 100, 40)
cover.show()
overlay = QWidget()
float_above(overlay, "overlay")
overlay.setGeometry(0, 0, 85, 700)
overlay.show()
if "menu" in sys.argv:
    bar = QMenuBar(window)
    bar.move(200, 0)
    bar.show()
    menu = bar.addMenu("Edit")
    menu.addAction("Cut"), menu.addAction("Copy"), menu.addAction("Paste")
    menu.popup(QPoint(500, 400))
application.exec()
"""
OVERLAY = """
from PySide6.QtCore import QRect
from neuromouse.ui.application import create_application
from neuromouse.ui.overlay.pane import Pane
from neuromouse.ui.surfaces import DesktopSurface

application = create_application()
pane = Pane(DesktopSurface(), "overlay")
with pane.drawing(QRect(-20, 0, 900, 900), 1.0) as painter:
    for place in range(50, 700, 50):
        painter.fillRect(place, place, 20, 20, "white")
application.exec()
"""
OPEN_BUTTON, EMPTY_FIELD = Rect(70, 60, 120, 30), Rect(70, 100, 120, 30)


@pytest.fixture
def watcher():
    require_programs("Xvfb", "openbox", "dbus-daemon")
    with private_desktop(SCREEN), closing(HintWatcher()) as started:
        with Bus() as session:
            session.call(LAUNCHER, "GetAddress", timeout_s=30)
        os.environ["QT_LINUX_ACCESSIBILITY_ALWAYS_ON"] = "1"
        yield started


def hints_once(watcher, condition):
    def find():
        hints = look(watcher, SCREEN)
        return hints if hints and condition(hints) else None

    return wait_until(find, "the expected hints", timeout_s=60)


def test_only_controls_in_view_that_act_as_one_are_found(watcher):
    with running([sys.executable, "-c", PROGRAM]) as program:
        hints_once(watcher, lambda found: set(found.controls) == {OPEN_BUTTON, EMPTY_FIELD})
        x, y = (int(value) // CELL_PX for value in OPEN_BUTTON.centre)
        hints = hints_once(watcher, lambda found: found.detail[y, x] > 0.2)
        assert hints.area == SCREEN
        assert not hints.detail[:, 600 // CELL_PX :].any()

        program.send_signal(signal.SIGSTOP)
        from_hung_program = look(watcher, SCREEN)
        program.send_signal(signal.SIGCONT)
    assert from_hung_program.controls == ()
    assert from_hung_program.detail.any()


def test_an_open_menu_is_all_that_counts(watcher):
    with running([sys.executable, "-c", PROGRAM, "menu"]):
        hints = hints_once(watcher, lambda found: any(each.x >= 500 for each in found.controls))
    assert len(hints.controls) == 3
    assert all(control.x >= 500 and control.y >= 400 for control in hints.controls)


@pytest.mark.parametrize("server", ["bare_x_server", "composited_x_server"])
def test_the_overlays_own_marks_are_no_hint(request, server):
    x_server = request.getfixturevalue(server)
    x_server.start([sys.executable, "-c", OVERLAY])
    wait_until(lambda: x_server.screenshot()[60, 60].min() == 255, "the marks")
    assert detail_of(x_server.screenshot()[:700, :, 0]).any()
    with closing(HintWatcher()) as watcher:
        assert not look(watcher, SCREEN).detail[: 700 // CELL_PX].any()


def test_an_unchanged_screen_gives_no_new_hints(bare_x_server):
    with closing(HintWatcher()) as watcher:
        assert look(watcher, SCREEN).controls == ()  # There is no accessibility bus here.
        assert watcher.take() is None
        watcher.ask([SCREEN], only_if_changed=True)
        wait_until(lambda: not watcher.is_looking, "the look")
        assert watcher.take() is None


def test_a_hung_scanner_holds_nobody_up_and_is_replaced(bare_x_server):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    hung = bare_x_server.start(["sleep", "600"], **pipes)
    with pytest.MonkeyPatch.context() as patch, closing(HintWatcher()) as watcher:
        patch.setattr(service, "HUNG_AFTER_S", 0.5)
        patch.setattr(service, "_start_scanner", lambda: hung)
        assert look(watcher, SCREEN) is None
        assert hung.poll() is not None
        patch.undo()
        assert look(watcher, SCREEN) is not None

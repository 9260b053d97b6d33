"""Against a real sway, with wev as the native client that receives the input."""

import itertools
import re
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import partial

import pytest

from neuromouse.desktop import x11
from neuromouse.desktop.backends import open_pointer, release_everything
from neuromouse.desktop.buttons import Buttons
from neuromouse.errors import DesktopError
from neuromouse.events import Key, Rect
from tests.processes import require_programs, wait_until
from tests.wayland import Sway

SCREEN = Rect(0, 0, 1280, 720)
OVERLAY = """
from neuromouse.ui.application import create_application
from neuromouse.ui.widgets import float_above
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

class Overlay(QWidget):
    def paintEvent(self, event):
        QTimer.singleShot(300, lambda: print(application.platformName(), flush=True))

application = create_application()
window = Overlay()
float_above(window, "overlay")
window.setGeometry(0, 0, 1280, 720)
window.show()
application.exec()
"""


@pytest.fixture
def start_sway(monkeypatch):
    require_programs("sway", "wev", "Xwayland", "xhost")
    from Xlib.protocol import display, event

    # python-xlib shares this table between servers, and XWayland numbers events unlike Xvfb.
    monkeypatch.setattr(display.Display, "event_classes", event.event_class.copy())
    with ExitStack() as stack:

        def start(**options):
            sway = stack.enter_context(Sway(**options))
            for name, value in sway.variables.items():
                monkeypatch.setenv(name, value)
            return sway

        yield start


def start_viewer_under(pointer, sway):
    """Returns once wev is laid out and follows the pointer."""
    received = sway.start_event_viewer()
    pointer.set_screens([SCREEN])
    places = itertools.cycle((10, 20))
    wait_until(lambda: pointer.move_to(next(places), 10) or "motion:" in received(), "a move")
    return received


def buttons_in(log):
    return re.findall(r"button: \d+ \((\w+)\), state: \d \((\w+)\)", log)


def last_place_in(log):
    x, y = re.findall(r"x, y: ([\d.]+), ([\d.]+)", log)[-1]
    return int(float(x)), int(float(y))


def test_a_native_client_receives_clicks_scrolling_and_keys(start_sway):
    sway = start_sway()
    with open_pointer() as pointer:
        received = start_viewer_under(pointer, sway)
        pointer.move_to(1001, 333)
        pointer.click("left", 2)
        pointer.click("right")
        pointer.scroll(0, 2)
        for key in ("H", "é", "?", "enter"):
            pointer.type_key(key)
        Buttons(pointer).perform(Key(0, "f5", ("ctrl",)))
        assert pointer.problem() is None
        wait_until(
            lambda: re.search(r"(?s)Control.*F5.*depressed: 0+\n", received()), "the last key"
        )
    log = received()
    assert last_place_in(log) == (1001, 333)
    left, right = ([(name, "pressed"), (name, "released")] for name in ("left", "right"))
    assert buttons_in(log) == left + left + right
    assert re.search(r"axis: 0 \(vertical\), value: -30\.", log)
    typed = re.findall(r"\(pressed\)\s+sym: (\w+)", log)
    assert typed == ["H", "eacute", "question", "Return", "F5"]


def test_positions_in_device_pixels_land_right_on_a_scaled_desktop(start_sway):
    sway = start_sway(scale=2)
    with open_pointer() as pointer:
        received = start_viewer_under(pointer, sway)
        pointer.move_to(400, 300)
        pointer.click()
        wait_until(lambda: buttons_in(received()), "the click")
    assert last_place_in(received()) == (200, 150)


def test_the_supervisor_can_lift_a_button_that_another_connection_holds(start_sway):
    sway = start_sway()
    with open_pointer() as pointer:
        received = start_viewer_under(pointer, sway)
        pointer.move_to(50, 50)
        pointer.press("left")
        release_everything()
        wait_until(lambda: ("left", "released") in buttons_in(received()), "the release")
    assert buttons_in(received())[:2] == [("left", "pressed"), ("left", "released")]


def test_a_click_passes_through_an_overlay_drawn_by_xwayland(start_sway, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "wayland")
    sway = start_sway(xwayland=True)
    with open_pointer() as pointer, closing(x11.connect()) as display:
        received = start_viewer_under(pointer, sway)
        overlay = sway.start([sys.executable, "-c", OVERLAY], stdout=subprocess.PIPE, text=True)
        assert overlay.stdout.readline() == "xcb\n"
        root = display.screen().root

        def overlay_has_pointer_at(x, y):
            pointer.move_to(x, y)
            found = root.query_pointer()
            return (found.root_x, found.root_y) == (x, y)

        for x in (600, 700):
            wait_until(partial(overlay_has_pointer_at, x, 300), "the overlay to be on top")
            pointer.click()
        wait_until(lambda: len(buttons_in(received())) == 4, "both clicks")
    assert last_place_in(received()) == (700, 300)


def test_a_compositor_that_dies_is_reported(start_sway):
    sway = start_sway()
    with open_pointer() as pointer:
        sway.process.kill()
        sway.process.wait()
        assert "does not answer" in pointer.problem()
        with pytest.raises(DesktopError, match="log in again"):
            pointer.click()

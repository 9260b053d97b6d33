"""The tray program in this process, for tests."""

import pytest
from PySide6.QtWidgets import QApplication

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.link import Clock
from neuromouse.live import plan
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.plan import Request
from neuromouse.ui.tray import pointing
from neuromouse.ui.tray.program import Program
from tests.live.rig import Headset, make_profile

WAIT_MS = 60_000


@pytest.fixture
def start(qtbot, monkeypatch):
    """The tray program on a virtual pointer, with a headset whose wearer rests."""
    monkeypatch.setattr(pointing, "open_pointer", lambda folder: VirtualPointer(400, 400))
    monkeypatch.setattr(plan, "make_source", lambda *_: Headset(Clock()))
    monkeypatch.setattr(QApplication, "exit", lambda: None)
    programs = []

    def begin(**settings):
        make_profile(**{"source": "simulated", "photosensitivity": "cleared"} | settings)
        programs.append(Program(Request(), Heartbeat(), print))
        programs[0].start()
        return programs[0]

    yield begin
    for program in programs:
        program.quit()


@pytest.fixture
def says(qtbot):
    def wait(program, headline):
        qtbot.waitUntil(lambda: program.panel.headline.text() == headline, timeout=WAIT_MS)
        assert program.menu.state.text() == headline

    return wait


def entry(program, text):
    return next(action for action in program.menu.actions() if action.text().startswith(text))

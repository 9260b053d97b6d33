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
        """A second call starts it again, on what the first has left on disk."""
        if not programs:
            make_profile(**{"source": "lsl:cap", "photosensitivity": "cleared"} | settings)
        programs.append(Program(Request(), Heartbeat(), print))
        programs[-1].start()
        return programs[-1]

    yield begin
    for program in programs:
        program.quit()


@pytest.fixture
def says(qtbot):
    def wait(program, headline):
        qtbot.waitUntil(lambda: program.panel.headline.text() == headline, timeout=WAIT_MS)
        assert program.menu.state.text() == headline

    return wait


@pytest.fixture
def program(start, says):
    program = start()
    says(program, "Asleep")
    return program


def pass_time(program, seconds):
    """For the alarm alone. The windows report as they do four times a second."""
    sentry = program.pointing.sentry
    for _ in range(seconds):
        sentry._ticked_s -= 1
        program._keep_watch()
    return sentry.alarm


def entry(program, text):
    return next(action for action in program.menu.actions() if action.text().startswith(text))

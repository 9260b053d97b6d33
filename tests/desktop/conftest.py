import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from neuromouse.desktop import autostart, awake, lockouts, pynput_pointer, session
from tests.buses import private_bus


@pytest.fixture
def session_bus(tmp_path_factory, monkeypatch):
    with private_bus(tmp_path_factory.mktemp("bus")) as address:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        yield address


@pytest.fixture
def pretend_system(monkeypatch):
    """Has the desktop layer take another system's branches. Returns pynput's stand-in mouse."""

    def pretend(kind):
        for module in (autostart, awake, lockouts, pynput_pointer, session):
            monkeypatch.setattr(module, "session_type", lambda: kind)
        controller = MagicMock(position=(0, 0))
        buttons = {name: name for name in ("left", "right", "middle")}
        mouse = SimpleNamespace(Button=buttons, Controller=lambda: controller)
        monkeypatch.setitem(sys.modules, "pynput", SimpleNamespace(mouse=mouse))
        return controller

    return pretend

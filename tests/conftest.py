"""Keeps every test away from the real desktop, data folder and network."""

import gc
import os
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.processes import require_programs
from tests.xserver import XServer

ROOT = Path(__file__).parent.parent

LSL_ON_THIS_MACHINE = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session_id}
[log]
level = -2
"""

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


LONGEST_FIRST = (
    *("test_ten_days.py", "end_to_end", "ui", "engine", "methods", "training", "bench"),
    *("safety", "simulation", "installer", "history", "live", "cli"),
)
"""So that no worker starts on a long file while the others finish."""


def pytest_collection_modifyitems(items):
    def rank(item):
        parts = item.path.relative_to(ROOT).parts
        return next(
            (n for n, name in enumerate(LONGEST_FIRST) if name in parts), len(LONGEST_FIRST)
        )

    items.sort(key=rank)
    gc.freeze()  # or every full collection walks through all the libraries that were imported


def pytest_addoption(parser):
    parser.addoption("--give-way", action="store_true", help="run at a lower priority")


def pytest_configure(config):
    if config.getoption("--give-way") and hasattr(config, "workerinput") and hasattr(os, "nice"):
        os.nice(4)
    # Before collection, which imports Qt and numpy.
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "XDG_CURRENT_DESKTOP"):
        os.environ.pop(name, None)
    os.environ["PYTHONPATH"] = str(ROOT)


@pytest.fixture(scope="session", autouse=True)
def _isolated_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    lsl_config = folder / "lsl_api.cfg"
    lsl_config.write_text(LSL_ON_THIS_MACHINE.format(session_id=uuid.uuid4().hex))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LSLAPICFG", str(lsl_config))
        patch.setenv("NEUROMOUSE_HOME", str(folder / "home"))
        for name in ("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"):
            patch.setenv(name, f"unix:path={folder}/no-bus")
        yield


@pytest.fixture(autouse=True)
def neuromouse_home(tmp_path_factory, monkeypatch):
    """The data folder of this test alone."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("NEUROMOUSE_HOME", str(folder / "data"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder / "config"))
    return folder / "data"


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings."""
    folder = os.environ.get("NEUROMOUSE_TEST_DATA")
    if not folder:
        pytest.skip("NEUROMOUSE_TEST_DATA does not name a folder of real recordings")
    assert Path(folder).is_dir(), f"NEUROMOUSE_TEST_DATA is {folder}, which is not a folder"
    return Path(folder).resolve()


def _serve_x(monkeypatch, **options):
    require_programs("Xvfb", "openbox", "trayer", "xcompmgr", "xdotool")
    with XServer(**options) as server:
        monkeypatch.setenv("DISPLAY", server.display)
        yield server


@pytest.fixture
def x_server(monkeypatch):
    """A real X server with a window manager and a tray."""
    yield from _serve_x(monkeypatch)


@pytest.fixture
def composited_x_server(monkeypatch):
    """The same with a compositor, so that windows can be translucent."""
    yield from _serve_x(monkeypatch, compositor=True)


@pytest.fixture
def bare_x_server(monkeypatch):
    """A real X server with a window manager and no tray."""
    yield from _serve_x(monkeypatch, tray=False)

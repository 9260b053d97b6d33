"""Several screens, with negative coordinates and mixed scaling, on Qt's off-screen platform."""

import json
import subprocess
import sys

import pytest

from neuromouse.eeg.recording import Trial
from neuromouse.eeg.writing import write_recording
from neuromouse.events import Rect
from neuromouse.simulation.person import record_trials
from tests.end_to_end.desk import NEUROMOUSE, json_lines
from tests.live.rig import make_profile
from tests.people import person
from tests.processes import require_programs, wait_until

SCRIPT = """
import json
from PySide6.QtTest import QTest
from neuromouse.events import Click, Connected, Rect, RegionOffer, State
from neuromouse.settings import Settings
from neuromouse.ui.application import create_application
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.screens import as_rect
from neuromouse.ui.surfaces import DesktopSurface
from neuromouse.ui.symbols import colour_of

application = create_application()
surface = DesktopSurface()
overlay = Overlay(surface, Settings())
regions = {"left": [Rect(-1600, -200, 800, 1200)], "right": [Rect(-800, -200, 1824, 1200)]}
for event in (Connected(0, tuple(regions)), State(0, "awake", "start"), RegionOffer(0, regions)):
    overlay.take(event)
while overlay.is_changing:
    QTest.qWait(20)
overlay.take(Click(0, -1200, 600))
pane = min(overlay.sheets.panes, key=lambda pane: pane.x())
picture = pane.grab().toImage()
edge = [picture.pixelColor(x, 300).name() for x in (797, 803)]
print(json.dumps({
    "screens": surface.screens(),
    "px_per_cm": surface.display().px_per_cm,
    "panes": [as_rect(pane.geometry()) for pane in overlay.sheets.panes],
    "edge": edge == [colour_of(0).name(), colour_of(1).name()],
    "mark": as_rect(overlay.confirmation.pane.geometry()),
}))
"""


def test_the_overlay_and_the_engine_agree_on_every_screen(tmp_path, monkeypatch):
    screens = [
        {"name": "main", "x": 0, "y": 0, "width": 1024, "height": 768},
        {"name": "fine", "x": -1600, "y": -200, "width": 1600, "height": 1200},
    ]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": screens}))
    monkeypatch.setenv("QT_SCREEN_SCALE_FACTORS", "main=1;fine=2")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen:configfile=screens.json")
    seen = json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path))
    assert sorted(seen["screens"]) == [[-1600, -200, 1600, 1200], [0, 0, 1024, 768]]
    assert sorted(seen["panes"]) == [[-1600, -200, 800, 600], [0, 0, 1024, 768]]
    assert seen["edge"]
    assert seen["px_per_cm"] == pytest.approx([100 / 2.54] * 2, rel=0.02)
    assert Rect(*seen["mark"]).holds(-1600 + 400 / 2, -200 + 800 / 2)


def test_the_running_program_follows_screens_that_come_and_go(x_server, tmp_path):
    require_programs("xrandr")
    events = tmp_path / "events.jsonl"

    def set_up(*words):
        subprocess.run(["xrandr", *words], env=x_server.env, check=True, capture_output=True)

    def wait_for_offer_on(area):
        def is_offered():
            offers = [line for line in json_lines(events) if line["type"] == "offer"]
            return offers and [area] in offers[-1]["regions"].values()

        wait_until(is_offered, f"the prompt to wake on {area}", timeout_s=90)

    write_recording(record_trials(person(), [Trial(0.0, 200.0, "rest")]), tmp_path / "rest.bdf")
    arguments = ["--source", f"file:{tmp_path / 'rest.bdf'}", "--events", events]
    x_server.start([*NEUROMOUSE, "run", "--profile", make_profile(), *arguments])
    wait_for_offer_on([0, 0, 1280, 800])
    set_up("--setmonitor", "*left", "600/160x500/130+0+0", "screen")
    wait_for_offer_on([0, 0, 600, 500])
    wait_until(lambda: x_server.wait_for_window("NeuroMouse status").x < 600)
    set_up("--setmonitor", "right", "600/160x700/180+600+0", "none")
    wait_for_offer_on([0, 0, 1200, 700])
    set_up("--delmonitor", "right")
    wait_for_offer_on([0, 0, 600, 500])

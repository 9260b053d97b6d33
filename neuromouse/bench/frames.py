"""How steady coded beacons are, and what they cost, with the whole program on a hidden desktop.

Run as a module, it is that program with a thread that writes one report after another.
"""

from __future__ import annotations

import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

from neuromouse.bench import cost
from neuromouse.bench.endurance import PROFILE
from neuromouse.bench.photodiode import Edge, Photodiode, edge_errors_s
from neuromouse.bench.scenes import private_desktop, running
from neuromouse.desktop.autostart import program_command
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.labels import coded_stimulus
from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.person import SimulatedPerson, cued_trials, record_trials
from neuromouse.simulation.user import SCREEN
from neuromouse.storage.profile import change_settings

STEPS = 4
_SKILL = 1.2
_STARTING_S, _SETTLING_S = 60.0, 5.0
_GLANCE_S = 0.25
_CLEAR_OF_MARKS_PX = 10


def measure_frames(
    codes: int, seconds: float, on_step_done: Callable[[], object]
) -> dict[str, Any]:
    computer = cost.describe_computer()
    trials = cued_trials(coded_labels(codes), 1, duration_s=4.2)
    outcome = calibrate([record_trials(SimulatedPerson(skill=_SKILL), trials)])
    on_step_done()
    with private_desktop(SCREEN) as desk:
        home, events = desk / "neuromouse", desk / "events.jsonl"
        home.mkdir()
        os.environ["NEUROMOUSE_HOME"] = str(home)
        cost.prepare_home(home, outcome, SimulatedPerson(day=1))
        change_settings(PROFILE, {"photosensitivity": "cleared"})
        run = [*program_command(), "run", "--profile", PROFILE, "--awake", "--events", str(events)]
        rows = []
        for doing, source, limit in (
            ("pointing", "simulated", 30),
            ("reading", f"file:{home / 'rest.bdf'}", 10),
        ):
            with _flickering([*run, "--source", source], events) as program:
                percent = cost.core_percent(program, seconds)
            rows.append(cost.Row(f"whole program, {doing}: of a core", percent, "%", limit))
            on_step_done()
        with _flickering([sys.executable, "-m", __name__, str(events)], events):
            errors_s = edge_errors_s(_watch(Photodiode(desk), events, seconds))
        what = f"{len(errors_s)} edges, pointing while reports are written: standard deviation"
        rows.append(cost.Row(what, 1000 * float(errors_s.std()), "ms", 2))
        on_step_done()
    return {"computer": f"{codes} codes. {computer}", "rows": [row._asdict() for row in rows]}


@contextmanager
def _flickering(command: Sequence[str], events: Path) -> Iterator[psutil.Process]:
    events.write_text("")
    with running(command) as program:
        deadline_s = time.monotonic() + _STARTING_S
        while not _latest_offer(events):
            if program.poll() is not None or time.monotonic() > deadline_s:
                raise NeuroMouseError("The program showed no beacons: run neuromouse doctor.")
            time.sleep(0.1)
        time.sleep(_SETTLING_S)
        yield psutil.Process(program.pid)
        if program.poll() is not None:
            raise NeuroMouseError("The program ended while it was watched: run neuromouse doctor.")


def _latest_offer(events: Path) -> dict[str, Any]:
    lines = events.read_text("utf-8").split("\n")[:-1]
    offer = next((line for line in reversed(lines) if '"type": "offer"' in line), "{}")
    return dict(json.loads(offer))


def _watch(photodiode: Photodiode, events: Path, seconds: float) -> list[Edge]:
    """One beacon of each offer, but not while the offer changes: the page has edges too."""
    edges: list[Edge] = []
    until_s, before = time.monotonic() + seconds, None
    while time.monotonic() < until_s:
        offer = _latest_offer(events)
        if offer == before and offer["beacons"]:
            label, (x, y, _, _) = next(iter(offer["beacons"].items()))
            spot = x + _CLEAR_OF_MARKS_PX, y + _CLEAR_OF_MARKS_PX
            seen = photodiode.edges(*spot, coded_stimulus(label), _GLANCE_S)
            edges += seen if _latest_offer(events) == offer else []
        else:
            time.sleep(_GLANCE_S)
        before = offer
    if not edges:
        raise NeuroMouseError("No beacon was seen to flicker: run neuromouse doctor.")
    return edges


def _point_and_write_reports(events: Path) -> None:
    from neuromouse.history.page import write_html
    from neuromouse.history.report import build_report
    from neuromouse.live.heartbeat import Heartbeat
    from neuromouse.live.plan import Request, make_plan
    from neuromouse.ui.tray.program import run_program

    def write_reports() -> None:
        try:
            while True:
                write_html(build_report(PROFILE), events.with_name("report.html"))
        finally:
            os._exit(1)  # The figure would be for an idle program.

    threading.Thread(target=write_reports, daemon=True).start()
    request = Request(PROFILE, "simulated", awake=True, events_path=events)
    run_program(request, Heartbeat(), print, make_plan(PROFILE, request))


if __name__ == "__main__":
    _point_and_write_reports(Path(sys.argv[1]))

"""An errand in a real browser, by replayed EEG alone, in real time and through the tray program."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from neuromouse.bench.browser_site import Site, serving
from neuromouse.bench.scenes import private_desktop, require_programs, running
from neuromouse.bench.tables import Report, table
from neuromouse.bench.writing import keys_of
from neuromouse.desktop.atspi import LAUNCHER, switch_on
from neuromouse.desktop.bus import Bus
from neuromouse.eeg.readers import read_labelled
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.answers import WAKE, Goal
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN, SimulatedUser
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import save_calibration

FORM = {"name": "Zoë", "email": "zoe@example.org"}

_PROFILE = "benchmark"
_STEP_S, _RESPONSE_S, _TRIES = 600.0, 8.0, 3
_BROWSER_FLAGS = (
    *("--no-first-run", "--disable-gpu", "--disable-quic", "--disable-sync", "--start-maximized"),
    *("--disable-background-networking", "--disable-component-update", "--password-store=basic"),
    *("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"),
    *("--force-renderer-accessibility", "--test-type"),
)


def measure_browsing(calibration: Path, use: Path) -> Report:
    require_programs({"chromium": "chromium"})
    read_labelled(use)  # now, and not in a process whose errors nobody reads
    outcome = calibrate([read_labelled(calibration)])
    with private_desktop(SCREEN) as home:
        os.environ.update(NEUROMOUSE_HOME=str(home / "data"), ACCESSIBILITY_ENABLED="1")
        with open_store() as store:
            save_calibration(store, _PROFILE, outcome, keep_weak=True)
        with Bus() as session:
            session.call(LAUNCHER, "GetAddress", timeout_s=30)
        switch_on(home / "was-off")
        as_root = ["--no-sandbox"] * (sys.platform == "linux" and os.geteuid() == 0)
        flags = [*_BROWSER_FLAGS, *as_root, f"--user-data-dir={home / 'browser'}"]
        with (
            running([shutil.which("chromium") or "", *flags, "about:blank"]),
            running([sys.executable, "-m", __name__, str(use)], subprocess.PIPE) as user,
        ):
            printed = user.stdout.readline() if user.stdout else ""
    if not printed:
        raise NeuroMouseError("NeuroMouse did not run on the hidden desktop: run its doctor.")
    return dict(json.loads(printed))


def browsing_text(report: Report) -> str:
    rows = [[name, f"{seconds:.0f}"] for name, seconds in report["steps_s"].items()]
    rows.append(["all", f"{sum(report['steps_s'].values()):.0f}"])
    verdict = "That is right." if report["is_right"] else f"It should have got {FORM}."
    return f"{table(['step', 'seconds'], rows)}\n\nThe server got {report['form']}. {verdict}"


def _run_errand(user: SimulatedUser, site: Site) -> Report:
    """A step that has no effect, such as a click that misses, is tried again."""

    def place(name: str) -> Rect:
        return Rect(*site.seen["places"][name])

    def shows(**wanted: str) -> Callable[[], bool]:
        return lambda: wanted.items() <= site.seen.items()

    name, email = (keys_of(text) for text in FORM.values())
    address = f"127.0.0.1:{site.server_port}"
    steps: dict[str, tuple[Callable[[], list[Goal]], Callable[[], object]]] = {
        "wake": (lambda: [WAKE], lambda: True),
        "open the page": (lambda: ["address", *address, "enter", "close"], shows(path="/")),
        "follow the link": (lambda: [place("link")], shows(path="/news")),
        "scroll": (lambda: ["scroll_down"], lambda: site.seen["scrolled"]),
        "go back": (lambda: ["back"], shows(path="/")),
        "click the field": (lambda: [place("name")], shows(focus="name")),
        "fill in the form": (lambda: [*name, "tab", *email, "close"], lambda: True),
        "send it": (lambda: [place("send")], lambda: site.form is not None),
    }
    steps_s = {}
    for title, (goals, has_worked) in steps.items():
        began_s, is_done = time.perf_counter(), False
        for _ in range(_TRIES):
            user.want(*goals())
            if is_done := _wait(lambda: not user.goal, _STEP_S) and _wait(has_worked, _RESPONSE_S):
                break
        steps_s[title] = time.perf_counter() - began_s
        if not is_done:
            break
    return {"steps_s": steps_s, "form": site.form, "is_right": site.form == FORM}


def _wait(condition: Callable[[], object], seconds: float) -> bool:
    deadline_s = time.perf_counter() + seconds
    while not (is_met := bool(condition())) and time.perf_counter() < deadline_s:
        time.sleep(0.1)
    return is_met


def _use_by_eeg(recording: Path) -> None:
    from neuromouse.live.heartbeat import Heartbeat
    from neuromouse.live.plan import Request, make_plan
    from neuromouse.simulation.headset import SimulatedSource
    from neuromouse.ui.application import create_application
    from neuromouse.ui.tray.pointing import Pointing

    application, request = create_application(), Request(_PROFILE, "simulated")
    source = SimulatedSource(person=ReplayedPerson(read_labelled(recording)))
    pointing = Pointing(request, Heartbeat())
    pointing.start(replace(make_plan(_PROFILE, request), source=source))

    def report() -> None:
        try:
            _wait(lambda: pointing.running and pointing.running.loop.engine, _STEP_S)
            with serving() as site:
                print(json.dumps(_run_errand(source.user, site)), flush=True)
        finally:
            application.quit()

    threading.Thread(target=report, daemon=True).start()
    application.exec()
    pointing.close()


if __name__ == "__main__":
    _use_by_eeg(Path(sys.argv[1]))

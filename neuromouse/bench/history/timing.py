"""Times the window and the report on histories of three lengths, each in a new process."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from neuromouse.bench.history import window
from neuromouse.bench.history.years import NAME, invent_history
from neuromouse.bench.tables import table
from neuromouse.desktop.autostart import program_command
from neuromouse.errors import NeuroMouseError
from profiles.store import Store

SHARES = (0.25, 0.5, 1.0)
_SIZES = {"sessions": "sessions", "events": "events", "database_mb": "database, MB"}
_STAGES = {
    "store": "store opened",
    "shown": "window shown",
    "summary": "summary readable",
    "chart": "first chart drawn",
    "pdf": "PDF report",
    "html": "HTML report",
}


def measure_history(years: float, on_step_done: Callable[[], object]) -> dict[str, Any]:
    columns = []
    for share in SHARES:
        with TemporaryDirectory() as folder:
            columns.append({"years": share * years} | _measure(Path(folder), share * years))
        on_step_done()
    return {"columns": columns}


def history_text(report: Mapping[str, Any]) -> str:
    columns = report["columns"]
    rows = [[title, *(f"{c[key]:,.0f}" for c in columns)] for key, title in _SIZES.items()]
    rows += [
        [title, *(f"{c[f'{key}_s']:.2f} ({c[f'{key}_cpu_s']:.2f})" for c in columns)]
        for key, title in _STAGES.items()
    ]
    body = table(["", *(f"{column['years']:g} years" for column in columns)], rows)
    return f"Seconds on the clock (and of processor time)\n\n{body}"


def _measure(home: Path, years: float) -> dict[str, float]:
    with Store(home) as store:
        invent_history(store, years)
        sizes = {
            name: store.connection.value(f"SELECT count(*) FROM {name}")
            for name in ("sessions", "events")
        }
    sizes["database_mb"] = store.folder.database.stat().st_size / 1e6
    times = _times(home)
    return sizes | {
        f"{stage}_{unit}": times[stage][index]
        for stage in _STAGES
        for index, unit in enumerate(("s", "cpu_s"))
    }


def _times(home: Path) -> dict[str, window.Times]:
    printed = _run(home, sys.executable, "-m", window.__name__, NAME)
    times: dict[str, window.Times] = json.loads(printed)
    for kind in ("pdf", "html"):
        began_s, before = time.perf_counter(), os.times()
        output = str(home / f"report.{kind}")
        _run(home, *program_command(), "report", "--profile", NAME, "--output", output)
        # Windows keeps no count for child processes, so there this is 0.
        times[kind] = time.perf_counter() - began_s, sum(os.times()[2:4]) - sum(before[2:4])
    return times


def _run(home: Path, *command: str) -> str:
    scratch = {"NEUROMOUSE_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(command, env=os.environ | scratch, capture_output=True, text=True)
    if done.returncode:
        raise NeuroMouseError(f"The history could not be timed: {done.stderr.strip()[-300:]}")
    return done.stdout

"""What NeuroMouse costs in time and memory, beside its budget. The EEG is simulated."""

from __future__ import annotations

import math
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import psutil

from neuromouse.bench import endurance
from neuromouse.bench.measures import time_steps
from neuromouse.decoding.decoder import Model, Outcome
from neuromouse.desktop.autostart import program_command
from neuromouse.desktop.session import has_display
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import FULL_CAP, MOTOR_CAP, OCCIPITAL_CAP
from neuromouse.simulation.person import Person, SimulatedPerson, cued_trials, record_trials
from neuromouse.storage.home import open_store
from neuromouse.storage.logs import log_path
from neuromouse.storage.profile import save_calibration

_BEACONS = ("ssvep/7.6", "ssvep/8.7", "ssvep/12.6", "ssvep/14.6")
_IMAGERY = ("imagery/left", "imagery/right", "imagery/hands", "imagery/feet")
_SKILL = 1.2
_FIT_BUDGET_S = 5.0
_TRIALS = 50  # in four minutes

_HOME_VARIABLE = "NEUROMOUSE_HOME"
_REST_S = 180
_STARTING_S = 60.0
_SETTLING_S = 5.0


class Row(NamedTuple):
    what: str
    value: float | None
    unit: str
    limit: float
    why_not: str = ""
    """Why there is no value."""


class _Rig(NamedTuple):
    labels: tuple[str, ...]
    channels: tuple[str, ...]
    rate_hz: float
    latency_budget_ms: float
    core_budget_percent: float = 2.0

    def person(self, day: int) -> SimulatedPerson:
        return SimulatedPerson(self.channels, self.rate_hz, _SKILL, day=day)


_RIGS = (
    _Rig(_BEACONS, OCCIPITAL_CAP, 256.0, 5.0),
    _Rig(_IMAGERY, MOTOR_CAP, 256.0, 5.0),
    _Rig(coded_labels(20), OCCIPITAL_CAP, 256.0, 5.0, 5.0),
    _Rig(_BEACONS, FULL_CAP, 1000.0, 20.0),
    _Rig(_IMAGERY, FULL_CAP, 1000.0, 20.0),
)
STEPS = len(_RIGS) + 2


def measure_costs(hours: float, on_step_done: Callable[[], object]) -> dict[str, Any]:
    computer = describe_computer()
    rows: list[Row] = []
    outcomes = []
    for rig in _RIGS:
        outcome, fit_s = _calibrate(rig)
        outcomes.append(outcome)
        rows += _engine_rows(rig, outcome.model, fit_s)
        on_step_done()
    with TemporaryDirectory(prefix="neuromouse-benchmark-", ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        prepare_home(home, outcomes[0], _RIGS[0].person(day=1))
        rows += _program_rows(home)
        on_step_done()
        growth_mb = memory_growth_mb(home, hours) if hours else None
        what = f"memory growth over {hours:g} h in the live loop"
        rows.append(Row(what, growth_mb, "MB", 10, "" if hours else "left out"))
        on_step_done()
    return {"computer": computer, "rows": [row._asdict() for row in rows]}


def describe_computer() -> str:
    return (
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores "
        f"({psutil.cpu_percent(interval=1.0):.0f}% busy with other work at the start), "
        f"Python {platform.python_version()}"
    )


def _calibrate(rig: _Rig) -> tuple[Outcome, float]:
    """Four minutes of trials. A short fit comes first, so that no import is counted."""
    labels = (REST, *rig.labels)
    repeats = math.ceil(_TRIALS / len(labels))
    if len(rig.channels) < len(FULL_CAP):
        calibrate([record_trials(rig.person(day=0), cued_trials(labels, repeats // 2))])
    trials = cued_trials(labels, repeats, duration_s=4, gap_s=0.8)[:_TRIALS]
    recording = record_trials(rig.person(day=0), trials)
    began_s = time.process_time()
    return calibrate([recording]), time.process_time() - began_s


def _engine_rows(rig: _Rig, model: Model, fit_s: float) -> Iterator[Row]:
    """Measures both Zoom and Steer, and reports the one that costs more."""
    name = f"{model.method} ({len(rig.labels)}), {len(rig.channels)} channels at {rig.rate_hz:g} Hz"
    runs = [time_steps(model, rig.person(day=1), mode) for mode in ("zoom", "steer")]
    latency_ms, cpu_percent = np.max(runs, axis=0).tolist()
    yield Row(f"{name}: latency, 99th percentile", latency_ms, "ms", rig.latency_budget_ms)
    if len(rig.channels) < len(FULL_CAP):
        yield Row(f"{name}: engine, of a core", cpu_percent, "%", rig.core_budget_percent)
    yield Row(f"{name}: fitting 4 minutes", fit_s, "s", _FIT_BUDGET_S)


def _program_rows(home: Path) -> Iterator[Row]:
    yield Row("neuromouse --help", help_seconds(home), "s", 0.3)
    figures = measure_tray(home) if has_display() else (None, None, None)
    why_not = "" if figures[0] is not None else "needs a display"
    yield Row("tray visible after", figures[0], "s", 2, why_not)
    yield Row("whole program, asleep: of a core", figures[1], "%", 5, why_not)
    yield Row("whole program, asleep: memory", figures[2], "MB", 300, why_not)


def prepare_home(home: Path, outcome: Outcome, resting: Person) -> None:
    """A calibrated profile whose headset is a file of rest, so that nothing flickers or clicks."""
    samples_uv = resting.generate(round(_REST_S * resting.rate_hz))
    write_recording(Recording(samples_uv, resting.channels, resting.rate_hz), home / "rest.bdf")
    with _at_home(home), open_store() as store:
        save_calibration(store, endurance.PROFILE, outcome, keep_weak=True, simulated=True)
        profile = store.profile(endurance.PROFILE)
        profile.update_settings({"source": f"file:{home / 'rest.bdf'}", "sounds": False})
        profile.mark_used()


def prepare_resting_home(home: Path) -> None:
    prepare_home(home, _calibrate(_RIGS[0])[0], _RIGS[0].person(day=1))


def help_seconds(home: Path) -> float:
    """The median time of five runs of `neuromouse --help`."""
    times_s = []
    for _ in range(5):
        began_s = time.perf_counter()
        _run(home, [*program_command(), "--help"])
        times_s.append(time.perf_counter() - began_s)
    return median(times_s)


def memory_growth_mb(home: Path, hours: float) -> float:
    """In a new process, which has no freed memory for a leak to hide in."""
    return float(_run(home, [sys.executable, "-m", endurance.__name__, str(hours)]))


def measure_tray(home: Path, watch_s: float = 20.0) -> tuple[float, float, float]:
    """Seconds until the tray shows; then, asleep, percent of a core and resident megabytes.

    The last two count the supervisor and every process under it.
    """
    with _at_home(home):
        log, began_s = log_path(), time.perf_counter()
        program = psutil.Popen(
            program_command(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    try:
        _wait_for("Tray shown", log, program)
        visible_s = time.perf_counter() - began_s
        _wait_for("Now asleep", log, program)
        time.sleep(_SETTLING_S)
        percent, family = core_percent(program, watch_s), _family(program)
        return visible_s, percent, sum(member.memory_info().rss for member in family) / 1e6
    except psutil.NoSuchProcess as error:
        raise _tray_failure("it stopped or restarted while it was being watched") from error
    finally:
        _end(program)


@contextmanager
def _at_home(home: Path) -> Iterator[None]:
    before = os.environ.get(_HOME_VARIABLE)
    os.environ[_HOME_VARIABLE] = str(home)
    try:
        yield
    finally:
        del os.environ[_HOME_VARIABLE]
        if before is not None:
            os.environ[_HOME_VARIABLE] = before


def _run(home: Path, command: list[str]) -> str:
    with _at_home(home):
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2]
        raise NeuroMouseError(f"A measurement failed ({cause}): run neuromouse doctor.")
    return done.stdout


def _wait_for(text: str, log: Path, program: psutil.Popen) -> None:
    deadline_s = time.monotonic() + _STARTING_S
    while not (log.exists() and text in log.read_text(encoding="utf-8", errors="replace")):
        if program.poll() is not None or time.monotonic() > deadline_s:
            raise _tray_failure(f"it never logged {text!r}")
        time.sleep(0.02)


def _tray_failure(cause: str) -> NeuroMouseError:
    return NeuroMouseError(f"The tray could not be measured ({cause}): run neuromouse doctor.")


def core_percent(program: psutil.Process, watch_s: float) -> float:
    """Of the program and every process under it."""
    family = _family(program)

    def cpu_seconds() -> float:
        return float(sum(sum(member.cpu_times()[:2]) for member in family))

    before_s = cpu_seconds()
    time.sleep(watch_s)
    return 100 * (cpu_seconds() - before_s) / watch_s


def _family(program: psutil.Process) -> list[psutil.Process]:
    return [program, *program.children(recursive=True)]


def _end(program: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        family = _family(program)
        program.terminate()
        for survivor in psutil.wait_procs(family, timeout=15)[1]:
            survivor.kill()

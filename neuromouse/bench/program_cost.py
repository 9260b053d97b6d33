"""Costs of the whole program, run as its user runs it, with a scratch folder for its data."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

import psutil

from neuromouse.app.calibrating.outcome import Outcome
from neuromouse.app.calibrating.storing import save_calibration
from neuromouse.app.home import open_store
from neuromouse.app.logs import log_path
from neuromouse.bench import endurance
from neuromouse.desktop.launching import program_command
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.simulation.person import Person
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError

_HOME_VARIABLE = "NEUROMOUSE_HOME"
_REST_S = 180
_STARTING_S = 60.0
_SETTLING_S = 5.0


def prepare_home(home: Path, outcome: Outcome, resting: Person) -> None:
    """A calibrated profile whose headset is a file of rest, so that nothing flickers or clicks."""
    samples_uv = resting.generate(round(_REST_S * resting.rate_hz))
    write_recording(Recording(samples_uv, resting.channels, resting.rate_hz), home / "rest.bdf")
    with _at_home(home), open_store() as store:
        save_calibration(store, endurance.PROFILE, outcome, keep_weak=True, simulated=True)
        profile = store.profile(endurance.PROFILE)
        profile.update_settings({"source": f"file:{home / 'rest.bdf'}", "sounds": False})
        profile.mark_used()


def help_seconds(home: Path) -> float:
    """The median of five."""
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
        family = [program, *program.children(recursive=True)]
        before_s = _cpu_seconds(family)
        time.sleep(watch_s)
        percent = 100 * (_cpu_seconds(family) - before_s) / watch_s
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


def _cpu_seconds(family: list[psutil.Process]) -> float:
    return float(sum(sum(member.cpu_times()[:2]) for member in family))


def _end(program: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        family = [program, *program.children(recursive=True)]
        program.terminate()
        for survivor in psutil.wait_procs(family, timeout=15)[1]:
            survivor.kill()

"""Time and memory of `neuromouse inspect` on files of growing size, and on files past a limit."""

from __future__ import annotations

import gzip
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from neuromouse.arrays import Floats
from neuromouse.bench.tables import Report, table
from neuromouse.desktop.autostart import program_command
from neuromouse.methods.suitability import ready_layout

_RECORD_COUNT = slice(236, 244)
_USUAL_MINUTES = 30


def _one_second(n_channels: int, rate_hz: int) -> tuple[tuple[str, ...], Floats]:
    samples_uv = np.random.default_rng(0).normal(0, 20, (n_channels, rate_hz))
    return ready_layout("rhythms", n_channels), samples_uv


def _write_edf(
    path: Path, minutes: int, n_channels: int = 16, rate_hz: int = 250, promised_s: int = 0
) -> None:
    from edfio import Edf, EdfSignal

    signals = [
        EdfSignal(values, rate_hz, label=name, physical_dimension="uV")
        for name, values in zip(*_one_second(n_channels, rate_hz), strict=True)
    ]
    second, header_bytes = bytearray(Edf(signals).to_bytes()), 256 * (n_channels + 1)
    second[_RECORD_COUNT] = b"%-8d" % (promised_s or 60 * minutes)
    with path.open("wb") as file:
        file.write(second[:header_bytes])
        file.writelines(second[header_bytes:] * 60 for _ in range(minutes))


def _write_text(path: Path, minutes: int) -> None:
    names, samples_uv = _one_second(16, 250)
    second = "".join(",".join(f"{value:.2f}" for value in row) + "\n" for row in samples_uv.T)
    with path.open("w") as file:
        file.write(f"%Sample Rate = 250 Hz\n{','.join(names)}\n")
        file.writelines(second * 60 for _ in range(minutes))


def _write_fif(path: Path, minutes: int) -> None:
    import mne

    names, samples_uv = _one_second(16, 250)
    info = mne.create_info(list(names), 250, "eeg")
    with mne.use_log_level("error"):
        mne.io.RawArray(np.tile(samples_uv * 1e-6, 60 * minutes), info).save(path)


def _write_endless_archive(path: Path) -> None:
    path.write_bytes(gzip.compress(b"0,0\n" * (25 << 20)) * 1000)


def cases(longest: bool) -> dict[str, tuple[str, Callable[[Path], None]]]:
    """What each file is, its name, and what writes it. All but the last are 16 channels, 250 Hz."""
    found: dict[str, tuple[str, Callable[[Path], None]]] = {}
    for kind, write in (("EDF", _write_edf), ("FIF", _write_fif), ("CSV", _write_text)):
        for minutes in (_USUAL_MINUTES, 10 * _USUAL_MINUTES):
            found[f"{kind}, {minutes} min"] = f"a.{kind.lower()}", partial(write, minutes=minutes)
    found["EDF that promises a year"] = "a.edf", partial(_write_edf, minutes=1, promised_s=31536000)
    found["gzip that expands to 100 GB"] = "a.csv.gz", _write_endless_archive
    if longest:
        write_longest = partial(_write_edf, minutes=240, n_channels=64, rate_hz=1000)
        found["EDF, 4 h of 64 channels at 1 kHz"] = "a.edf", write_longest
    return found


def measure_reading(longest: bool, advance: Callable[[], object]) -> Report:
    rows = []
    for what, (name, write) in cases(longest).items():
        with tempfile.TemporaryDirectory(prefix="neuromouse-") as folder:
            path = Path(folder, name)
            write(path)
            rows.append({"file": what, "file_mb": path.stat().st_size / 1e6, **_inspect(path)})
        advance()
    return {"rows": rows}


def _inspect(path: Path) -> dict[str, Any]:
    """The whole command, start-up included, watched from outside a hundred times a second."""
    command = [*program_command(), "inspect", str(path), "--json"]
    program = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    cpu_s = peak_bytes = 0.0
    while program.poll() is None:
        with suppress(psutil.NoSuchProcess):
            cpu_s = sum(program.cpu_times()[:2])
            peak_bytes = max(peak_bytes, program.memory_info().rss)
        time.sleep(0.01)
    return {"read": program.returncode == 0, "cpu_s": cpu_s, "peak_mb": peak_bytes / 1e6}


def reading_text(report: Report) -> str:
    rows = [
        [
            row["file"],
            f"{row['file_mb']:,.1f}",
            "read" if row["read"] else "refused",
            f"{row['cpu_s']:.1f}",
            f"{row['peak_mb']:,.0f}",
        ]
        for row in report["rows"]
    ]
    return table(["file", "MB", "outcome", "processor s", "peak MB"], rows)

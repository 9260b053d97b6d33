"""How often real EEG with shuffled labels is given the desktop. Every shuffle is fitted anew."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binomtest

from neuromouse.bench.tables import Report, table
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.eeg.readers.roles import CURSOR
from neuromouse.eeg.recording import Recording
from neuromouse.methods.calibrating import calibrate, kind_for
from neuromouse.training.wizard.setup import is_sure

_LOOKS = (3 / 8, 4 / 8, 6 / 8)
"""Where in its cues the wizard asks whether it may stop. Time-locked beacons ask only once."""
_LOOSE_P = 0.05


def measure_shuffles(
    paths: Sequence[Path], options: ReadOptions, count: int, seed: int, step: Callable[[], object]
) -> dict[str, Any]:
    """`count` shuffles of each recording, gathered by the kind that its labels are for."""
    rng, rows = np.random.default_rng(seed), dict[str, list[dict[str, Any]]]()
    for path in paths:
        recording = read_labelled(path, options)
        kind = kind_for([recording])
        for _ in range(count):
            given = shuffled(recording, rng)
            outcome = calibrate([given])
            stops = kind.flickers and any(is_sure([_until(given, share)]) for share in _LOOKS)
            rows.setdefault(kind.name, []).append(
                {
                    "file": path.name,
                    "decoder": outcome.model.kind,
                    "p_value": outcome.p_value,
                    "stopped_early": stops,
                    "active": stops or outcome.fit_for_desktop,
                }
            )
            step()
    return {"seed": seed, "kinds": rows}


def shuffled(recording: Recording, rng: np.random.Generator) -> Recording:
    """A watched cursor has no trials, so its path is played backwards from a random moment."""
    labels = rng.permutation([trial.label for trial in recording.trials]).tolist()
    trials = tuple(
        t._replace(label=label) for t, label in zip(recording.trials, labels, strict=True)
    )
    start = rng.integers(recording.samples_uv.shape[1])
    extras = {
        name: np.roll(values[::-1], start) if name in CURSOR else values
        for name, values in recording.extras.items()
    }
    return replace(recording, trials=trials, extras=extras)


def _until(recording: Recording, share: float) -> Recording:
    trials = recording.trials[: max(round(share * len(recording.trials)), 1)]
    stop = round((trials[-1].onset_s + trials[-1].duration_s) * recording.rate_hz)
    return replace(recording, samples_uv=recording.samples_uv[:, :stop], trials=trials, extras={})


def shuffles_text(report: Report) -> str:
    header = ["labels for", "files", "shuffles", "active", "at most (95%)", "stopped early"]
    rows = []
    for kind, found in report["kinds"].items():
        active = sum(one["active"] for one in found)
        most = binomtest(active, len(found), alternative="less").proportion_ci().high
        loose = np.mean([one["p_value"] <= _LOOSE_P for one in found])
        counts = len({one["file"] for one in found}), len(found), active
        stopped = sum(one["stopped_early"] for one in found)
        rows.append([kind, *map(str, counts), f"{most:.1%}", str(stopped), f"{loose:.1%}"])
    return table([*header, f"p ≤ {_LOOSE_P:g}"], rows)

"""The papers' figures for one run, as plain values for the clinician's history."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from calibration.tasks.results import r_squared
from neuromouse.app.practice.listener import Listener
from neuromouse.app.practice.log import Episode
from neuromouse.arrays import Floats
from neuromouse.eeg.artifacts import MAINS_HZ, MUSCLE_BAND_HZ
from neuromouse.eeg.electrodes import EYE, pick
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of, working_electrodes

_SIGNALS = ("horizontal", "vertical", "select")
_SEGMENT_S = 0.5
_SHOWN_HZ = (4.0, 46.0)
_FEWEST_TRIALS = 8


def run_details(
    recording: Recording, episodes: Sequence[Episode], listener: Listener
) -> dict[str, Any]:
    names = listener.decoder.model.channels
    details: dict[str, Any] = {"contact": {n: listener.contact[n] / listener.ticks for n in names}}
    size = round(_SEGMENT_S * recording.rate_hz)
    episodes = [e for e in episodes if e.cue.label is None and e.stop - e.start >= size]
    if len(episodes) < _FEWEST_TRIALS or listener.decoder.model.method == "beacons":
        return details
    goals = np.array([_goals_of(episode) for episode in episodes])
    signals = np.array(
        [np.mean([(*c.velocity, c.select) for c in e.controls], 0) for e in episodes]
    )
    asked = {
        index: rows
        for index, rows in enumerate(np.isfinite(goals).T)
        if rows.sum() >= _FEWEST_TRIALS and np.ptp(goals[rows, index])
    }
    channels = working_electrodes([recording])
    if not asked or not channels:
        return details

    from scipy.signal import welch

    samples_uv = rows_of(recording, channels)
    pieces = [samples_uv[:, episode.start : episode.stop] for episode in episodes]
    spectra = [
        welch(p - p.mean(axis=0) * (len(p) > 3), recording.rate_hz, "hann", size) for p in pieces
    ]
    hertz, log_power = spectra[0][0], np.log([power + 1e-12 for _, power in spectra])
    shown = (hertz >= _SHOWN_HZ[0]) & (hertz <= _SHOWN_HZ[1])
    rivals = {
        "eye": np.array([piece.mean(axis=1)[pick(EYE, channels)] for piece in pieces]),
        "muscle": _muscle_levels(hertz, log_power),
    }
    return details | {
        "screening": {
            "channels": channels,
            "frequencies_hz": hertz[shown].round(2).tolist(),
            "r2": {
                _SIGNALS[i]: _signed_r2(log_power[rows][..., shown], goals[rows, i]).tolist()
                for i, rows in asked.items()
            },
        },
        "cross_talk": {
            "signals": [_SIGNALS[index] for index in asked],
            "targets": [_SIGNALS[index] for index in asked],
            "r2": [
                [r_squared(signals[r, i].tolist(), goals[r, j].tolist()) for j, r in asked.items()]
                for i in asked
            ],
        },
        "shares": {
            _SIGNALS[i]: {k: _explained(signals[rows, i], v[rows]) for k, v in rivals.items()}
            for i, rows in asked.items()
        },
    }


def _goals_of(episode: Episode) -> Floats:
    """Horizontal, vertical and select, with NaN where nothing was asked."""
    goal = episode.cue.goal or (None, None)
    if episode.cue.goal == (None, None):  # holding a height: the goal moved with the cursor
        goal = (None, float(np.mean(episode.pushes, axis=0)[1]))
    return np.array([*goal, episode.cue.select], dtype=float)


def _muscle_levels(hertz: Floats, log_power: Floats) -> Floats:
    """(trials, up to 2): the main ways in which the muscle band's power varies over the scalp."""
    clear_of_mains = np.abs(hertz[:, None] - MAINS_HZ).min(axis=1) > 3
    band = (hertz >= MUSCLE_BAND_HZ[0]) & (hertz <= MUSCLE_BAND_HZ[1]) & clear_of_mains
    if not band.any():
        return np.zeros((len(log_power), 0))
    levels = log_power[..., band].mean(axis=2)
    return np.asarray(np.linalg.svd(levels - levels.mean(axis=0), full_matrices=False)[0][:, :2])


def _signed_r2(values: Floats, goals: Floats) -> Floats:
    values, goals = values - values.mean(axis=0), goals - goals.mean()
    r = np.tensordot(goals, values, 1) / np.sqrt(goals @ goals * (values**2).sum(axis=0) + 1e-12)
    return np.asarray(r * np.abs(r)).round(3)


def _explained(signal: Floats, rivals: Floats) -> float | None:
    """Adjusted R², or None where there is nothing to check against."""
    rivals = rivals[:, : len(signal) // 4]
    if not rivals.size:
        return None
    inputs = np.column_stack([rivals, np.ones(len(signal))])
    left_over = signal - inputs @ np.linalg.lstsq(inputs, signal)[0]
    freedom = (len(signal) - inputs.shape[1]) / (len(signal) - 1)
    return max(1 - float(left_over.var() / (signal.var() + 1e-12)) / freedom, 0.0)

"""Calibrates beacons: fits, cross-validates by whole trials, and advises."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from calibration.validation import (
    evidence_seconds,
    held_out_scores,
    trial_folds,
    validate,
    validate_folds,
    verdict_of,
)
from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Model, Outcome, Progress
from neuromouse.decoding.forecast import fastest_commands
from neuromouse.decoding.kind import Kind
from neuromouse.eeg.electrodes import OCCIPITAL, canonical_name, list_names, position
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons import preset
from neuromouse.methods.beacons.decoder import require_rate
from neuromouse.methods.beacons.fitting import HOP_S, MOST_CHANNELS, SHORTEST_TRIAL_S, BeaconTrials
from neuromouse.methods.beacons.lines import WINDOWS_S
from neuromouse.methods.beacons.patterns import read_out, strengths

FEWEST_TRIALS = 3
MOST_BEACONS = 8
_BRISK_ACCURACY = 0.4  # from here up, the short window's speed is worth more than its errors


def calibrate(kind: Kind, recordings: Sequence[Recording], progress: Progress) -> Outcome:
    trials = usable_trials(recordings)
    progress(0.5)
    folds = trial_folds(trials.classes)

    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        weights = trials.fit([fold for fold in folds if fold[0] in train])
        readouts = [weights["belief_readout"], *weights["window_readouts"]]
        found = [strengths(trials.frames[trial], weights["patterns"]) for trial in test]
        return [np.array([read_out(one, readout) for readout in readouts]) for one in found]

    beliefs, *by_window = zip(*held_out_scores(folds, fit_predict), strict=True)
    progress(0.85)
    validation = validate_folds(beliefs, trials.classes)
    weights = trials.fit(folds)
    model = _with_window(kind, trials, weights, by_window)
    verdict = verdict_of(validation)
    worst = model.labels[int(np.argmin(np.diag(validation.confusion)))]
    return Outcome(
        model=model,
        verdict=verdict,
        p_value=validation.p_value,
        figures=validation.figures,
        advice=advise(verdict, worst, model.channels, recordings),
        details={
            "labels": list(model.labels),
            "commands": list(model.commands),
            "confusion": validation.confusion.tolist(),
            "spectra": _spectra(trials),
            "electrodes": _electrode_strengths(model),
        },
    )


def usable_trials(recordings: Sequence[Recording]) -> BeaconTrials:
    trials = BeaconTrials(recordings)
    _require_enough(trials)
    require_rate(trials.beacons_hz, min(recording.rate_hz for recording in recordings))
    return trials


def _require_enough(trials: BeaconTrials) -> None:
    if len(trials.beacons_hz) > MOST_BEACONS:
        raise NeuroMouseError(
            f"The recording has {len(trials.beacons_hz)} beacons and at most {MOST_BEACONS} can be "
            "shown: record again with fewer, or leave some out by renaming them with --label."
        )
    counts = np.bincount(trials.classes, minlength=len(trials.labels))
    few = [
        f"{n} of {name}" for name, n in zip(trials.labels, counts, strict=True) if n < FEWEST_TRIALS
    ]
    if few:
        raise NeuroMouseError(
            f"Too few trials ({', '.join(few)}): record at least {FEWEST_TRIALS} of each beacon "
            f"and of rest, each {SHORTEST_TRIAL_S:g} s or longer."
        )


def _with_window(
    kind: Kind, trials: BeaconTrials, weights: Arrays, by_window: Sequence[Sequence[Floats]]
) -> Model:
    """The model that points with the shortest window in which this person's response shows."""
    results = [validate(scores, trials.classes) for scores in by_window]
    brisk = [r.accuracy - r.chance >= _BRISK_ACCURACY * (1 - r.chance) for r in results]
    window = brisk.index(True) if any(brisk) else len(results) - 1
    evidence_s = evidence_seconds(by_window[window], trials.classes, HOP_S, WINDOWS_S[window])
    draft = Model(
        method="beacons",
        kind="beacon_filters",
        channels=trials.channels,
        labels=trials.labels,
        commands=trials.labels[1:],
        confusion=results[window].confusion,
        evidence_s=evidence_s,
        weights={**weights, "window": np.array(window)},
    )
    if set(draft.commands) == set(preset.DIRECTIONS):  # each of these steers its own way
        return draft
    return replace(draft, commands=fastest_commands(draft, kind))


def advise(
    verdict: str, worst: str, channels: Sequence[str], recordings: Sequence[Recording]
) -> tuple[str, ...]:
    """For any kind of beacon. `worst` is the label that was recognised least often."""
    advice = []
    named = dict.fromkeys(canonical_name(name) for r in recordings for name in r.channels)
    dead = [name for name in named if name in OCCIPITAL and name not in channels]
    if dead and len(channels) < MOST_CHANNELS:
        advice.append(f"{list_names(dead)} gave no signal and went unused: check the contact.")
    if verdict == "good":
        return tuple(advice)
    if all(map(position, channels)) and not OCCIPITAL.intersection(channels):
        advice.append("No electrode lies at the back of the head: put some at O1, Oz and O2.")
    else:
        advice.append(
            "Check the contact of the electrodes at the back of the head, dim the room, and have "
            "the person look straight at each beacon."
        )
    if verdict == "chance":
        advice.append("If a second try is no better, try imagined movement, which needs no gaze.")
    else:
        advice.append(f"The hardest to recognise was {worst}.")
    return tuple(advice)


def _electrode_strengths(model: Model) -> dict[str, float]:
    """Each electrode's own signal-to-noise ratio, summed over the lines."""
    signal = (np.abs(model.weights["patterns"]) ** 2).sum(axis=2)
    noise = np.diagonal(model.weights["noise"], axis1=1, axis2=2).real
    ratios = (signal / np.maximum(noise, 1e-12)).sum(axis=0)
    return dict(zip(model.channels, ratios.tolist(), strict=True))


def _spectra(trials: BeaconTrials) -> dict[str, Any]:
    from scipy.signal import welch

    hz = np.arange(2, 48.5, 0.5)
    by_label: dict[str, list[Floats]] = {label: [] for label in trials.labels}
    rows = {r: rows_of(r, trials.channels) for r in {recording for recording, _ in trials.used}}
    for recording, (onset_s, duration_s, label) in trials.used:
        rate_hz = recording.rate_hz
        first = max(round(onset_s * rate_hz), 0)
        piece = rows[recording][:, first : first + round(duration_s * rate_hz)]
        found_hz, power = welch(piece, rate_hz, nperseg=min(round(2 * rate_hz), piece.shape[1]))
        by_label[label].append(np.interp(hz, found_hz, np.median(power, axis=0)))
    power_db = {
        label: (10 * np.log10(np.mean(powers, axis=0) + 1e-12)).round(2).tolist()
        for label, powers in by_label.items()
    }
    return {"frequencies_hz": hz.tolist(), "power_db": power_db}

"""Calibration recordings of a simulated person."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.simulation.person import Person, SimulatedPerson
from neuromouse.events import REST

FULL_SPEED_PX_S = 400.0
"""The speed of a watched cursor that counts as a full effort."""

_CUE_REACTION_S = 0.35
_LEAD_S = 2.0
_WATCHING_STEP_S = 0.05


def cued_trials(
    labels: Sequence[str],
    repeats: int = 8,
    duration_s: float = 4.0,
    gap_s: float = 1.0,
    seed: int = 0,
) -> tuple[Trial, ...]:
    """Every label once a round, in a new order each round."""
    rng = np.random.default_rng(seed)
    order = [labels[index] for _ in range(repeats) for index in rng.permutation(len(labels))]
    return tuple(
        Trial(_LEAD_S + index * (duration_s + gap_s), duration_s, label)
        for index, label in enumerate(order)
    )


def record_trials(person: Person, trials: Sequence[Trial]) -> Recording:
    """The person follows each cue a moment late, and rests between trials."""
    parts: list[Floats] = []
    recorded = 0

    def hold(label: str, until_s: float) -> None:
        nonlocal recorded
        count = round((until_s + _CUE_REACTION_S) * person.rate_hz) - recorded
        if count > 0:
            person.intend(label)
            parts.append(person.generate(count))
            recorded += count

    ordered = sorted(trials)
    for trial in ordered:
        hold(REST, trial.onset_s)
        hold(trial.label, trial.onset_s + trial.duration_s)
    hold(REST, recorded / person.rate_hz + 1.0)
    return Recording(
        np.hstack(parts), person.channels, person.rate_hz, tuple(ordered), name="the simulation"
    )


def record_watching(
    person: SimulatedPerson, cursor_px: Floats, eyes_follow: float = 0.0
) -> Recording:
    """The person imagines moving a cursor whose path is (2, samples) at their sampling rate.

    With `eyes_follow` at 1 their gaze goes with it all the way; at 0 they hold it still.
    """
    velocity = np.gradient(cursor_px, axis=1) * person.rate_hz / FULL_SPEED_PX_S
    centred = cursor_px - cursor_px.mean(axis=1, keepdims=True)
    gaze = eyes_follow * centred / max(float(np.abs(centred).max()), 1.0)
    step, total = round(_WATCHING_STEP_S * person.rate_hz), cursor_px.shape[1]
    parts = []
    for start in range(0, total, step):
        person.intend_velocity(*velocity[:, start])
        if eyes_follow:
            person.look_at(*gaze[:, start])
        parts.append(person.generate(min(step, total - start)))
    person.intend(REST)
    extras = {"cursor_x": cursor_px[0], "cursor_y": cursor_px[1]}
    return Recording(
        np.hstack(parts), person.channels, person.rate_hz, extras=extras, name="the simulation"
    )

"""Decoders that need no calibration: the papers' starting weights, and a short warm-up."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.guard import measure_baseline
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.rhythms.candidates import make_candidate
from neuromouse.methods.rhythms.directions import SELECT
from neuromouse.methods.rhythms.frontend import RATE_HZ, Cleaner, fit_front_end
from neuromouse.methods.rhythms.training import FIRST_END_S, HOP_S, Training, build_model

STARTING_KINDS = {
    "two_dimensions": "Two dimensions",
    "move_and_select": "Move and select",
    "graded": "Graded control",
    "target_practice": "Target Practice",
}
WARM_UP_REPEATS = 4

_SIDEWAYS = ("imagery/left", "imagery/right")
_UPRIGHT = ("imagery/feet", "imagery/hands")
_COMMANDS = {
    "two_dimensions": (*_SIDEWAYS, *_UPRIGHT),
    "move_and_select": (*_SIDEWAYS, *_UPRIGHT, SELECT),
    "graded": _UPRIGHT,
    "target_practice": _SIDEWAYS,
}


def starting_labels(kind: str) -> tuple[str, ...]:
    if kind not in STARTING_KINDS:
        raise NeuroMouseError(
            f"The decoder {kind!r} has no starting weights: calibrate first, or start from "
            f"{', '.join(STARTING_KINDS)}."
        )
    return (REST, *sorted(_COMMANDS[kind]))


def warm_up_labels(kind: str) -> tuple[str, ...]:
    """Target Practice has no weights to start from, and is primed with each mental state."""
    return starting_labels(kind) if kind == "target_practice" else (REST,)


def starting_model(kind: str, warm_up: Recording) -> Model:
    """Nothing is yet known of how well it works, so it is for practice only."""
    labels, front = starting_labels(kind), fit_front_end([warm_up])
    signal = Cleaner(front, warm_up.rate_hz).push(rows_of(warm_up, front.channels))
    spans_s = [(onset_s, onset_s + duration_s) for onset_s, duration_s, _ in warm_up.trials]
    spans = np.minimum(np.rint(np.array(spans_s) * RATE_HZ).astype(int), signal.shape[1])
    first, hop = round(FIRST_END_S * RATE_HZ), round(HOP_S * RATE_HZ)
    training = Training(
        front=front,
        signal=signal,
        labels=labels,
        classes=np.array([labels.index(trial.label) for trial in warm_up.trials]),
        spans=spans,
        ends=tuple(np.arange(start + first, stop + 1, hop) for start, stop in spans),
    )
    weights = make_candidate(kind, training).fit(np.arange(len(spans)))
    temperature = 0.25 if kind == "target_practice" else 1.0  # its scores span 1, not log-odds
    model = build_model(kind, front, labels, weights, temperature=temperature)
    return replace(model, baseline=measure_baseline([warm_up], model.channels))

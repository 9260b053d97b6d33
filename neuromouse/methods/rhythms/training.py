"""Cued trials made ready for fitting, and cross-validation of a decoder on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calibration.validation import held_out_scores, trial_folds
from neuromouse.arrays import Arrays, Floats, Ints
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import played_through, working_electrodes
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.rhythms.frontend import RATE_HZ, Cleaner, FrontEnd, fit_front_end

HOP_S = 0.25
FIRST_END_S = 1.5
"""After a cue: half a second to react, and a second of signal."""
FEWEST_TRIALS = 4


@dataclass(frozen=True, eq=False)
class Training:
    front: FrontEnd
    signal: Floats
    """(scalp, n), cleaned, at RATE_HZ: all recordings, one after the other."""
    labels: tuple[str, ...]
    """`rest` first."""
    classes: Ints
    """Each trial's index into `labels`, in order of time."""
    spans: Ints
    """(trials, 2): where each trial starts and stops in `signal`."""
    ends: tuple[Ints, ...]
    """For each trial, the samples just before which its windows end, HOP_S apart."""
    working: tuple[str, ...] = ()
    """Every working electrode, on the strip or off it."""

    def windows(self, trial: int, window_s: float) -> Floats:
        """(windows, scalp, n)."""
        return cut_windows(self.signal, self.ends[trial], window_s)


class Candidate(Protocol):
    """One kind of decoder, made from a Training. It computes its features once."""

    def fit(self, trials: Ints) -> Arrays:
        """Weights from these trials alone."""

    def scores(self, weights: Arrays, trial: int) -> Floats:
        """(windows, labels) log-scores of any scale, as the running decoder would give them."""


def cut_windows(signal: Floats, ends: Ints, window_s: float) -> Floats:
    places = ends[:, None] + np.arange(-round(window_s * RATE_HZ), 0)
    return signal[:, np.maximum(places, 0)].transpose(1, 0, 2)


def prepare(recordings: Sequence[Recording]) -> Training:
    working = working_electrodes(recordings)
    front = fit_front_end(recordings, working)
    pieces = [played_through(Cleaner(front, r.rate_hz).push, r, front.channels) for r in recordings]
    first, hop = round(FIRST_END_S * RATE_HZ), round(HOP_S * RATE_HZ)
    spans, names, offset = [], [], 0
    for recording, piece in zip(recordings, pieces, strict=True):
        for onset_s, duration_s, label in sorted(recording.trials):
            start = max(round(onset_s * RATE_HZ), 0)
            stop = min(round((onset_s + duration_s) * RATE_HZ), piece.shape[1])
            if (label == "rest" or label.startswith("imagery/")) and stop - start >= first:
                spans.append((offset + start, offset + stop))
                names.append(label)
        offset += piece.shape[1]
    labels = _check_labels(names)
    return Training(
        front=front,
        working=tuple(working),
        signal=np.hstack(pieces),
        labels=labels,
        classes=np.array([labels.index(name) for name in names]),
        spans=np.array(spans),
        ends=tuple(np.arange(start + first, stop + 1, hop) for start, stop in spans),
    )


def _check_labels(names: Sequence[str]) -> tuple[str, ...]:
    counts = Counter({"rest": 0, **Counter(names)})
    if len(counts) < 2 or min(counts.values()) < FEWEST_TRIALS:
        found = ", ".join(f"{count} of {label}" for label, count in counts.items())
        raise NeuroMouseError(
            f"This method needs at least {FEWEST_TRIALS} trials of rest and of each "
            f"imagined movement, each lasting {FIRST_END_S:g} s or more. Found: {found}. "
            "Record more trials, or check their labels and durations."
        )
    return ("rest", *sorted(set(counts) - {"rest"}))


def build_model(
    kind: str,
    front: FrontEnd,
    labels: Sequence[str],
    weights: Arrays,
    commands: Sequence[str] | None = None,
    confusion: Floats | None = None,
    evidence_s: float = 1.0,
    temperature: float = 1.0,
) -> Model:
    """Without held-out figures every command is offered, and every confusion equally likely."""
    size = len(labels)
    return Model(
        method="rhythms",
        kind=kind,
        channels=front.channels,
        labels=tuple(labels),
        commands=tuple(commands or (label for label in labels if label != "rest")),
        confusion=np.full((size, size), 1 / size) if confusion is None else confusion,
        evidence_s=evidence_s,
        weights={**front.to_arrays(), **weights, "temperature": np.array(temperature)},
    )


def cross_validate(candidate: Candidate, training: Training) -> list[Floats]:
    def fit_predict(train: Ints, test: Ints) -> list[Floats]:
        weights = candidate.fit(train)
        return [candidate.scores(weights, trial) for trial in test.tolist()]

    return held_out_scores(trial_folds(training.classes), fit_predict)

"""The moments at which every decoder is judged, and the score."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError

_SETTLING_S = 2.0


def moments_of(recording: Recording, every_s: float = 0.25) -> tuple[list[int], list[str]]:
    """Sample counts, in order, and the label at each.

    They run from 2 s after a cue (or the middle of a shorter trial) to the end of its trial.
    """
    found = []
    for onset_s, duration_s, label in recording.trials:
        delays_s = np.arange(min(_SETTLING_S, duration_s / 2), duration_s + 1e-6, every_s)
        counts = np.round((onset_s + delays_s) * recording.rate_hz).astype(int).tolist()
        found += [
            (n, label) for n in counts if recording.rate_hz <= n <= recording.samples_uv.shape[1]
        ]
    if not found:
        raise NeuroMouseError(
            f"No trial of {recording.name} lies within its samples: check the times of its events."
        )
    found.sort()
    return [count for count, _ in found], [label for _, label in found]


def balanced_accuracy(truth: Sequence[str], guesses: Sequence[str]) -> float:
    """The mean over labels of the share of that label's moments that were right."""
    labels, right = np.array(truth), np.array(truth) == np.array(guesses)
    return float(np.mean([right[labels == label].mean() for label in np.unique(labels)]))

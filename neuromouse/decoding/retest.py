"""Tries weights on cued trials that they were not fitted on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from calibration.validation import Validation, validate
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model, Reading
from neuromouse.decoding.guarded import GuardedDecoder
from neuromouse.eeg.electrodes import canonical_name
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.events import REST

_REACTION_S, _SETTLED_S = 0.5, 2.0  # after a cue; earlier readings still hold the one before
_JUDGED_S = 1.0  # accuracy is that of this much EEG at least, as in a calibration


class ReadTrial(NamedTuple):
    trial: Trial
    readings: list[Reading]


def missing_from(model: Model, recordings: Sequence[Recording]) -> frozenset[str]:
    """The model's electrodes that any of the recordings lacks."""
    worn = [set(map(canonical_name, recording.channels)) for recording in recordings]
    return frozenset(model.channels) - set.intersection(*worn)


def read_trials(decoder: Decoder, recording: Recording) -> list[ReadTrial]:
    """Play the recording through the guard and the decoder, as in use. Lacking electrodes are flat.

    Trials of labels that the model does not know, or with no settled reading, are left out.
    """
    model, rate_hz = decoder.model, recording.rate_hz
    rows = dict(zip(map(canonical_name, recording.channels), recording.samples_uv, strict=True))
    silence = np.zeros(recording.samples_uv.shape[1])
    samples_uv = np.array([rows.get(name, silence) for name in model.channels])
    guarded, hop = GuardedDecoder(decoder, model.channels), int(decoder.hop_s * rate_hz)
    guarded.restart()
    read = [ReadTrial(trial, []) for trial in sorted(recording.trials)]
    if not read:
        return []
    onsets_s = [trial.onset_s for trial, _ in read]
    settled_s = min(decoder.window_s + _REACTION_S, _SETTLED_S)
    for end in range(hop, samples_uv.shape[1] + 1, hop):
        trial, readings = read[max(int(np.searchsorted(onsets_s, end / rate_hz)) - 1, 0)]
        since_s = end / rate_hz - trial.onset_s
        decoder.set_time(since_s - hop / rate_hz)  # a time-locked beacon starts with its trial
        reading = guarded.push(samples_uv[:, end - hop : end])
        if reading and min(settled_s, 0.75 * trial.duration_s) <= since_s <= trial.duration_s:
            readings.append(reading if guarded.is_trusted else reading._replace(features=None))
    return [one for one in read if one.readings and one.trial.label in model.labels]


def validated(decoder: Decoder, read: Sequence[ReadTrial]) -> Validation:
    """Over rest and the commands in use."""
    model = decoder.model
    labels = (REST, *model.commands)
    columns = [model.labels.index(label) for label in labels]
    hops = 1 + max(round((_JUDGED_S - decoder.window_s) / decoder.hop_s), 0)
    in_use = [one for one in read if one.trial.label in labels]
    scores = [
        sliding_window_view(own[:, columns], min(hops, len(own)), axis=0).sum(axis=-1)
        for own in map(_scores, in_use)
    ]
    return validate(scores, np.array([labels.index(trial.label) for trial, _ in in_use]))


def as_tested(model: Model, read: Sequence[ReadTrial]) -> Model:
    """The model with the confusions of these trials. A label that was not cued keeps its own."""
    confusion, count = model.confusion.copy(), len(model.labels)
    votes = np.array([np.eye(count)[_scores(one).argmax(axis=1)].mean(axis=0) for one in read])
    classes = np.array([model.labels.index(trial.label) for trial, _ in read])
    for label in np.unique(classes):
        row = votes[classes == label].mean(axis=0)
        # A forecast would count it as information if two commands were always swapped.
        excess = np.maximum(row[1:] - row[label], 0.0)
        confusion[label] = row + np.append(excess.sum(), -excess) * (label > 0)
    return replace(model, confusion=confusion)


def _scores(read: ReadTrial) -> Floats:
    return np.array([reading.log_likelihood for reading in read.readings])

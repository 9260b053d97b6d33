"""A few cued trials from today join what the weights have learnt, unless that makes them worse."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calibration.validation import Validation, verdict_of
from neuromouse.decoding.decoder import Decoder, Model
from neuromouse.decoding.forecast import serves_as_well
from neuromouse.decoding.kind import Kind
from neuromouse.decoding.retest import ReadTrial, as_tested, missing_from, read_trials, validated
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST

_FEWEST_TRIALS = 4


class TopUp(NamedTuple):
    read: list[ReadTrial]
    """As the stored weights read them."""
    stored: Validation
    topped_up: Model | None
    """None where it is dropped."""
    today: Model
    """The weights to use now, with their confusions on trials that they had not learnt."""
    validation: Validation
    """Of those same weights."""


def top_up(model: Model, kind: Kind, recordings: Sequence[Recording]) -> TopUp:
    """Each half of the trials is judged by weights that have learnt only the other half."""
    rate_hz, read = recordings[0].rate_hz, list[ReadTrial]()
    for recording in recordings:
        decoder = kind.start(model, recording.rate_hz)
        read += read_trials(decoder, recording)
    in_use = [trial.label for trial, _ in read if trial.label in (REST, *model.commands)]
    if len(in_use) < _FEWEST_TRIALS or len(set(in_use)) < 2:
        raise NeuroMouseError(
            f"A top-up needs {_FEWEST_TRIALS} trials or more, of two or more of the calibration's "
            f"labels, and only {len(in_use)} could be used: record with the same cues as then."
        )
    stored, old = validated(decoder, read), as_tested(model, read)
    dropped = TopUp(read, stored, None, old, stored)
    halves = read[: len(read) // 2], read[len(read) // 2 :]
    pupils = [kind.start(model, rate_hz) for _ in halves]
    if missing_from(model, recordings) or not all(map(_teach, pupils, halves[::-1])):
        return dropped
    held_out = [
        _reread(pupil, one) for pupil, half in zip(pupils, halves, strict=True) for one in half
    ]
    validation, new = validated(decoder, held_out), as_tested(model, held_out)
    # Cues that were mixed up still tell rest from effort, which alone beats chance.
    cued = np.flatnonzero(np.ptp(validation.confusion, axis=1))
    is_in_order = np.mean(validation.confusion[cued].argmax(axis=1) == cued) > 0.5
    if verdict_of(validation) == "chance" or not is_in_order:
        return dropped
    if not serves_as_well((new, kind), (old, kind)) or not _teach(decoder, read):
        return dropped
    return TopUp(read, stored, decoder.snapshot(), new, validation)


def _teach(decoder: Decoder, read: Sequence[ReadTrial]) -> bool:
    pairs = [(r.features, trial.label) for trial, readings in read for r in readings]
    clean = [(features, label) for features, label in pairs if features is not None]
    return bool(clean) and decoder.top_up(*zip(*clean, strict=True))


def _reread(decoder: Decoder, one: ReadTrial) -> ReadTrial:
    """A reading that cannot be judged again stays as it was."""
    judged = [None if r.features is None else decoder.judge(r.features) for r in one.readings]
    readings = [
        reading if scores is None else reading._replace(log_likelihood=scores)
        for reading, scores in zip(one.readings, judged, strict=True)
    ]
    return one._replace(readings=readings)

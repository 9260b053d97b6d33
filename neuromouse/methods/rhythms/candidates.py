"""The rhythm decoders among which a calibration chooses, and their weights without one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neuromouse.decoding.decoder import Decoder, Model
from neuromouse.eeg.guard import measure_baseline
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.rhythms.frontend import RATE_HZ, Cleaner, fit_front_end
from neuromouse.methods.rhythms.graded import GradedCandidate, GradedDecoder
from neuromouse.methods.rhythms.move_and_select import MoveAndSelectCandidate, MoveAndSelectDecoder
from neuromouse.methods.rhythms.tangent import TangentCandidate, TangentDecoder
from neuromouse.methods.rhythms.target_practice import (
    TargetPracticeCandidate,
    TargetPracticeDecoder,
)
from neuromouse.methods.rhythms.training import FIRST_END_S, HOP_S, Candidate, Training, build_model
from neuromouse.methods.rhythms.two_dimensions import TwoDimensionsCandidate, TwoDimensionsDecoder


class Classes(NamedTuple):
    candidate: Callable[[Training], Candidate]
    decoder: Callable[[Model, float], Decoder]


CANDIDATES = {
    "tangent": Classes(TangentCandidate, TangentDecoder),
    "graded": Classes(GradedCandidate, GradedDecoder),
    "two_dimensions": Classes(TwoDimensionsCandidate, TwoDimensionsDecoder),
    "move_and_select": Classes(MoveAndSelectCandidate, MoveAndSelectDecoder),
    "target_practice": Classes(TargetPracticeCandidate, TargetPracticeDecoder),
}
"""By kind. The first is the favourite."""


def make_candidate(kind: str, training: Training) -> Candidate:
    if kind not in CANDIDATES:
        raise NeuroMouseError(
            f"{kind!r} is not a decoder of imagined movements: choose from {', '.join(CANDIDATES)}."
        )
    return CANDIDATES[kind].candidate(training)


def starting_model(
    kind: str, labels: tuple[str, ...], warm_up: Recording, temperature: float
) -> Model:
    """The paper's starting weights, scaled on a warm-up. It is untested, so for practice only."""
    front = fit_front_end([warm_up])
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
    model = build_model(kind, front, labels, weights, temperature=temperature)
    return replace(model, baseline=measure_baseline([warm_up], model.channels))

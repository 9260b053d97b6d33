"""How far up the ladder a calibration reaches: questions, Talk, or the mouse. All is estimated."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

from neuromouse.decoding.commands import CommandSet
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.decoding.kind import Kind
from neuromouse.settings import Settings

Rung = Literal["question", "talk", "mouse"]

SLOWEST_CLICK_S, _SLOWEST_CALL_S = 180.0, 300.0

# From closed loops on replayed EEG. A pair of turns gains nats, up to a limit for the clearest.
_PAIR_S, _STRENGTH, _USUAL_EVIDENCE_S = 8.0, 1.0, 2.9
_ANSWER_NATS, _ANSWER_GAIN, _CALL_NATS, _CALL_GAIN = 3.7, 0.66, 7.6, 1.0
_LOOK_S, _LISTENING_SHARE = 1.25, 0.8
_ANSWER_LOOKS, _CALL_LOOKS = 3, 5  # where two looks make an answer, they are longer ones


class Forecast(NamedTuple):
    answer_s: float
    call_s: float
    click_s: float

    @property
    def rung(self) -> Rung:
        if self.click_s <= SLOWEST_CLICK_S:
            return "mouse"
        return "talk" if self.call_s <= _SLOWEST_CALL_S else "question"


def forecast(model: Model, kind: Kind, settings: Settings) -> Forecast:
    command_set, click_s = CommandSet.of(model, kind), seconds_per_click(model, kind, settings)
    if command_set.by_gaze and command_set.rest > 1:
        look_s = _LOOK_S + _LISTENING_SHARE * (command_set.evidence_s + command_set.listening_s)
        return Forecast(_ANSWER_LOOKS * look_s, _CALL_LOOKS * look_s, click_s)
    pair = [command_set.ranked[0], command_set.rest]
    (hit, miss), (false, rested) = command_set.confusion[pair][:, pair].tolist()
    told = max((hit / (hit + miss) + rested / (false + rested)) / 2, 0.52)
    strength = _STRENGTH * 2 * NormalDist().inv_cdf(told)
    squared = strength**2 * _USUAL_EVIDENCE_S / command_set.evidence_s
    answer_s, call_s = (
        _PAIR_S * nats / (gain * -math.expm1(-squared / (2.4 * gain)))
        for nats, gain in ((_ANSWER_NATS, _ANSWER_GAIN), (_CALL_NATS, _CALL_GAIN))
    )
    return Forecast(answer_s, call_s, click_s)

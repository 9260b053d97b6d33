"""Finds the decoder for a stored model."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from neuromouse.errors import NeuroMouseError

if TYPE_CHECKING:  # the command line lists the kinds, and must not wait for numpy
    from neuromouse.decoding.decoder import Decoder, Model


class Kind(NamedTuple):
    method: str
    decoder: str


# Stored profiles name these kinds: never rename one. Each module is imported only when needed.
KINDS = {
    "beacon_filters": Kind("beacons", "beacons.decoder:BeaconDecoder"),
    "think_pointer": Kind("beacons", "beacons.think_pointer:ThinkPointerDecoder"),
    "tangent": Kind("rhythms", "rhythms.tangent:TangentDecoder"),
    "graded": Kind("rhythms", "rhythms.graded:GradedDecoder"),
    "two_dimensions": Kind("rhythms", "rhythms.two_dimensions:TwoDimensionsDecoder"),
    "move_and_select": Kind("rhythms", "rhythms.move_and_select:MoveAndSelectDecoder"),
    "target_practice": Kind("rhythms", "rhythms.target_practice:TargetPracticeDecoder"),
    "observation": Kind("observation", "observation.decoder:ObservationDecoder"),
}


def start_decoder(model: Model, rate_hz: float) -> Decoder:
    if model.kind not in KINDS:
        raise NeuroMouseError(
            f"This profile uses a decoder of the unknown kind {model.kind!r}: "
            "update NeuroMouse, or calibrate again."
        )
    module, name = KINDS[model.kind].decoder.split(":")
    decoder: Decoder = getattr(import_module(f"neuromouse.methods.{module}"), name)(model, rate_hz)
    return decoder

"""Finds the decoder for a stored model."""

from __future__ import annotations

from importlib import import_module

from neuromouse.decoders.base import Decoder, Model
from neuromouse.errors import NeuroMouseError

# Stored profiles name these kinds: never rename one. Each module is imported only when needed.
KINDS = {
    "beacon_filters": "beacons.decoder:BeaconDecoder",
    "think_pointer": "think_pointer:ThinkPointerDecoder",
    "tangent": "rhythms.tangent:TangentDecoder",
    "graded": "rhythms.graded:GradedDecoder",
    "two_dimensions": "rhythms.two_dimensions:TwoDimensionsDecoder",
    "move_and_select": "rhythms.move_and_select:MoveAndSelectDecoder",
    "target_practice": "rhythms.target_practice:TargetPracticeDecoder",
    "observation": "observation.decoder:ObservationDecoder",
}


def start_decoder(model: Model, rate_hz: float) -> Decoder:
    if model.kind not in KINDS:
        raise NeuroMouseError(
            f"This profile uses a decoder of the unknown kind {model.kind!r}: "
            "update NeuroMouse, or calibrate again."
        )
    module, name = KINDS[model.kind].split(":")
    decoder: Decoder = getattr(import_module(f"neuromouse.decoders.{module}"), name)(model, rate_hz)
    return decoder

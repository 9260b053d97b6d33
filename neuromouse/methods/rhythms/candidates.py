"""The rhythm decoders among which a calibration chooses."""

from __future__ import annotations

from importlib import import_module

from neuromouse.errors import NeuroMouseError
from neuromouse.methods.rhythms.training import Candidate, Training

CANDIDATES = {
    "tangent": "TangentCandidate",
    "graded": "GradedCandidate",
    "two_dimensions": "TwoDimensionsCandidate",
    "move_and_select": "MoveAndSelectCandidate",
    "target_practice": "TargetPracticeCandidate",
}
"""Each kind lives in the module of its name. The first is the favourite."""


def make_candidate(kind: str, training: Training) -> Candidate:
    if kind not in CANDIDATES:
        raise NeuroMouseError(
            f"{kind!r} is not a decoder of imagined movements: choose from {', '.join(CANDIDATES)}."
        )
    module = import_module(f"neuromouse.methods.rhythms.{kind}")
    candidate: Candidate = getattr(module, CANDIDATES[kind])(training)
    return candidate

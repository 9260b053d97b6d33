"""The kinds of decoder that there are, and how to find the one for a model, method or label."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from neuromouse.decoding.kind import Kind, Stimulus
from neuromouse.eeg.labels import FORMS
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.kinds import Coded, FreeRunning, Phased, ThinkPointer
from neuromouse.methods.observation.kinds import Observation
from neuromouse.methods.rhythms.kinds import (
    Graded,
    MoveAndSelect,
    Tangent,
    TargetPractice,
    TwoDimensions,
)
from neuromouse.settings import Settings, allow_method

if TYPE_CHECKING:
    from neuromouse.decoding.decoder import Decoder, Model

KINDS: dict[str, Kind] = {}
"""By name, in order of preference."""

_LABEL_IN_TEXT = re.compile(r"\b[a-z]+(?:/-?\w+(?:\.\d+)?)+")
_LONGEST_SHOWN = 32


def register(kind: Kind) -> None:
    """Also lets the settings name its method, and recordings carry its labels."""
    KINDS[kind.name] = kind
    allow_method(kind.method.name)
    if kind.label_form:
        FORMS[kind.label_form.pattern] = kind.label_form


def usual_kinds() -> dict[str, Kind]:
    """Each method's first kind, by the method's name: the one that the wizard sets up."""
    usual: dict[str, Kind] = {}
    for kind in KINDS.values():
        usual.setdefault(kind.method.name, kind)
    return usual


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise NeuroMouseError(
            f"This profile uses a decoder of the unknown kind {name!r}: "
            "update NeuroMouse, or calibrate again."
        )
    return KINDS[name]


def start_decoder(model: Model, rate_hz: float) -> Decoder:
    return kind_named(model.kind).start(model, rate_hz)


def pointing_method(
    settings: Settings,
    calibrated: Collection[str],
    can_serve: Callable[[str], bool] = lambda method: True,
) -> str | None:
    """The method that moves the pointer, `switch`, or None while nothing can.

    Unless the settings name one, it is the first that the headset can serve, or else the first.
    """
    if settings.point_by == "switch" or settings.point_by in calibrated:
        return settings.point_by
    methods = [method for method in usual_kinds() if method in calibrated]
    return next(filter(can_serve, methods), methods[0]) if methods else None


def may_flicker(method: str | None) -> bool:
    """Whether any kind of this method flickers. It may be asked of `switch` or `dwell` too."""
    return any(kind.flickers for kind in KINDS.values() if kind.method.name == method)


def owner_of(label: str) -> Kind | None:
    """None for rest and for a switch."""
    return next((kind for kind in KINDS.values() if kind.owns(label)), None)


def stimulus_of(label: str) -> Stimulus | None:
    kind = owner_of(label)
    return kind.stimulus(label) if kind else None


def reword_labels(text: str, words: Callable[[Kind, str], str]) -> str:
    """Replace each label in the text with what `words` makes of it and of its kind."""

    def reword(found: re.Match[str]) -> str:
        kind = owner_of(found.group())
        return words(kind, found.group()) if kind else found.group()

    return _LABEL_IN_TEXT.sub(reword, text)


def shorten_labels(text: str) -> str:
    """Labels that are too long to read give way to their names."""
    return reword_labels(
        text, lambda kind, label: label if len(label) <= _LONGEST_SHOWN else kind.label_name(label)
    )


register(FreeRunning())
register(ThinkPointer())
register(Coded())
register(Phased())
register(Tangent())
register(Graded())
register(TwoDimensions())
register(MoveAndSelect())
register(TargetPractice())
register(Observation())

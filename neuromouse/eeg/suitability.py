"""Which methods a set of electrodes can serve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from neuromouse.eeg import electrodes

Fit = Literal["yes", "limited", "no", "unknown"]

METHODS = ("beacons", "rhythms", "observation")
_NEAR_THE_VISUAL_CORTEX = electrodes.PARIETAL | {"TP7", "TP8", "TP9", "TP10"}
_MOVEMENT_AREAS = electrodes.SENSORIMOTOR | electrodes.PARIETAL
_ENOUGH_FOR_OBSERVATION = 12


def methods_for(channels: Sequence[str]) -> dict[str, Fit]:
    """Judged by place alone: only a calibration shows what works for a person."""
    places = [place for name in channels if (place := electrodes.position(name))]
    if not places:
        return dict.fromkeys(METHODS, "unknown")
    visual = len(electrodes.pick(electrodes.OCCIPITAL, channels))
    nearby = len(electrodes.pick(_NEAR_THE_VISUAL_CORTEX, channels))
    motor = [channels[index] for index in electrodes.pick(electrodes.SENSORIMOTOR, channels)]
    over_the_hands = {
        place.x > 0
        for place in map(electrodes.position, motor)
        if place and 0.5 < abs(place.x) < 0.8
    }
    movement = len(electrodes.pick(_MOVEMENT_AREAS, channels))
    return {
        "beacons": _fit(visual >= 2, visual + nearby > 0),
        "rhythms": _fit(len(over_the_hands) == 2 and len(motor) >= 3, bool(motor)),
        "observation": _fit(movement >= _ENOUGH_FOR_OBSERVATION, movement >= 4),
    }


def _fit(enough: bool, some: bool) -> Fit:
    return "yes" if enough else "limited" if some else "no"

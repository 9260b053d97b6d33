"""How fast a calibration will let someone point. These are estimates, not measurements."""

from __future__ import annotations

import math
from collections.abc import Sequence

from neuromouse.decoding.commands import CommandSet
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.kind import Kind
from neuromouse.settings import Settings

# From closed loops on replayed EEG, with a user who must look for the target in each new picture.
_SCREEN_PIXELS = 1920 * 1080
_READING_S = 1.25
_LISTENING_SHARE = 0.5  # an answer is taken before it is wholly clear
_BITS_SHARE, _LASTING_BITS_SHARE = 0.78, 0.62  # the rest goes on errors and on making sure
_LONE_COMMAND_BITS = 0.45
_WORTH_DROPPING = 0.9  # a command goes only for a clear gain: a calibration's figures are noisy
_WORTH_KEEPING = 0.8  # and so must old weights gain clearly, since new ones know today's cap
_MUCH_SLOWER = 1.6  # a minute of trials from an ordinary day seldom errs by as much

Fitted = tuple[Model, Kind]


def seconds_per_click(
    model: Model, kind: Kind, settings: Settings, commands: Sequence[str] | None = None
) -> float:
    """From reading to a click anywhere on an ordinary screen, with no hints about where."""
    command_set = CommandSet.of(model, kind, commands=commands)
    share = _LASTING_BITS_SHARE if kind.errors_last else _BITS_SHARE
    bits = max(share * math.log2(command_set.rest), _LONE_COMMAND_BITS)
    answers = 1 + math.log2(_SCREEN_PIXELS / settings.spot_px**2) / bits
    listening_s = command_set.evidence_s + command_set.listening_s
    return answers * (_READING_S + _LISTENING_SHARE * listening_s)


def fastest_commands(model: Model, kind: Kind) -> tuple[str, ...]:
    """The commands, best first, without those that would cost more time than they save."""
    command_set = CommandSet.of(model, kind)
    ranked = tuple(command_set.commands[index] for index in command_set.ranked)

    def seconds(count: int) -> float:
        forecast_s = seconds_per_click(model, kind, Settings(), ranked[:count])
        return forecast_s / (1.0 if count == len(ranked) else _WORTH_DROPPING)

    return ranked[: min(range(len(ranked), min(len(ranked), 2) - 1, -1), key=seconds)]


def serves_as_well(new: Fitted, old: Fitted) -> bool:
    """Both must hold their confusions on the same trials, on which neither was fitted."""
    return seconds_per_click(*old, Settings()) > _WORTH_KEEPING * seconds_per_click(
        *new, Settings()
    )


def is_much_slower(today: Fitted, usual: Fitted) -> bool:
    return seconds_per_click(*today, Settings()) > _MUCH_SLOWER * seconds_per_click(
        *usual, Settings()
    )

"""How fast a calibration will let someone point. These are estimates, not measurements."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.decoding.commands import CommandSet
from neuromouse.decoding.decoder import Model as Measured
from neuromouse.settings import Settings


class _K:
    flickers = True
    errors_last = True


_SCREEN_PIXELS = 1920 * 1080
_READING_S = 0.6  # of each question, lost to reading the offer
_CONFIRMATIONS = 1.5
_WORTH_DROPPING = 0.9  # a command goes only for a clear gain: a calibration's figures are noisy


def seconds_per_click(
    measured: Measured, settings: Settings, commands: Sequence[str] | None = None
) -> float:
    """For a Zoom to anywhere on an ordinary screen, with no hints about where."""
    command_set = CommandSet.of(measured, _K, commands=commands)
    turn_taking = len(command_set.commands) == 1
    bits = 0.8 if turn_taking else 0.85 * np.log2(command_set.rest)
    questions = np.log2(_SCREEN_PIXELS / settings.spot_px**2) / bits + _CONFIRMATIONS
    question_s = (_READING_S + command_set.listening_s) * (2.5 if turn_taking else 1.0)
    return float(questions * question_s)


def fastest_commands(measured: Measured, settings: Settings | None = None) -> tuple[str, ...]:
    """The commands, best first, without those that would cost more time than they save."""
    command_set = CommandSet.of(measured, _K)
    ranked = [command_set.commands[index] for index in command_set.ranked]
    counts = range(len(ranked), min(len(ranked), 2) - 1, -1)
    seconds = [
        seconds_per_click(measured, settings or Settings(), ranked[:count])
        / (1.0 if count == len(ranked) else _WORTH_DROPPING)
        for count in counts
    ]
    return tuple(ranked[: counts[int(np.argmin(seconds))]])

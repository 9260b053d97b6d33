"""Which headsets there are, and whether the chosen one can run a calibration."""

from __future__ import annotations

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.boards import Board, find_board, find_relay, list_boards
from neuromouse.eeg.electrodes import split_names
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.registry import may_flicker
from neuromouse.settings import Settings
from neuromouse.training.wizard.wording import without_flags


def is_movable(spec: str) -> bool:
    """Only a board can know that its electrodes are fixed."""
    kind, _, name = spec.partition(":")
    return kind != "brainflow" or find_board(name).movable


def worn_electrodes(settings: Settings) -> tuple[str, ...]:
    """Empty where only connecting would tell."""
    kind, _, name = settings.source.partition(":")
    named = split_names(settings.source_options.get("electrodes", ""))
    return named or (
        find_board(name).electrodes if kind == "brainflow" and not find_relay(name) else ()
    )


def lacking_from(model: Model, settings: Settings) -> list[str]:
    """The model's electrodes that the headset is known not to have."""
    worn = worn_electrodes(settings)
    return [name for name in model.channels if worn and name not in worn]


def can_run(model: Model, settings: Settings) -> bool:
    may_show = not may_flicker(model.method) or settings.photosensitivity == "cleared"
    return may_show and not lacking_from(model, settings)


def boards_on_offer() -> tuple[list[Board], str]:
    """The boards, or why there are none: the other kinds of source work without them."""
    try:
        return list_boards(), ""
    except NeuroMouseError as error:
        return [], without_flags(str(error))

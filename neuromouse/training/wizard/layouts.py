"""Which headsets there are, and which electrode each of their inputs is or should be."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import UNUSED, split_names
from neuromouse.eeg.sources.boards import Board, find_board, find_relay, list_boards
from neuromouse.eeg.sources.layouts import LAYOUTS, ready_layout
from neuromouse.eeg.suitability import methods_for
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.beacons import preset
from neuromouse.settings import Settings
from neuromouse.training.wizard.wording import method_name, without_flags


def is_movable(spec: str) -> bool:
    """Only a board can know that its electrodes are fixed."""
    kind, _, name = spec.partition(":")
    return kind != "brainflow" or find_board(name).movable


def ready_layouts(count: int) -> dict[str, tuple[str, ...]]:
    """By title, for a headset with this many inputs."""
    layouts = {method_name(method): ready_layout(method, count) for method in LAYOUTS}
    in_turn = zip(LAYOUTS["rhythms"], LAYOUTS["beacons"], strict=False)
    both = tuple(dict.fromkeys(name for pair in in_turn for name in pair))
    if 6 <= count <= len(both):
        layouts[tr("Beacons and imagined movement")] = both[:count]
    if count >= len(preset.ELECTRODES):
        spare = (UNUSED,) * (count - len(preset.ELECTRODES))
        layouts["Think Pointer"] = (*preset.ELECTRODES, *spare)
    return layouts


def layout_for(method: str, count: int, worn: Sequence[str]) -> tuple[str, ...]:
    """Nobody should have to move electrodes that already serve the method."""
    ready = ready_layout(method, count)
    fit = methods_for(worn)[method]
    if len(worn) == count and fit in ("yes", methods_for(ready)[method]):
        return tuple(worn)
    return ready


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
    may_show = model.method != "beacons" or settings.photosensitivity == "cleared"
    return may_show and not lacking_from(model, settings)


def boards_on_offer() -> tuple[list[Board], str]:
    """The boards, or why there are none: the other kinds of source work without them."""
    try:
        return list_boards(), ""
    except NeuroMouseError as error:
        return [], without_flags(str(error))

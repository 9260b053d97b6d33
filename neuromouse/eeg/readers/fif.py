"""MNE's own format: a continuous recording, or epochs laid end to end."""

from __future__ import annotations

import struct
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.through_mne import named_for_mne, read_through_mne
from neuromouse.eeg.recording import Recording

_TAG = struct.Struct(">iiii")
_BLOCK_START, _BLOCK_END = 104, 105
_LAST = -1
_AVERAGES, _EPOCHS = 104, 373
"""Kinds of block."""


def read_fif(path: Path, options: ReadOptions) -> Recording:
    blocks = _check_tags(path)
    with named_for_mne(path, ".fif") as named:
        if _EPOCHS in blocks:
            recording = read_through_mne("FIF", lambda io: _end_to_end(named), options)
            note = (
                "It holds epochs, which were laid end to end: the continuous recording is better."
            )
            return replace(recording, notes=(*recording.notes, note))
        if _AVERAGES in blocks:
            raise limits.UnreadableError(
                "holds averages of trials: choose the recording that they were made from."
            )
        return read_through_mne(
            "FIF", lambda io: io.read_raw_fif(named, on_split_missing="raise"), options
        )


def _end_to_end(path: Path) -> Any:
    """Each epoch's event lasts from its time 0 to its end."""
    import mne

    epochs = mne.read_epochs(path, proj=False, preload=False)
    limits.check_shape(len(epochs.ch_names), len(epochs.events) * len(epochs.times))
    # The events are named here, so a trigger channel would give each a second time.
    epochs.load_data().pick(
        [i for i, kind in enumerate(epochs.get_channel_types()) if kind != "stim"]
    )
    raw = mne.io.RawArray(np.hstack(epochs.get_data(copy=False)), epochs.info)
    epoch_s = len(epochs.times) / epochs.info["sfreq"]
    lead_s = -epochs.tmin if 0 < -epochs.tmin < epoch_s else 0.0
    names = {code: name for name, code in epochs.event_id.items()}
    labels = [names.get(code, str(code)) for code in epochs.events[:, 2]]
    onsets_s = np.arange(len(labels)) * epoch_s + lead_s
    return raw.set_annotations(mne.Annotations(onsets_s, epoch_s - lead_s, labels))


def _check_tags(path: Path) -> set[int]:
    """Its kinds of block. MNE reads what it can of a file that stops early, and only warns."""
    size, position, depth = path.stat().st_size, 0, 0
    blocks = set()
    with path.open("rb") as file:
        while file.seek(position) + _TAG.size <= size:
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            end = position + _TAG.size + length
            if end > size:
                raise limits.cut_off(f"it promises at least {end:,} bytes and holds {size:,}")
            if kind == 0 or length < 0 or 0 < following <= position:
                raise limits.damaged("its parts do not follow one another")
            if kind == _BLOCK_START:
                blocks.add(int.from_bytes(file.read(4), "big"))
            depth += (kind == _BLOCK_START) - (kind == _BLOCK_END)
            if following == _LAST:
                break
            position = following if following > 0 else end
    if depth > 0 or position == 0:
        raise limits.cut_off("it ends before its samples do")
    return blocks

"""FIF, MNE's own format."""

from __future__ import annotations

import struct
from pathlib import Path

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.through_mne import named_for_mne, read_through_mne
from neuromouse.eeg.recording import Recording

_TAG = struct.Struct(">iiii")
_BLOCK_START, _BLOCK_END = 104, 105
_LAST = -1


def read_fif(path: Path) -> Recording:
    _check_tags(path)
    with named_for_mne(path, ".fif") as named:
        return read_through_mne("FIF", lambda io: io.read_raw_fif(named, on_split_missing="raise"))


def _check_tags(path: Path) -> None:
    """MNE reads what it can of a file that stops early, and only warns."""
    size, position, depth = path.stat().st_size, 0, 0
    with path.open("rb") as file:
        while file.seek(position) + _TAG.size <= size:
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            end = position + _TAG.size + length
            if end > size:
                raise limits.cut_off(f"it promises at least {end:,} bytes and holds {size:,}")
            if kind == 0 or length < 0 or 0 < following <= position:
                raise limits.damaged("its parts do not follow one another")
            depth += (kind == _BLOCK_START) - (kind == _BLOCK_END)
            if following == _LAST:
                break
            position = following if following > 0 else end
    if depth > 0 or position == 0:
        raise limits.cut_off("it ends before its samples do")

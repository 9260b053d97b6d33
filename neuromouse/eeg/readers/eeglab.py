"""EEGLAB's `.set`, with its samples inside or in an `.fdt` beside it."""

from __future__ import annotations

import struct
import zlib
from pathlib import Path
from typing import Any

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.archives import check_expansion
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.sidecar import find_beside
from neuromouse.eeg.readers.through_mne import link, named_for_mne, read_through_mne
from neuromouse.eeg.recording import Recording

_HEADER_BYTES = 128
_COMPRESSED = 15
_FDT_VALUE_BYTES = 4


def read_eeglab(path: Path, options: ReadOptions) -> Recording:
    with limits.foreign_reader("EEGLAB"):
        check_expansion(_unpacked_bytes(path), path.stat().st_size)
    if path.suffix.lower() == ".mat":
        raise limits.UnreadableError(
            "is a MATLAB file, which can hold anything: save it from EEGLAB as .set, or as EDF."
        )
    samples = find_beside(path, f"{path.stem}.fdt")
    with named_for_mne(path, ".set") as named:
        if samples and named != path:
            link(samples, named.with_suffix(".fdt"))
        return read_through_mne("EEGLAB", lambda io: _open(io, named, path), options)


def _open(io: Any, named: Path, path: Path) -> Any:
    try:
        raw = io.read_raw_eeglab(named)
    except FileNotFoundError as error:
        raise limits.UnreadableError(
            f"keeps its samples in {path.stem}.fdt, which is missing: copy it into the same folder."
        ) from error
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        raise limits.UnreadableError(
            "has been cut into epochs: choose the continuous data set that they were made from."
        ) from error
    samples = Path(raw.filenames[0])
    if samples.suffix == ".fdt":
        held = samples.stat().st_size // (_FDT_VALUE_BYTES * len(raw.ch_names))
        if held < raw.n_times:
            raise limits.cut_off(f"it promises {raw.n_times:,} samples and its .fdt has {held:,}")
    return raw


def _unpacked_bytes(path: Path) -> int:
    """What the variables of a MATLAB file will take once loaded, found without loading them."""
    size, position, total = path.stat().st_size, _HEADER_BYTES, 0
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if header.startswith(b"MATLAB 7.3"):
            return _hdf5_bytes(path)
        tag = struct.Struct("<II" if header.endswith(b"IM") else ">II")
        while file.seek(position) + tag.size <= size:
            kind, length = tag.unpack(file.read(tag.size))
            position += tag.size + length
            if kind == 0:
                raise limits.damaged("it has a part of no known kind")
            if kind == _COMPRESSED and position <= size:
                _, length = tag.unpack(zlib.decompressobj().decompress(file.read(4096), tag.size))
            total += length
    if position != size or not total:
        raise limits.cut_off("it ends inside one of its variables")
    return total


def _hdf5_bytes(path: Path) -> int:
    import h5py

    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    return sum(sizes)

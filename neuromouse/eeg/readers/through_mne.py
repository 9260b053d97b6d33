"""Takes a recording from MNE, which reads GDF, BrainVision, EEGLAB and FIF."""

from __future__ import annotations

import shutil
import struct
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.labels import STATUS_BITS, trigger_events
from neuromouse.eeg.readers.roles import CURSOR, Role, assign, role_of
from neuromouse.eeg.recording import Recording, Trial

_UV_PER_VOLT = 1e6
_ROLES_BY_TYPE = {"stim": Role.TRIGGER, "eog": Role.EXTRA}

_TAG = struct.Struct(">iiii")
_BLOCK_START, _BLOCK_END = 104, 105
_LAST = -1


def read_through_mne(
    format_name: str,
    open_raw: Callable[[Any], Any],
    scales: Sequence[float] = (),
    notes: Sequence[str] = (),
) -> Recording:
    """`open_raw` is given `mne.io`. `scales` lead to µV where MNE's values are not volts."""
    import mne

    with limits.foreign_reader(format_name), mne.use_log_level("critical"):
        raw = open_raw(mne.io)
        rate_hz, n_samples = round(float(raw.info["sfreq"]), 6), int(raw.n_times)
        limits.check_rate(rate_hz)
        types = raw.get_channel_types()
        # Channels that were never given a type are all "misc".
        believed = types if "eeg" in types else [{"misc": "eeg"}.get(kind, kind) for kind in types]
        roles = assign(raw.ch_names, list(map(_role, raw.ch_names, believed)))
        picks = [*roles.eeg, *roles.extras, *roles.triggers]
        factors = np.array(scales or [_UV_PER_VOLT] * len(types))
        for index in picks:
            if types[index] not in ("eeg", "eog") and (
                index in roles.triggers or roles.extras.get(index) in CURSOR
            ):
                factors[index] = 1.0

        values = limits.allocate(len(picks), n_samples)
        step = max(1, limits.BLOCK_VALUES // len(types))
        for first in range(0, n_samples, step):
            block = raw.get_data(picks, first, min(first + step, n_samples))
            values[:, first : first + step] = block * factors[picks, None]
        events = _annotations(raw)

    eeg, extras, triggers = np.split(values, np.cumsum([len(roles.eeg), len(roles.extras)]))
    for name, codes in zip(roles.triggers.values(), np.nan_to_num(triggers).round(), strict=True):
        is_status = name.lower() == "status"
        events += trigger_events(codes.astype(int) & STATUS_BITS if is_status else codes, rate_hz)
    named_extras = dict(zip(roles.extras.values(), extras, strict=True))
    channels, all_notes = tuple(roles.eeg.values()), (*roles.notes, *notes)
    return Recording(eeg, channels, rate_hz, tuple(events), named_extras, notes=all_notes)


def _role(name: str, mne_type: str) -> Role:
    """MNE calls whatever it does not know EEG, so only its other types are to be believed."""
    role = role_of(name)
    if mne_type == "eeg" or role in (Role.EXTRA, Role.TRIGGER):
        return role
    return _ROLES_BY_TYPE.get(mne_type, Role.OTHER)


def _annotations(raw: Any) -> list[Trial]:
    found = raw.annotations
    limits.check_events(len(found))
    return [
        Trial(float(onset_s - raw.first_time), float(duration_s), str(text))
        for onset_s, duration_s, text in zip(
            found.onset, found.duration, found.description, strict=True
        )
    ]


@contextmanager
def named_for_mne(path: Path, suffix: str) -> Iterator[Path]:
    """MNE goes by a file's ending, so a file with another gets a temporary name."""
    if path.suffix == suffix:
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="neuromouse-") as folder:
        yield link(path, Path(folder, f"recording{suffix}"))


def link(path: Path, target: Path) -> Path:
    try:
        target.symlink_to(path.resolve())
    except OSError:  # Windows lets few users make links.
        shutil.copyfile(path, target)
    return target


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

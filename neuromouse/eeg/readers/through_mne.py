"""Takes a recording from MNE, which reads BrainVision, EEGLAB and FIF."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from neuromouse.eeg.readers import limits
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.readers.roles import CURSOR, Role, assign, role_of
from neuromouse.eeg.readers.triggers import STATUS_BITS, read_trigger
from neuromouse.eeg.recording import Recording, Trial

_UV_PER_VOLT = 1e6
_ROLES_BY_TYPE = {"stim": Role.TRIGGER, "eog": Role.EXTRA}


def read_through_mne(
    format_name: str, open_raw: Callable[[Any], Any], options: ReadOptions
) -> Recording:
    """`open_raw` is given `mne.io`."""
    import mne

    with limits.foreign_reader(format_name), mne.use_log_level("critical"):
        raw = open_raw(mne.io)
        rate_hz, n_samples = round(float(raw.info["sfreq"]), 6), int(raw.n_times)
        limits.check_rate(rate_hz)
        types = raw.get_channel_types()
        # Channels that were never given a type are all "misc".
        believed = types if "eeg" in types else [{"misc": "eeg"}.get(kind, kind) for kind in types]
        roles = assign(
            raw.ch_names, list(map(_role, raw.ch_names, believed)), len(options.electrodes)
        )
        picks = [*roles.eeg, *roles.extras, *roles.triggers]
        factors = np.full(len(types), _UV_PER_VOLT)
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
    notes = roles.notes
    for name, codes in zip(roles.triggers.values(), np.nan_to_num(triggers).round(), strict=True):
        masked = codes.astype(int) & STATUS_BITS if name.lower() == "status" else codes
        events += read_trigger(name, masked, rate_hz, notes)
    named_extras = dict(zip(roles.extras.values(), extras, strict=True))
    channels = tuple(roles.eeg.values())
    return Recording(eeg, channels, rate_hz, tuple(events), named_extras, notes=tuple(notes))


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

"""Save a recording as BDF+, which this program and the field's others can read."""

from __future__ import annotations

import math
import os
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.readers.edf import PADDING_LABEL
from neuromouse.eeg.readers.roles import CURSOR, Role, role_of
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError

if TYPE_CHECKING:
    from edfio import BdfSignal

_LABEL_LENGTH = 16
_LARGEST_VALUE = 9_999_999  # With its sign, it fills the header's eight characters.
_LONGEST_RECORD_S = 100


def write_recording(recording: Recording, path: str | Path) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    from edfio import Bdf, EdfAnnotation

    n_samples = recording.samples_uv.shape[1]
    if n_samples == 0:
        raise NeuroMouseError(f"There is no EEG to save in {path}: record some first.")
    # A record holds a whole number of samples, and the last is filled up and marked as such.
    rate_hz = Fraction(recording.rate_hz).limit_denominator(_LONGEST_RECORD_S)
    padding = -n_samples % rate_hz.numerator
    annotations = [EdfAnnotation(*trial) for trial in recording.trials]
    if padding:
        span_s = (float(n_samples / rate_hz), float(padding / rate_hz))
        annotations.append(EdfAnnotation(*span_s, PADDING_LABEL))

    named = [*zip(_eeg_labels(recording), recording.samples_uv, strict=True)]
    signals = [
        _signal(label, np.pad(values, (0, padding), "edge"), float(rate_hz))
        for label, values in (*named, *recording.extras.items())
    ]
    bdf = Bdf(signals, data_record_duration=rate_hz.denominator, annotations=annotations)
    try:
        handle, partial = tempfile.mkstemp(".partial", dir=Path(path).parent)
        try:
            with os.fdopen(handle, "wb") as file:
                bdf.write(file)
            Path(partial).replace(path)
        finally:
            Path(partial).unlink(missing_ok=True)
    except OSError as error:
        raise NeuroMouseError(
            f"The recording could not be saved as {path} ({error.strerror or error}): check that"
            " the folder exists and the disk has room."
        ) from error


def _eeg_labels(recording: Recording) -> list[str]:
    """A name that is no standard place is marked as EEG, or it would not be read back as such."""
    certain = (Role.ELECTRODE, Role.DECLARED)
    return [name if role_of(name) in certain else f"EEG {name}" for name in recording.channels]


def _signal(label: str, values: Floats, rate_hz: float) -> BdfSignal:
    from edfio import BdfSignal

    if not np.isfinite(values).all():
        raise NeuroMouseError(
            f"{label} has missing (NaN) samples, which BDF cannot hold: check that electrode and"
            " record again."
        )
    values = np.clip(values.astype(float), 1 - _LARGEST_VALUE, _LARGEST_VALUE - 1)
    return BdfSignal(
        values,
        rate_hz,
        label=label.encode("ascii", "replace").decode()[:_LABEL_LENGTH],
        physical_dimension="px" if label in CURSOR else "uV",
        physical_range=(math.floor(values.min()) - 1, math.ceil(values.max()) + 1),
    )

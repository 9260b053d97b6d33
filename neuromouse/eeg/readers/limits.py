"""How large a recording may be, and the errors that all formats share."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.errors import NeuroMouseError

MOST_BYTES = 16 * 10**9
MOST_CHANNELS = 512
MOST_VALUES = 1_500_000_000
"""Channels times samples: six and a half hours of 64 channels at 1 kHz."""
MOST_EVENTS = 1_000_000
LOWEST_RATE_HZ = 1.0
SLOWEST_EEG_HZ = 20.0
"""A slower signal can be inspected, but is no use as EEG."""
HIGHEST_RATE_HZ = 32_768.0

BLOCK_VALUES = 1 << 21
"""Readers convert this many values at a time, so that only the result is ever held whole."""
_DOUBLE_PRECISION_VALUES = 1 << 24

LAST_SAMPLE_CUT_OFF = (
    "It is cut off, and was read up to its last whole sample: if the recording should be longer,"
    " copy it again."
)
"""For the formats that state no length, where a recorder that crashed leaves just this."""


class UnreadableError(NeuroMouseError):
    """Its text continues a sentence that begins with the file's name."""


def cut_off(found: str) -> UnreadableError:
    return UnreadableError(f"is cut off ({found}): copy or export the whole recording again.")


def damaged(found: str) -> UnreadableError:
    return UnreadableError(f"is damaged ({found}): copy or export the recording again.")


@contextmanager
def foreign_reader(kind: str) -> Iterator[None]:
    """Other projects' readers warn freely, and raise anything at all, at a whole file too."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (NeuroMouseError, MemoryError, PermissionError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise UnreadableError(
            f"could not be read as {kind} ({cause.rstrip('.')}): copy it again, or save it as EDF."
        ) from error


def check_size(path: Path) -> None:
    check_bytes(path.stat().st_size)


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise UnreadableError(
            f"holds {size / 1e9:,.1f} GB, and the limit is {MOST_BYTES / 1e9:.0f} GB:"
            " export a shorter part of it."
        )


def check_rate(rate_hz: float, lowest_hz: float = LOWEST_RATE_HZ) -> None:
    if not lowest_hz <= rate_hz <= HIGHEST_RATE_HZ:
        raise UnreadableError(
            f"has {rate_hz:g} samples a second, and the limits are {lowest_hz:g} to"
            f" {HIGHEST_RATE_HZ:,.0f}: export the raw EEG at a rate such as 250 Hz."
        )


def check_shape(n_channels: int, n_samples: int = 0) -> None:
    if n_channels > MOST_CHANNELS:
        raise UnreadableError(
            f"has {n_channels:,} channels, and the limit is {MOST_CHANNELS}: export fewer of them."
        )
    if n_channels * n_samples > MOST_VALUES:
        raise UnreadableError(
            f"has {n_samples:,} samples of {n_channels} channels, and the limit is"
            f" {MOST_VALUES:,} values in all: export a shorter part of it."
        )


def check_events(count: int) -> None:
    if count > MOST_EVENTS:
        raise UnreadableError(
            f"has more than {MOST_EVENTS:,} events, which is the limit: export it without the"
            " trigger channel, or export a shorter part."
        )


def sample_type(n_values: int) -> type[np.floating]:
    """Single precision halves a long recording's memory, and still resolves 0.02 µV at a rail."""
    return np.float64 if n_values <= _DOUBLE_PRECISION_VALUES else np.float32


def allocate(n_channels: int, n_samples: int) -> Floats:
    check_shape(n_channels, n_samples)
    return np.empty((n_channels, n_samples), sample_type(n_channels * n_samples))

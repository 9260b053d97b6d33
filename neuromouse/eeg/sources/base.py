"""The interface that every source of live samples has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

from neuromouse.arrays import Floats


class Chunk(NamedTuple):
    samples_uv: Floats
    """(channels, n), unfiltered. n is 0 when nothing has arrived."""
    lost_samples: int = 0
    """How many samples the headset is known to have dropped in or before this chunk."""
    age_s: float = 0.0
    """How long ago its last sample was stamped, where the source has stamps that can be trusted."""


class Source(ABC):
    """`channels` and `rate_hz` are known once `open` has returned. It can be opened again."""

    channels: tuple[str, ...] = ()
    rate_hz: float = 0.0
    is_live: bool = True
    """False for a file or the simulated person, which never change a profile's weights."""
    finished: bool = False
    """True once a file has played to its end."""

    @abstractmethod
    def open(self) -> None:
        """Connect, or raise NeuroMouseError. May block for seconds: keep it off the GUI thread."""

    @abstractmethod
    def read(self) -> Chunk:
        """Whatever arrived since the last call, without waiting."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the device. Never raises, and is safe to repeat."""

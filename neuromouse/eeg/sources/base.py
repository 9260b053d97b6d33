"""The interface that every source of live samples has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

from neuromouse.arrays import Floats
from neuromouse.errors import NeuroMouseError

IDENTITY = "identity"
"""The option that holds a source to one device."""
SILENT = "No signal from the headset. Check that it is on, charged and plugged in."


class OtherHeadsetError(NeuroMouseError):
    """What is there may be on someone else's head, so only a caregiver may choose it."""

    def __init__(self, title: str) -> None:
        super().__init__(
            f"{title} was found, but not the same one as before. Switch the usual one on, or "
            "choose Set up in the tray menu to change to this one."
        )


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
    identity: str = ""
    """Of the device that it first opened, where that can be told. It then opens no other."""
    inputs: tuple[str, ...] = ()
    """Where there is an AUX socket: the electrode on every input, `-` for none."""
    aux_inputs: tuple[int, ...] = ()
    """Which of `inputs` are AUX."""
    when_silent: str = SILENT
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

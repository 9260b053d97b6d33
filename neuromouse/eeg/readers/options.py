"""What the user can tell the reader about a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    rate_hz: float | None = None
    """For a text file that does not state its rate."""
    board: str | None = None
    """The BrainFlow board that wrote a text file without column names."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """From the file's own event names to labels such as `ssvep/13`."""
    electrodes: tuple[str, ...] = ()
    """A name for each EEG channel in order, `-` to leave one out. Further names bring in AUX."""
    trial_s: float | None = None
    """How long each trial lasts, where events mark only its start."""
    scale: float = 1.0
    """Multiplies the EEG, for a file whose unit is wrong or absent."""
    pauses_as_rest: bool = False
    """For a recording that cued no rest."""
    progress: Callable[[float], None] | None = field(default=None, compare=False)
    """Told the share done, up to 1, while a long text file is read."""

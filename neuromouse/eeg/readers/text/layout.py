"""Which columns of a table hold what, and what its maker's format says of the rate."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from neuromouse.eeg.readers.roles import Roles
from neuromouse.eeg.sources.boards import Board

MIND_MONITOR_REMEDY = (
    "in Mind Monitor's settings set Recording Interval to Constant, and record again"
)
ASK_FOR_RATE = "give it with --rate, or name the headset with --board"


@dataclass(frozen=True)
class Layout:
    roles: Roles
    units: dict[int, str] = field(default_factory=dict)
    """Where a column is not simply in microvolts."""
    time_column: int | None = None
    time_unit_s: float | None = None
    rate_hz: float | None = None
    """Where the headset has only one."""
    clock_gives_rate: bool = True
    """False where samples are stamped as they arrive, in bursts."""
    ask: str = ASK_FOR_RATE
    """What to tell the user if the rate cannot be found."""
    is_mind_monitor: bool = False
    zero_rows_are_faults: bool = False
    packages_of: Board | None = None
    """The board whose package numbers the table holds."""
    notes: tuple[str, ...] = ()


def is_openbci(remarks: str) -> bool:
    return bool(re.search(r"%\s*o(pen)?bci", remarks, re.IGNORECASE))

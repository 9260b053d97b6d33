"""A stream's own time: its samples counted, lost ones too, and tied to the computer's clock."""

from __future__ import annotations

from collections import deque

_WINDOW_S = 4.0
_SETTLING_S = 1.0
_FASTEST_SLEW = 0.05
_LONGEST_SLIP_S = 0.05  # about what a time-locked decoder can find in the EEG itself


class StreamTime:
    """It starts at 0 with the first sample. Only `now_s` may be called from another thread.

    A sample can be held up on its way but never hurried, so the earliest arrivals tell the time.
    """

    def __init__(self, is_live: bool) -> None:
        """A source that is not live waits for its reader, so it loses nothing unseen."""
        self._is_live = is_live
        self._next_s = self._placed_at_s = 0.0
        self._zero_at_s: float | None = None
        """What the clock read when the stream's time was 0."""
        self._arrivals: deque[tuple[float, float]] = deque()
        """When each recent chunk came, and the `_zero_at_s` that would make it punctual."""

    def now_s(self, clock_s: float) -> float:
        """The time of a sample that arrived now, if it were not held up."""
        return 0.0 if self._zero_at_s is None else clock_s - self._zero_at_s

    def interrupt(self) -> None:
        """Nobody counts the samples across an outage: the clock must measure it."""
        self._arrivals.clear()

    def place(self, length_s: float, lost_s: float, clock_s: float) -> float:
        """The time of the first sample of a chunk that has just arrived, after `lost_s` of loss."""
        self._next_s += lost_s + length_s
        arrivals = self._arrivals
        arrivals.append((clock_s, clock_s - self._next_s))
        while arrivals[0][0] < clock_s - _WINDOW_S:
            arrivals.popleft()
        earliest_s = min(zero_s for _, zero_s in arrivals)
        late_s = 0.0 if self._zero_at_s is None else earliest_s - self._zero_at_s
        if self._is_live and late_s > _LONGEST_SLIP_S:  # samples were lost that nobody counted
            self._next_s += late_s
            self._arrivals = deque((at_s, zero_s - late_s) for at_s, zero_s in arrivals)
        elif self._zero_at_s is None or abs(late_s) > _LONGEST_SLIP_S:
            self._zero_at_s = earliest_s
        else:  # the two clocks drift apart, and the beacons must follow without a jolt
            slew = min(max(late_s / _SETTLING_S, -_FASTEST_SLEW), _FASTEST_SLEW)
            self._zero_at_s += slew * min(clock_s - self._placed_at_s, _SETTLING_S)
        self._placed_at_s = clock_s
        return self._next_s - length_s

"""Keeps a headset connected. Boards raise nothing when they go, so silence is the sign."""

from __future__ import annotations

import logging
import sys
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.sources.base import Chunk, OtherHeadsetError, Source
from neuromouse.eeg.sources.timing import BeaconTime, SampleClock
from neuromouse.errors import NeuroMouseError

log = logging.getLogger(__name__)

BRIDGED_LOSS_S = 0.2
SILENCE_S = 1.0
RECONNECT_AFTER_S = 5.0
_RETRY_S = (1.0, 2.0, 5.0)
_CLOSING_S = 3.0


class TimedChunk(NamedTuple):
    samples_uv: Floats
    start_s: float
    """When its first sample was taken, in the beacons' time."""
    follows_loss: bool
    """More was lost before it than can be bridged."""


class Clock:
    """Time and threads for live use, so that tests and benchmarks can replace them."""

    def now_s(self) -> float:
        return time.perf_counter()  # On Windows, `monotonic` ticks about once a frame.

    def uptime_s(self) -> float:
        """Unlike `now_s`, this runs on while the computer is suspended. Nobody sets it."""
        if sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)
        if sys.platform == "darwin":
            return time.clock_gettime(time.CLOCK_MONOTONIC)
        return time.monotonic()

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)

    def run_aside(self, work: Callable[[], None]) -> None:
        """Do slow work without holding up the loop."""
        threading.Thread(target=work, name="connecting", daemon=True).start()


class FastClock(Clock):
    """Moves only when the loop waits, so a busy computer changes nothing that happens."""

    def __init__(self, speed: float = float("inf")) -> None:
        self._speed = speed
        self._now_s = 0.0
        self._suspended_s = 0.0

    def now_s(self) -> float:
        return self._now_s

    def uptime_s(self) -> float:
        return self._now_s + self._suspended_s

    def wait(self, seconds: float) -> None:
        self._now_s += seconds
        time.sleep(seconds / self._speed)

    def run_aside(self, work: Callable[[], None]) -> None:
        work()

    def suspend(self, seconds: float) -> None:
        self._suspended_s += seconds


class HeadsetLink:
    """Call `poll` from one thread. `prepare` runs after each opening, and may be slow or refuse."""

    def __init__(
        self,
        source: Source,
        clock: Clock | None = None,
        prepare: Callable[[], None] = lambda: None,
    ) -> None:
        self.source = source
        self.is_open = False
        self.is_flowing = False
        self.is_lost = False
        """Unlike `not is_flowing`, this is false while the first samples are still on their way."""
        self.error: NeuroMouseError | None = None
        """Why the latest attempt to connect failed."""
        self._clock = clock or Clock()
        self._prepare = prepare
        self._idle = threading.Event()
        self._idle.set()
        self._is_wanted = False
        self._failures = 0
        self._retry_at_s = 0.0
        self._heard_at_s = 0.0
        self.sample_clock = SampleClock()
        self.restart_time()

    @property
    def advice(self) -> str:
        """What to do about a lost signal."""
        is_other = isinstance(self.error, OtherHeadsetError)
        return str(self.error) if is_other else self.source.when_silent

    @property
    def is_connecting(self) -> bool:
        return not self._idle.is_set()

    def restart_time(self) -> None:
        """The beacons' time is 0 now."""
        self.beacon_time = BeaconTime(self._clock.now_s())
        self._played_to_s: float | None = None

    def start(self) -> None:
        self._is_wanted = True
        self._reconnect()

    def poll(self) -> TimedChunk | None:
        """New samples, if there are any, timed and with short gaps filled. Never waits."""
        now_s = self._clock.now_s()
        if not self._is_wanted or not self._idle.is_set():
            return None
        if not self.is_open:
            if now_s >= self._retry_at_s:
                self._reconnect()
            return None
        chunk = self._read()
        if chunk is not None and chunk.samples_uv.shape[1]:
            if not self.is_flowing:
                self.sample_clock.interrupt()
            self._heard_at_s, self.is_flowing, self.is_lost = now_s, True, False
            return self._timed(self._bridged(chunk))
        silence_s = now_s - self._heard_at_s
        if silence_s > SILENCE_S:
            self.is_flowing, self.is_lost = False, True
        if silence_s > RECONNECT_AFTER_S and not self.source.finished:
            self._reconnect()
        return None

    def _bridged(self, chunk: Chunk) -> Chunk:
        """Radio drops packets all day. Filling a short gap keeps the beacons' phase across it."""
        if not 0 < chunk.lost_samples <= BRIDGED_LOSS_S * self.source.rate_hz:
            return chunk
        samples_uv = np.pad(chunk.samples_uv, ((0, 0), (chunk.lost_samples, 0)), "edge")
        return Chunk(samples_uv, 0, chunk.age_s)

    def _timed(self, chunk: Chunk) -> TimedChunk:
        count, rate_hz, now_s = chunk.samples_uv.shape[1], self.source.rate_hz, self._clock.now_s()
        passed_s, pace = (chunk.lost_samples + count) / rate_hz, self.beacon_time.pace
        if self.source.is_live:
            last_s = pace.at(self.sample_clock.place(passed_s, now_s - chunk.age_s))
        else:  # It waits for its reader, so its count is its only clock.
            last_s = pace.at(now_s) if self._played_to_s is None else self._played_to_s + passed_s
            self._played_to_s = last_s
        return TimedChunk(
            chunk.samples_uv, last_s - (count - 1) / rate_hz, bool(chunk.lost_samples)
        )

    def close(self) -> None:
        """An attempt to connect that is still under way closes the source itself when it ends."""
        self._is_wanted = False
        if self._idle.wait(_CLOSING_S):
            self.source.close()
        self.is_open = self.is_flowing = False

    def _read(self) -> Chunk | None:
        try:
            return self.source.read()
        except (NeuroMouseError, OSError) as error:
            self._fail(error)
            return None

    def _reconnect(self) -> None:
        self.is_open = self.is_flowing = False
        self._idle.clear()
        self._clock.run_aside(self._connect)

    def _connect(self) -> None:
        try:
            self.source.close()
            self.source.open()
            self._prepare()
        except Exception as error:  # noqa: BLE001 - a driver can raise anything, and must be retried
            self.source.close()
            self._fail(error)
        else:
            self._failures, self.error = 0, None
            self._heard_at_s = self._clock.now_s()
            self.is_open = self._is_wanted
            if not self._is_wanted:
                self.source.close()
        finally:
            self._idle.set()

    def _fail(self, error: Exception) -> None:
        is_expected = isinstance(error, NeuroMouseError)
        if not self._failures:
            text = error if is_expected else type(error).__name__
            log.warning("The headset failed: %s", text, exc_info=None if is_expected else error)
        self.is_open, self.is_flowing, self.is_lost = False, False, True
        self._retry_at_s = self._clock.now_s() + _RETRY_S[min(self._failures, len(_RETRY_S) - 1)]
        self._failures += 1
        self.error = (
            error.with_traceback(None)
            if isinstance(error, NeuroMouseError)
            else NeuroMouseError(
                f"The headset could not be used ({error}): switch it off and on again."
            )
        )

"""Keeps a headset connected. Boards raise nothing when they go, so silence is the sign."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable

import numpy as np

from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.eeg.sources.timing import StreamTime
from neuromouse.errors import NeuroMouseError

log = logging.getLogger(__name__)

BRIDGED_LOSS_S = 0.2
SILENCE_S = 1.0
RECONNECT_AFTER_S = 5.0
_RETRY_S = (1.0, 2.0, 5.0)
_CLOSING_S = 3.0


class Clock:
    """Time and threads for live use, so that tests and benchmarks can replace them."""

    def now_s(self) -> float:
        return time.monotonic()

    def calendar_s(self) -> float:
        """Unlike `now_s`, this runs on while the computer is suspended."""
        return time.time()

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

    def calendar_s(self) -> float:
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
        self.restart_time()

    def time_s(self) -> float:
        """The stream's time now. It runs steadily between chunks, and any thread may ask."""
        return self._time.now_s(self._clock.now_s())

    def restart_time(self) -> None:
        """The next sample's time will be 0."""
        self._time = StreamTime(self.source.is_live)

    def start(self) -> None:
        self._is_wanted = True
        self._reconnect()

    def poll(self) -> Chunk | None:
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
                self._time.interrupt()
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
        return Chunk(np.pad(chunk.samples_uv, ((0, 0), (chunk.lost_samples, 0)), "edge"))

    def _timed(self, chunk: Chunk) -> Chunk:
        rate_hz = self.source.rate_hz
        length_s, lost_s = chunk.samples_uv.shape[1] / rate_hz, chunk.lost_samples / rate_hz
        return chunk._replace(start_s=self._time.place(length_s, lost_s, self._clock.now_s()))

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
        self.error = NeuroMouseError(
            str(error)
            if is_expected
            else f"The headset could not be used ({error}): switch it off and on again."
        )

"""A recording played in real time, as if it were a headset."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from neuromouse.eeg.readers import ReadOptions, read_recording
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.sources.base import Chunk, Source


class FileSource(Source):
    """Each opening plays from the start. Once open, `recording.notes` are for the user to see."""

    is_live = False

    def __init__(
        self, path: Path, options: ReadOptions, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._path, self._options, self._clock = path, options, clock
        self.recording: Recording | None = None
        self._is_open = False
        self._started_s: float | None = None
        self._played = 0

    def open(self) -> None:
        self.recording = self.recording or read_recording(self._path, self._options)
        self.channels, self.rate_hz = self.recording.channels, self.recording.rate_hz
        self._is_open, self._started_s, self._played, self.finished = True, None, 0, False

    def read(self) -> Chunk:
        if self.recording is None or not self._is_open:
            return Chunk(np.zeros((len(self.channels), 0)))
        # Time starts with the first read, so that loading a decoder meanwhile skips nothing.
        if self._started_s is None:
            self._started_s = self._clock()
        due = int((self._clock() - self._started_s) * self.rate_hz)
        samples_uv = self.recording.samples_uv[:, self._played : due].astype(float)
        self._played += samples_uv.shape[1]
        self.finished = self._played == self.recording.samples_uv.shape[1]
        return Chunk(samples_uv)

    def close(self) -> None:
        self._is_open = False

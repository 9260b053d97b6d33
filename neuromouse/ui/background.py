"""Slow work off the GUI thread, with its results handed back on it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from neuromouse.training.wizard.job import Job

_Result = TypeVar("_Result")
_POLL_MS = 10


class Background(QObject):
    """Does one task at a time, in order. Its thread never calls back, so the owner may close."""

    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: deque[tuple[Callable[[], Any], Callable[[Any], object]]] = deque()
        self._job: Job[Any] | None = None
        self._done: Callable[[Any], object] | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def run(self, work: Callable[[], _Result], done: Callable[[_Result], object]) -> None:
        self._waiting.append((work, done))
        self._start_next()

    def forget(self) -> None:
        """Drop what waits, and the result of what is under way."""
        self._waiting.clear()
        self._done = None

    def _start_next(self) -> None:
        if self._job is None and self._waiting:
            work, self._done = self._waiting.popleft()
            self._job = Job(work)
            self._timer.start()

    def _collect(self) -> None:
        job, done = self._job, self._done
        if job is None or not job.is_done:
            return
        self._job = self._done = None
        self._timer.stop()
        if done and job.problem:
            self.failed.emit(job.problem)
        elif done:
            done(job.result)
        self._start_next()

"""Slow work on a thread of its own, for a window to poll."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from calibration.errors import CalibrationError
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.training.wizard.wording import without_flags
from profiles.errors import StoreError

EXPECTED_ERRORS = (NeuroMouseError, CalibrationError, StoreError)

_Result = TypeVar("_Result")
log = logging.getLogger(__name__)


class Job(Generic[_Result]):
    """Once `is_done`, it has a `result` or a `problem`. To cancel it, forget it."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self.result: _Result | None = None
        self.problem = ""
        self.is_done = False
        self._thread = threading.Thread(target=self._do, args=(work,), name="wizard", daemon=True)
        self._thread.start()

    def wait(self) -> None:
        """For a window that is closing. The limit keeps it from being taken for a hang."""
        self._thread.join(5.0)

    def _do(self, work: Callable[[], _Result]) -> None:
        try:
            self.result = work()
        except Exception as error:  # noqa: BLE001 - the window must say something, whatever failed
            self.problem = explain(error)
        self.is_done = True


def explain(error: Exception) -> str:
    """A sentence for the caregiver. A surprise goes to the log as well."""
    if isinstance(error, EXPECTED_ERRORS):
        return without_flags(str(error))
    log.error("A step of Set up failed", exc_info=error)
    return tr(
        "Something unexpected went wrong ({error}). Nothing stored was changed. Try this step "
        "again; if it fails again, report it with the log."
    ).format(error=type(error).__name__)

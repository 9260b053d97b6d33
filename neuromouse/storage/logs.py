"""The log. It rotates, and holds no EEG and nothing that was typed."""

from __future__ import annotations

import logging
import os
import sqlite3
import traceback
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from neuromouse.storage.home import data_folder

MOST_BYTES = 500_000
OLD_FILES = 3

# The text of any other error may quote a value: a sample, or a key.
_QUOTABLE = (OSError, sqlite3.Error, ImportError, NameError, AttributeError, TypeError)


def log_path(name: str = "neuromouse") -> Path:
    return data_folder() / "logs" / f"{name}.log"


def start_logging(name: str = "neuromouse") -> logging.Handler:
    """Each process takes its own `name`, since two cannot rotate one file."""
    handler = _PrivateFile(
        log_path(name), maxBytes=MOST_BYTES, backupCount=OLD_FILES, encoding="utf-8", delay=True
    )
    handler.setFormatter(_Discreet("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    for package in ("neuromouse", "profiles", "calibration"):
        logging.getLogger(package).addHandler(handler)
        logging.getLogger(package).setLevel(logging.INFO)
    return handler


class _PrivateFile(RotatingFileHandler):
    def _open(self) -> TextIOWrapper:
        path = Path(self.baseFilename)
        path.parent.mkdir(mode=0o700, exist_ok=True)
        descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        return os.fdopen(descriptor, "a", encoding="utf-8", errors="backslashreplace")

    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """A full disk costs the log a line, and must cost nothing else."""


class _Discreet(logging.Formatter):
    def formatException(self, ei: Any) -> str:  # noqa: N802
        _, error, trace = ei
        text = f": {error}" if isinstance(error, _QUOTABLE) else ""
        return "".join(traceback.format_tb(trace)) + type(error).__name__ + text

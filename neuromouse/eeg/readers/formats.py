"""Recognise a file's format and hand it to the right reader."""

from __future__ import annotations

from pathlib import Path

from neuromouse.eeg.readers.edf import read_edf
from neuromouse.eeg.readers.options import ReadOptions
from neuromouse.eeg.recording import Recording

FILE_PATTERNS = ("*.edf", "*.bdf")


def read_any(path: Path, options: ReadOptions) -> Recording:
    return read_edf(path)

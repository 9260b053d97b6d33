"""What a check found, in a form that is safe to paste into a bug report."""

from __future__ import annotations

import getpass
import os
import platform
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

Status = Literal["ok", "warning", "failed"]


class Finding(NamedTuple):
    name: str
    status: Status
    text: str
    """What was found and, unless all is well, what to do."""

    def as_line(self) -> str:
        return f"{self.status.upper():8}{self.name}: {self.text}"


def summary(findings: Iterable[Finding]) -> str:
    statuses = [finding.status for finding in findings]
    if failed := statuses.count("failed"):
        return f"{failed} of {len(statuses)} checks failed. Each says what to do."
    if "warning" in statuses:
        return "It can work here. Read the warnings before leaving the user alone."
    return "All is well."


def without_identity(text: str) -> str:
    """Errors name paths, and paths name people."""
    chosen_home = os.environ.get("NEUROMOUSE_HOME")
    folders = {
        str(Path(chosen_home).expanduser().absolute()) if chosen_home else "": "<data folder>",
        sys.prefix: "<program folder>",
        str(Path.home()): "~",
    }
    for folder in sorted(folders, key=len, reverse=True):
        if len(folder) > 1:
            text = text.replace(folder, folders[folder])
    with suppress(OSError, KeyError):
        text = re.sub(rf"(?<=[\\/]){re.escape(getpass.getuser())}\b", "<user>", text)
    if host := platform.node():
        text = re.sub(rf"\b{re.escape(host)}(?=[:/.]\w)", "<computer>", text)
    return text

"""The freedesktop.org entry that both the Linux menu and start at login use."""

from __future__ import annotations

import re
from collections.abc import Sequence

FILE_NAME = "neuromouse.desktop"


def entry_text(command: Sequence[str], icon: str = "neuromouse") -> str:
    fields = {
        "Type": "Application",
        "Name": "NeuroMouse",
        "Comment": "A desktop mouse driven by EEG",
        "Exec": " ".join(_quoted(word) for word in command),
        "Icon": icon,
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
    }
    lines = (f"{name}={_escaped(value)}" for name, value in fields.items())
    return "\n".join(["[Desktop Entry]", *lines, ""])


def _quoted(word: str) -> str:
    if re.fullmatch(r"[\w./-]+", word):
        return word
    return '"' + re.sub(r'(["`$\\])', r"\\\1", word).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")

"""How to start this same program again."""

import sys
from pathlib import Path

BUNDLE_WINDOWED_NAME = "NeuroMouse-tray.exe"


def program_command(*, console: bool = True) -> list[str]:
    """The words that run `neuromouse`. Without `console`, Windows opens no terminal window."""
    executable = Path(sys.executable)
    is_bundle = getattr(sys, "frozen", False)
    windowed = executable.with_name(BUNDLE_WINDOWED_NAME if is_bundle else "pythonw.exe")
    if not console and windowed.exists():
        executable = windowed
    return [str(executable)] if is_bundle else [str(executable), "-m", "neuromouse"]

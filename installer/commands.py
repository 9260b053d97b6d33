"""How the set-up scripts speak and run programs. Standard output is left to NeuroMouse."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

INTERRUPTED = 130


class SetupError(Exception):
    """Its text says what failed and what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(command: Sequence[str | Path], env: Mapping[str, str] | None = None) -> bool:
    words = [str(word) for word in command]
    try:
        # Descriptor 2, not sys.stderr, which need not be a real file.
        return subprocess.call(words, stdin=subprocess.DEVNULL, stdout=2, env=env) == 0
    except OSError:
        return False


def run_script(main: Callable[[], int]) -> NoReturn:
    """Exit with the status of `main`, or with one sentence if set-up fails."""
    try:
        if sys.version_info < (3, 11):  # noqa: UP036
            raise SetupError(
                f"NeuroMouse needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
                "Install a newer Python, and run this script with it."
            )
        sys.exit(main())
    except SetupError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(
            f"Error: set-up could not use {error.filename or 'a file'} ({error.strerror}). "
            "Check that the disk has room and that you may write there."
        )
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)

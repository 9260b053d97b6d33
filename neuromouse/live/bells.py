"""How the alarm is heard, and written down. The worker and the supervisor ring the same bells."""

from __future__ import annotations

import json
import os
import stat
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TextIO

from neuromouse.desktop import sounds
from neuromouse.events import Alarm
from neuromouse.language.translation import tr
from neuromouse.live.sentry import Sentry
from neuromouse.storage.home import protections


def make_sentry(events_path: Path | None) -> Sentry:
    sentry = Sentry(protections())
    sentry.bells.append(lambda _: sounds.play("alarm", partial(setattr, sentry, "is_mute", True)))
    if events_path is not None:
        sentry.bells.append(partial(_write_down, events_path))
    return sentry


def sound_problem(has_failed: bool = False) -> str:
    """Why nobody would hear the alarm, as far as the program can tell. Empty if they would."""
    if sys.platform == "linux" and not sounds.players():
        return tr(
            "The alarm has no sound: this computer has no program to play it. Install "
            "pulseaudio-utils or alsa-utils."
        )
    if has_failed:
        return tr("The alarm could not be played. Check the computer's sound settings.")
    return ""


def open_events(path: Path, append: bool) -> TextIO:
    """Private even if it was there already. Lines go to its end, since the alarm writes too."""
    flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | (0 if append else os.O_TRUNC)
    file = os.fdopen(os.open(path, flags, 0o600), "a", encoding="utf-8", buffering=1)
    if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
        with suppress(OSError):  # some file systems have no permissions
            path.chmod(0o600)
    return file


def _write_down(path: Path, alarm: Alarm) -> None:
    with suppress(OSError), open_events(path, append=True) as file:
        file.write(json.dumps(alarm.as_dict()) + "\n")

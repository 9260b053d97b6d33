"""Short tones for an answer or an action, and the caregiver's alarm. They are made, not shipped."""

from __future__ import annotations

import io
import logging
import math
import shutil
import subprocess
import sys
import tempfile
import threading
import wave
from array import array
from collections.abc import Callable
from functools import cache

log = logging.getLogger(__name__)

RATE_HZ = 22_050
_FADE_S = 0.008
_LONGEST_S = 10
_LINUX_PLAYERS = (("paplay",), ("pw-play",), ("aplay", "-q"))

# Loudness from 0 to 1, then each note's pitch in hertz and length in seconds.
TUNES: dict[str, tuple[float, tuple[tuple[float, float], ...]]] = {
    "tick": (0.15, ((2000, 0.02),)),
    "click": (0.3, ((1200, 0.04),)),
    "double": (0.3, ((1200, 0.04), (0, 0.05), (1200, 0.04))),
    "other_click": (0.3, ((800, 0.06),)),
    "press": (0.3, ((900, 0.05), (600, 0.07))),
    "release": (0.3, ((600, 0.05), (900, 0.07))),
    "scroll": (0.2, ((500, 0.03),)),
    "key": (0.25, ((1500, 0.03),)),
    "chosen": (0.25, ((1000, 0.05), (1330, 0.06))),
    "awake": (0.3, ((523, 0.1), (659, 0.1), (784, 0.16))),
    "asleep": (0.3, ((784, 0.1), (659, 0.1), (523, 0.16))),
    "fault": (0.3, ((330, 0.15), (262, 0.25))),
    "alarm": (0.95, ((988, 0.25), (1319, 0.25)) * 4),
    "ask": (0.3, ((660, 0.06), (880, 0.06), (660, 0.06))),
    "yes": (0.35, ((880, 0.1), (1175, 0.16))),
    "no": (0.35, ((392, 0.1), (294, 0.16))),
    "soft_yes": (0.08, ((880, 0.1), (1175, 0.16))),
    "soft_no": (0.08, ((392, 0.1), (294, 0.16))),
    "cue_rest": (0.3, ((262, 0.35),)),
    "cue_end": (0.2, ((330, 0.06),)),
    # They differ in rhythm as well as in pitch.
    "cue_1": (0.35, ((523, 0.25),)),
    "cue_2": (0.35, ((1047, 0.09), (0, 0.05), (1047, 0.09))),
    "cue_3": (0.35, ((523, 0.08), (784, 0.08), (1047, 0.08))),
    "cue_4": (0.35, ((523, 0.08), (392, 0.08), (262, 0.08))),
    "cue_5": (0.35, ((1568, 0.04), (0, 0.03)) * 4),
    "cue_6": (0.35, ((698, 0.06), (0, 0.04), (698, 0.22))),
}
CUES = tuple(f"cue_{number}" for number in range(1, 7))


def play(name: str, fallback: Callable[[], None] = lambda: None) -> threading.Thread:
    """Returns at once. `fallback` is called, from another thread, if nothing could play it."""

    def work() -> None:
        if not _play(wav_of(name)):
            fallback()

    thread = threading.Thread(target=work, name="sound", daemon=True)
    thread.start()
    return thread


@cache
def wav_of(name: str) -> bytes:
    loudness, notes = TUNES[name]
    samples = array("h")
    for pitch_hz, length_s in notes:
        for step in range(round(length_s * RATE_HZ)):
            t_s = step / RATE_HZ
            fade = min(1.0, t_s / _FADE_S, (length_s - t_s) / _FADE_S)
            samples.append(round(32767 * loudness * fade * math.sin(2 * math.pi * pitch_hz * t_s)))
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setnchannels(1)
        file.setsampwidth(samples.itemsize)
        file.setframerate(RATE_HZ)
        file.writeframes(samples.tobytes())
    return content.getvalue()


def players() -> list[tuple[str, ...]]:
    """The programs on this Linux computer that can play a sound from standard input."""
    return [player for player in _LINUX_PLAYERS if shutil.which(player[0])]


def _play(wav: bytes) -> bool:
    try:
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(wav, winsound.SND_MEMORY | winsound.SND_NODEFAULT)
            return True
        if sys.platform == "darwin":
            with tempfile.NamedTemporaryFile(suffix=".wav") as file:
                file.write(wav)
                file.flush()
                return _run(("afplay", file.name), b"")
        # Through a pipe, so that the alarm sounds on a full disk too.
        return any(_run((*player, "/dev/stdin"), wav) for player in players())
    except (OSError, RuntimeError, subprocess.TimeoutExpired) as error:
        log.warning("A sound could not be played: %s", error)
        return False


def _run(command: tuple[str, ...], wav: bytes) -> bool:
    done = subprocess.run(command, input=wav, capture_output=True, timeout=_LONGEST_S, check=False)
    return done.returncode == 0

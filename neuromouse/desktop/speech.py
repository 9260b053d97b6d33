"""Speaks with the system's own voice. Text goes in on standard input, and never as a command."""

from __future__ import annotations

import logging
import re
import shutil
import subprocess
import sys
import threading
import unicodedata
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from neuromouse.desktop import sounds

log = logging.getLogger(__name__)

_LONGEST_S = 180.0
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
# `Speak` takes a string as plain text. Only `SpeakSsml` would read markup.
_POWERSHELL = (
    "$ErrorActionPreference = 'Stop'; Add-Type -AssemblyName System.Speech; "
    "$v = New-Object System.Speech.Synthesis.SpeechSynthesizer; "
    "$v.GetInstalledVoices() | Where-Object {{ $_.VoiceInfo.Culture.Name -like '{language}-*' }} | "
    "Select-Object -First 1 | ForEach-Object {{ $v.SelectVoice($_.VoiceInfo.Name) }}; "
    "$v.Speak((New-Object IO.StreamReader([Console]::OpenStandardInput())).ReadToEnd())"
)


class _Utterance(NamedTuple):
    text: str
    language: str
    on_failure: Callable[[], object]


def has_voice() -> bool:
    return _program() is not None and (sys.platform != "linux" or bool(sounds.players()))


def as_plain_text(text: str) -> str:
    """espeak-ng and Apple's voices obey `[[...]]`, and espeak-ng control characters too."""
    return "".join(" " if c in "[]" or unicodedata.category(c)[0] == "C" else c for c in text)


class Speaker:
    """Says one thing after another, on a thread of its own. No method blocks."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: deque[_Utterance] = deque()
        self._process: subprocess.Popen[bytes] | None = None
        self._is_cut_off = False
        self.is_speaking = False

    def say(
        self,
        text: str,
        language: str,
        interrupt: bool = False,
        on_failure: Callable[[], object] = lambda: None,
    ) -> None:
        """`on_failure` is called, from another thread, if nothing could be heard."""
        if interrupt:
            self.hush()
        with self._lock:
            self._waiting.append(_Utterance(as_plain_text(text), language, on_failure))
            if not self.is_speaking:
                self.is_speaking = True
                threading.Thread(target=self._work, name="speech", daemon=True).start()

    def hush(self) -> None:
        with self._lock:
            self._waiting.clear()
            self._is_cut_off = True
            if self._process is not None:
                self._process.kill()

    def _work(self) -> None:
        while utterance := self._next():
            if not self._speak(utterance) and not self._is_cut_off:
                utterance.on_failure()

    def _next(self) -> _Utterance | None:
        with self._lock:
            self.is_speaking, self._is_cut_off = bool(self._waiting), False
            return self._waiting.popleft() if self._waiting else None

    def _speak(self, utterance: _Utterance) -> bool:
        if (program := _program()) is None:
            return False
        output = self._run(_command(program, utterance.language), utterance.text.encode())
        if output is None or sys.platform != "linux":
            return output is not None
        # espeak-ng would not tell us if it could not play the sound itself.
        players = ((*player, "/dev/stdin") for player in sounds.players())
        return any(self._run(player, output) is not None for player in players)

    def _run(self, command: Sequence[str], given: bytes) -> bytes | None:
        """Its output, or None if it failed. Its complaints may quote the text, so they are lost."""
        pipe, lost = subprocess.PIPE, subprocess.DEVNULL
        try:
            with self._lock:
                if self._is_cut_off:
                    return None
                process = self._process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=lost, creationflags=_NO_WINDOW
                )
            with process:
                try:
                    output = process.communicate(given, _LONGEST_S)[0]
                finally:
                    process.kill()
        except (OSError, subprocess.TimeoutExpired) as error:
            log.warning("Speech failed: %s", type(error).__name__)
            return None
        return output if process.returncode == 0 else None


def _program() -> str | None:
    names = {"win32": ["powershell"], "darwin": ["say"]}.get(sys.platform, ["espeak-ng", "espeak"])
    return next(filter(None, map(shutil.which, names)), None)


def _command(program: str, language: str) -> list[str]:
    language = language if re.fullmatch("[a-z]{2,3}", language) else "en"
    commands = {
        "win32": lambda: ["-NoProfile", "-Command", _POWERSHELL.format(language=language)],
        "darwin": lambda: [*_apple_voice(program, language), "-f", "-"],
    }
    espeak = ["--stdin", "--stdout", "-b", "1", "-s", "150", "-v", language]
    return [program, *commands.get(sys.platform, lambda: espeak)()]


@cache
def _apple_voice(program: str, language: str) -> tuple[str, ...]:
    """For English the one that was chosen in the system's settings: the list starts with jokes."""
    try:
        listed = subprocess.run([program, "-v", "?"], capture_output=True, timeout=10, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return ()
    found = re.search(rf"^(.+?) +{language}_\w+ +#", listed.stdout.decode(errors="replace"), re.M)
    return ("-v", found[1]) if found and language != "en" else ()

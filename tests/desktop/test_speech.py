"""With the real espeak-ng. Only the loudspeaker is replaced, by a file."""

import os
import sys

import numpy as np
import pytest

from neuromouse.desktop.speech import Speaker, has_voice
from neuromouse.live.doctor import check_voice
from tests.processes import require_programs, wait_until

RATE_HZ, HEADER_BYTES = 22_050, 44


@pytest.fixture
def hear(tmp_path, monkeypatch):
    require_programs("espeak-ng")
    sound, player = tmp_path / "sound.wav", tmp_path / "paplay"
    player.write_text(f"#!/bin/sh\ncat > {sound}\n")
    player.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def samples_of(text, language="en"):
        speaker, failures = Speaker(), []
        speaker.say(text, language, on_failure=lambda: failures.append(text))
        wait_until(lambda: not speaker.is_speaking, "the end of the speech")
        assert not failures
        return np.frombuffer(sound.read_bytes()[HEADER_BYTES:], "<i2") / 2**15

    return samples_of


def test_real_speech_comes_out_in_the_language_that_was_asked_for(hear):
    assert has_voice()
    short, long = hear("Pain."), hear("I am in pain, and I would like to be turned.")
    assert len(long) > 2 * len(short) > 0.5 * RATE_HZ
    assert long.std() > 0.02
    power = np.abs(np.fft.rfft(long)) ** 2
    hz = np.fft.rfftfreq(len(long), 1 / RATE_HZ)
    assert power[(hz > 70) & (hz < 4000)].sum() > 0.9 * power.sum()
    assert len(hear("Pain.", "fr")) != len(short)


@pytest.mark.parametrize(
    ("text", "as_words"),
    [("[[h@loU]]", "h@loU"), ("\x0180Shello", "80Shello"), ("--version", " --version")],
)
def test_text_is_never_a_command(hear, text, as_words):
    assert len(hear(text)) == pytest.approx(len(hear(as_words)), rel=0.02)


def test_with_no_voice_the_caller_is_told_and_the_doctor_says_what_to_install(
    monkeypatch, tmp_path
):
    monkeypatch.setenv("PATH", str(tmp_path))
    failures = []
    Speaker().say("Hello", "en", on_failure=lambda: failures.append(1))
    wait_until(lambda: failures)
    (finding,) = check_voice()
    remedy = "Install espeak-ng" if sys.platform == "linux" else "speech settings"
    assert finding.status == "warning" and remedy in finding.text

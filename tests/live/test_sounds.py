import io
import wave

import numpy as np
import pytest

from neuromouse.desktop import sounds
from neuromouse.events import Answered
from tests.live.rig import TARGET, Rig


def test_each_action_has_its_sound():
    rig = Rig(awake=False)
    rig.pursue(TARGET, "double", TARGET, "sleep")
    assert [name for name in rig.played if name not in ("chosen", "tick")] == [
        "awake", "click", "double", "asleep",
    ]  # fmt: skip
    assert rig.played.count("tick") == len(rig.of(Answered))
    assert set(rig.played) <= set(sounds.TUNES)


def test_a_sound_reaches_the_systems_player_as_a_wave_file(tmp_path, monkeypatch):
    player = tmp_path / "aplay"
    player.write_text(f'#!/bin/sh\n/bin/cat "$2" > {tmp_path}/heard.wav\n')
    player.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    if not sounds.players():
        pytest.skip("plays through Linux's programs")
    sounds.play("click", fallback=lambda: pytest.fail("it was not played")).join()
    with wave.open(io.BytesIO((tmp_path / "heard.wav").read_bytes())) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        hertz = np.fft.rfftfreq(len(samples), 1 / file.getframerate())
    assert hertz[np.abs(np.fft.rfft(samples)).argmax()] == pytest.approx(1200, abs=30)


@pytest.mark.skipif("sys.platform != 'linux'", reason="other systems always have a player")
def test_with_no_player_the_fallback_sounds(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    beeps = []
    sounds.play("alarm", fallback=lambda: beeps.append(1)).join()
    assert beeps == [1]

import io
import wave

import numpy as np
import pytest

from neuromouse.desktop import sounds
from neuromouse.events import Answered
from neuromouse.live.loop import LONG_PAUSE_S
from tests.live.rig import TARGET, Rig


def test_each_action_has_its_sound():
    rig = Rig(awake=False)
    rig.pursue(TARGET, "double", TARGET, "sleep")
    assert [name for name in rig.played if name not in ("chosen", "tick")] == [
        "awake", "click", "double", "asleep",
    ]  # fmt: skip
    assert rig.played.count("tick") == len(rig.of(Answered))
    assert set(rig.played) <= set(sounds.TUNES)


def test_a_call_rings_on_with_sounds_off_until_a_hand_comes():
    rig = Rig(settings={"sounds": False})
    rig.pursue("call")
    rig.run_for(20)
    assert rig.played == ["alarm"] * 3
    assert "Calling for help" in rig.notices["alarm"]
    rig.pointer.move_to(5, 5)
    rig.run_for(20)
    assert len(rig.played) == 3
    assert "alarm" not in rig.notices


def test_a_long_silence_rings_until_the_signal_is_back():
    rig = Rig(awake=False)
    rig.run_for(1)
    rig.headset.unplug()
    assert rig.run_until(lambda: "alarm" in rig.played) == pytest.approx(LONG_PAUSE_S, abs=2)
    rig.run_for(20)
    assert rig.played == ["fault", "alarm", "alarm", "alarm"]
    rig.headset.plug_in()
    rig.run_for(20)
    assert rig.played.count("alarm") == 3


@pytest.mark.parametrize("is_switched_off", [True, False])
def test_taking_the_headset_off_in_a_pause_rings_nothing(is_switched_off):
    rig = Rig()
    rig.run_for(1)
    rig.loop.hold("caregiver")
    for name in rig.headset.channels:
        rig.headset.person.spoil(name, "railed")
    if is_switched_off:
        rig.headset.unplug()
    rig.run_for(LONG_PAUSE_S + 10)
    assert "alarm" not in rig.played


def test_a_headset_that_is_missing_after_a_crash_rings():
    rig = Rig(is_restart=True)
    rig.headset.is_on = False
    assert rig.run_until(lambda: "alarm" in rig.played) <= LONG_PAUSE_S + 1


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

import numpy as np
import pytest

from neuromouse.eeg.gestures import GestureDetector, gesture_channels
from neuromouse.eeg.guard import Guard, measure_baseline
from neuromouse.eeg.readers import read_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.simulation.head import MIXED_CAP, OCCIPITAL_CAP
from tests.people import beacon_recording, person


def clicks(detector, samples, size=32):
    return sum(detector.push(samples[:, at : at + size]) for at in range(0, samples.shape[1], size))


@pytest.fixture(scope="module")
def baseline():
    return measure_baseline([beacon_recording(channels=MIXED_CAP)], MIXED_CAP)


def repeated(act, times=20, rate_hz=256):
    wearer = person(MIXED_CAP, rate_hz=rate_hz)
    parts = [wearer.generate(3 * rate_hz)]
    for _ in range(times):
        act(wearer)
        parts.append(wearer.generate(8 * rate_hz + 7))
    return np.hstack(parts)


@pytest.mark.parametrize(("rate_hz", "size", "polarity"), [(256, 32, 1), (125, 6, -1)])
def test_three_blinks_click_once_unless_another_came_just_before(baseline, rate_hz, size, polarity):
    samples = polarity * repeated(lambda wearer: wearer.blink(deliberate=True), rate_hz=rate_hz)
    assert 13 <= clicks(GestureDetector("blink", MIXED_CAP, rate_hz, baseline), samples, size) <= 20


@pytest.mark.parametrize("count", [1, 2, 4, 7])
def test_fewer_or_more_blinks_do_not_click(baseline, count):
    samples = np.random.default_rng(0).normal(0, 5, (len(MIXED_CAP), 256 * 10))
    for start in 512 + 100 * np.arange(count):
        samples[:2, start : start + 80] += 200 * np.hanning(80)
    assert clicks(GestureDetector("blink", MIXED_CAP, 256, baseline), samples) == 0


@pytest.mark.parametrize("kind", ["blink", "jaw"])
def test_ordinary_life_does_not_click(baseline, kind):
    wearer = person(MIXED_CAP)
    detector = GestureDetector(kind, MIXED_CAP, 256, baseline)
    assert clicks(detector, wearer.generate(256 * 300)) == 0
    for fault in ("loose", "nan", "railed"):
        wearer.spoil("Oz", fault)
        assert clicks(detector, wearer.generate(300)) == 0
        wearer.mend("Oz")
        assert clicks(detector, wearer.generate(900)) == 0


@pytest.mark.parametrize(("seconds", "expected"), [(0.1, 0), (0.8, 5), (1.5, 5), (4.0, 0)])
def test_a_clench_clicks_but_a_twitch_or_a_spasm_does_not(baseline, seconds, expected):
    samples = repeated(lambda wearer: wearer.clench(seconds), times=5)
    assert clicks(GestureDetector("jaw", MIXED_CAP, 256, baseline), samples) == expected


@pytest.mark.parametrize(("kind", "gain"), [("jaw", 0.2), ("jaw", 6), ("blink", 6)])
def test_gestures_click_alike_on_a_louder_or_quieter_day(baseline, kind, gain):
    samples = repeated(lambda w: w.clench() if kind == "jaw" else w.blink(deliberate=True), times=5)
    usual, today = (
        clicks(GestureDetector(kind, MIXED_CAP, 256, baseline), by * samples) for by in (1, gain)
    )
    assert today == usual > 0


@pytest.mark.parametrize(("seconds", "always_excused"), [(1.0, True), (6.0, False)])
def test_the_guards_alarm_is_excused_for_a_clench_but_not_a_spasm(
    baseline, seconds, always_excused
):
    guard, jaw = Guard(MIXED_CAP, 256, baseline), GestureDetector("jaw", MIXED_CAP, 256, baseline)
    samples, excused = repeated(lambda wearer: wearer.clench(seconds), times=2), []
    for at in range(0, samples.shape[1], 32):
        jaw.push(samples[:, at : at + 32])
        if guard.push(samples[:, at : at + 32]).muscle:
            excused.append(jaw.active)
    assert excused
    assert all(excused) == always_excused


def test_blinks_need_a_forehead_electrode():
    assert gesture_channels("blink", ["Oz", "F7", "fp1"]) == ("fp1",)
    with pytest.raises(NeuroMouseError, match="forehead"):
        GestureDetector("blink", OCCIPITAL_CAP, 256, {})


@pytest.mark.parametrize("kind", ["blink", "jaw"])
def test_real_people_who_make_no_gesture_never_click(real_data, kind):
    for path in sorted((real_data / "imagery").glob("*_r2.edf")):
        first, second = read_recording(path.with_stem(path.stem[:-1] + "1")), read_recording(path)
        baseline = measure_baseline([first], first.channels)
        detector = GestureDetector(kind, first.channels, first.rate_hz, baseline)
        assert clicks(detector, second.samples_uv, 20) == 0, path.name


def test_a_real_blink_played_three_times_clicks(real_data):
    recording = read_recording(real_data / "imagery" / "s07_r1.edf")
    forehead = recording.samples_uv[:2]
    top = forehead.sum(axis=0).argmax()
    blink = forehead[:, top - 24 : top + 40]
    blink = blink - np.linspace(blink[:, 0], blink[:, -1], 64, axis=1)
    still = np.zeros((2, 480))
    baseline = measure_baseline([recording], ("Fp1", "Fp2"))
    detector = GestureDetector("blink", ("Fp1", "Fp2"), 160, baseline)
    assert clicks(detector, np.hstack([still, blink, blink, blink, still]), 20) == 1

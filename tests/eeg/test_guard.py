import numpy as np
import pytest

from neuromouse.eeg.electrodes import SENSORIMOTOR, pick
from neuromouse.eeg.guard import Guard, measure_baseline
from neuromouse.eeg.readers import read_recording
from neuromouse.eeg.recording import Recording
from neuromouse.simulation.head import MIXED_CAP
from neuromouse.simulation.replay import ReplayedPerson
from tests.faults import movement, with_faults
from tests.people import beacon_recording, person


def watch(guard, samples, size=32):
    return [guard.push(samples[:, at : at + size]) for at in range(0, samples.shape[1], size)]


def complaints(health):
    bad = {name: quality for name, quality in health.electrodes.items() if quality != "good"}
    return bad | ({"muscle": True} if health.muscle else {})


def alarmed_share(healths):
    return np.mean([bool(complaints(health)) for health in healths])


@pytest.fixture(scope="module")
def baseline():
    return measure_baseline([beacon_recording(channels=MIXED_CAP)], MIXED_CAP)


@pytest.mark.parametrize(("rate_hz", "size"), [(125, 6), (256, 32), (1000, 100)])
@pytest.mark.parametrize(
    ("fault", "quality"),
    [("loose", "noisy"), ("flat", "flat"), ("railed", "railed"), ("nan", "flat")],
)
def test_a_bad_electrode_is_named_and_then_forgiven(baseline, fault, quality, rate_hz, size):
    wearer, guard = person(MIXED_CAP, rate_hz=rate_hz), Guard(MIXED_CAP, rate_hz, baseline)
    assert alarmed_share(watch(guard, wearer.generate(3 * rate_hz), size)) == 0
    wearer.spoil("O1", fault)
    onset = watch(guard, wearer.generate(rate_hz * 3 // 2), size)
    assert any(health.suspect or complaints(health) for health in onset[: rate_hz // 3 // size])
    lasting = [onset[-1], *watch(guard, wearer.generate(5 * rate_hz), size)]
    assert all(complaints(health) == {"O1": quality} for health in lasting)
    wearer.mend("O1")
    assert complaints(watch(guard, wearer.generate(2 * rate_hz), size)[-1]) == {}


@pytest.mark.parametrize("level", [0.5, 3.0])
def test_muscle_is_reported_as_muscle_and_not_as_bad_contact(baseline, level):
    wearer, guard = person(MIXED_CAP), Guard(MIXED_CAP, 256, baseline)
    wearer.tense(level)
    watch(guard, wearer.generate(384))
    assert all(complaints(h) == {"muscle": True} for h in watch(guard, wearer.generate(2560)))
    wearer.tense(0)
    assert complaints(watch(guard, wearer.generate(640))[-1]) == {}


@pytest.mark.parametrize("relaxed_s", [0, 5])
@pytest.mark.parametrize(("level", "gain"), [(0.7, 0.3), (0.7, 3), (3.0, 1)])
def test_lasting_muscle_is_reported_as_muscle_at_any_gain(baseline, level, gain, relaxed_s):
    wearer, guard = person(MIXED_CAP), Guard(MIXED_CAP, 256, baseline)

    def watched(seconds):
        return watch(guard, gain * wearer.generate(round(256 * seconds)))

    if relaxed_s:
        assert alarmed_share(watched(relaxed_s)) == 0
    wearer.tense(level)
    watched(1.5)
    assert all(complaints(health) == {"muscle": True} for health in watched(40))
    wearer.tense(0)
    assert alarmed_share(watched(8)[20:]) == 0


@pytest.mark.parametrize("gains", [(0.3, 0.3), (3, 3), (10, 10), (1, 3), (3, 0.3)])
def test_a_change_of_gain_raises_no_alarm_and_hides_no_fault(baseline, gains):
    wearer, guard = person(MIXED_CAP), Guard(MIXED_CAP, 256, baseline)
    for gain in gains:
        assert alarmed_share(watch(guard, gain * wearer.generate(256 * 20))) == 0
    wearer.spoil("O1", "loose")
    assert complaints(watch(guard, gain * wearer.generate(512))[-1]) == {"O1": "noisy"}


@pytest.mark.parametrize("sound_s", [0, 5])
def test_a_loose_electrode_is_not_taken_for_gain_though_it_is_the_only_one(baseline, sound_s):
    wearer, guard = person(("Oz",)), Guard(("Oz",), 256, baseline)
    if sound_s:
        watch(guard, wearer.generate(256 * sound_s))
    wearer.spoil("Oz", "loose")
    assert alarmed_share(watch(guard, wearer.generate(256 * 60))[12:]) > 0.98


def test_the_same_tension_is_ordinary_for_someone_who_calibrated_with_it():
    stiff, later = person(MIXED_CAP, day=0), person(MIXED_CAP)
    stiff.tense(0.5)
    later.tense(0.5)
    own = measure_baseline([Recording(stiff.generate(256 * 60), MIXED_CAP, 256)], MIXED_CAP)
    assert alarmed_share(watch(Guard(MIXED_CAP, 256, own), later.generate(256 * 30))) == 0


@pytest.mark.parametrize("calibrated", [True, False])
def test_blinks_glances_and_commands_raise_no_alarm(baseline, calibrated):
    wearer, guard = person(MIXED_CAP), Guard(MIXED_CAP, 256, baseline if calibrated else {})
    healths = []
    for turn, label in enumerate(["ssvep/14", "ssvep/21", "imagery/feet", "move/up"] * 8):
        wearer.intend(label)
        wearer.blink(deliberate=turn % 5 == 0)
        wearer.look_at((-1) ** turn, (-1) ** (turn // 2))
        healths += watch(guard, wearer.generate(384))
    assert alarmed_share(healths) == 0


def test_a_pop_a_stray_nan_and_loud_mains_raise_no_alarm(baseline):
    samples = person(MIXED_CAP).generate(256 * 10)
    samples[5, 700:] += 900
    samples[6, 1500], samples[7, 1600] = np.nan, np.inf
    samples += 300 * np.sin(2 * np.pi * 50.05 * np.arange(samples.shape[1]) / 256)
    healths = watch(Guard(MIXED_CAP, 256, baseline), samples)
    assert alarmed_share(healths) == 0
    assert any(health.suspect for health in healths)


@pytest.mark.parametrize(("seconds", "alarms"), [(1.5, False), (8, True)])
def test_a_movement_of_the_head_is_only_doubted_unless_it_lasts(baseline, seconds, alarms):
    samples = person(MIXED_CAP).generate(256 * 12)
    moving = movement(len(MIXED_CAP), round(256 * seconds), 256, np.random.default_rng(0))
    samples[:, 768 : 768 + moving.shape[1]] += 2 * moving
    healths = watch(Guard(MIXED_CAP, 256, baseline), samples)
    assert any(health.suspect for health in healths)
    assert not any(health.muscle for health in healths)
    assert (alarmed_share(healths) > 0) == alarms


def test_faults_during_the_calibration_do_not_blunt_the_guard(baseline):
    samples = with_faults(beacon_recording(channels=MIXED_CAP).samples_uv)
    spoilt = measure_baseline([Recording(samples, MIXED_CAP, 256)], MIXED_CAP)
    assert (spoilt["high"] < 4 * baseline["high"]).all()


def test_a_signal_that_clips_half_the_time_is_railed(baseline):
    samples = person(MIXED_CAP).generate(256 * 4)
    samples[4] = np.clip(samples[4] + 3000 * np.sin(np.arange(1024) / 10), -1000, 1000)
    assert watch(Guard(MIXED_CAP, 256, baseline), samples)[-1].electrodes["FC3"] == "railed"


def test_a_gap_does_not_clear_a_fault_or_cause_one(baseline):
    wearer, guard = person(MIXED_CAP), Guard(MIXED_CAP, 256, baseline)
    wearer.spoil("Oz", "flat")
    watch(guard, wearer.generate(512))
    guard.restart()
    other_day = person(MIXED_CAP, day=7)
    other_day.spoil("Oz", "flat")
    after = watch(guard, other_day.generate(512))
    assert all(complaints(health) == {"Oz": "flat"} and not health.suspect for health in after)


def test_a_baseline_survives_gaps_and_too_little_signal():
    samples = person().generate(2560)
    samples[0, 100:200] = np.nan
    channels = person().channels
    assert np.isfinite(
        measure_baseline([Recording(samples, channels, 256)], channels)["high"]
    ).all()
    assert measure_baseline([Recording(samples[:, :10], channels, 256)], channels) == {}


@pytest.mark.parametrize("kind", ["ssvep", "imagery"])
def test_real_eeg_of_another_run_seldom_raises_an_alarm(real_data, kind):
    as_recorded, spliced = [], []
    for path in sorted((real_data / kind).glob("*_r1.edf")):
        first, second = read_recording(path), read_recording(path.with_stem(path.stem[:-1] + "2"))
        rows = pick(SENSORIMOTOR, first.channels) or list(range(len(first.channels)))
        channels, rate_hz = [first.channels[row] for row in rows], first.rate_hz
        baseline, size = measure_baseline([second], channels), round(rate_hz / 8)
        rest = ReplayedPerson(first).generate(round(60 * rate_hz))
        for shares, samples in ((as_recorded, first.samples_uv), (spliced, rest)):
            guard = Guard(channels, rate_hz, baseline)
            shares.append(alarmed_share(watch(guard, samples[rows], size)))
    assert np.mean(as_recorded) < 0.01
    assert np.mean(spliced) < 0.01


def test_muscle_added_to_real_eeg_is_caught(real_data):
    first, second = (read_recording(real_data / "ssvep" / f"s07_r{run}.edf") for run in (1, 2))
    guard = Guard(first.channels, 256, measure_baseline([first], first.channels))
    tense = second.samples_uv + np.random.default_rng(0).normal(0, 40, second.samples_uv.shape)
    assert all(complaints(health) == {"muscle": True} for health in watch(guard, tense)[12:])


@pytest.mark.parametrize(("run", "gain"), [("t1_r3", 1), ("f1_r2", 0.3), ("f1_r2", 3)])
def test_a_louder_or_quieter_day_seldom_raises_an_alarm(real_data, run, gain):
    first, later = (
        read_recording(real_data / "days" / f"{n}.edf") for n in (f"{run[:2]}_cal", run)
    )
    guard = Guard(first.channels, first.rate_hz, measure_baseline([first], first.channels))
    assert alarmed_share(watch(guard, gain * later.samples_uv, round(first.rate_hz / 8))) < 0.05

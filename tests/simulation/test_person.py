import numpy as np
import pytest
from scipy.signal import periodogram, welch

from neuromouse.errors import NeuroMouseError
from neuromouse.simulation.head import FULL_CAP, MIXED_CAP
from neuromouse.simulation.person import SimulatedPerson, cued_trials, record_trials
from tests.people import watching_recording


def hold(person, label, seconds, effort=1.0):
    person.intend(label, effort)
    person.generate(round(2 * person.rate_hz))
    return person.generate(round(seconds * person.rate_hz))


def power(samples, low_hz, high_hz, rate_hz=256):
    hertz, density = welch(samples, rate_hz, nperseg=round(2 * rate_hz))
    return density[..., (hertz >= low_hz) & (hertz <= high_hz)].mean(axis=-1)


def mu_power(label, effort=1.0, **traits):
    """At C3, Cz and C4. Equal seeds give equal noise, so the label makes the only difference."""
    return power(hold(SimulatedPerson(("C3", "Cz", "C4"), **traits), label, 30, effort), 9, 13)


def test_a_seed_and_a_day_fix_the_samples():
    first = SimulatedPerson(seed=3).generate(500)
    assert np.array_equal(first, SimulatedPerson(seed=3).generate(500))
    assert not np.allclose(first, SimulatedPerson(seed=4).generate(500))
    assert not np.allclose(first, SimulatedPerson(seed=3, day=1).generate(500))


def test_chunk_size_never_changes_the_samples():
    def live_through(sizes):
        person, parts = SimulatedPerson(MIXED_CAP), []
        person.spoil("Oz", "loose")
        person.drift(over_s=5)
        for label in ("ssvep/12", "imagery/left", "move/up"):
            person.intend(label)
            person.blink(deliberate=True)
            parts += [person.generate(size) for size in sizes]
        return np.hstack(parts)

    assert np.allclose(live_through([1500]), live_through([1, 0, 31, 468, *[10] * 100]))


def test_a_head_is_the_same_under_any_cap_and_at_any_rate():
    few = SimulatedPerson(("C3", "Oz"), 160, seed=5)
    many = SimulatedPerson(FULL_CAP, 1000, seed=5, day=2)
    rows = [FULL_CAP.index("C3"), FULL_CAP.index("Oz")]
    assert np.allclose(few.head.motor, many.head.motor[rows])
    assert np.allclose(few.head.background, many.head.background[rows])
    slow, fast = hold(few, "rest", 60), hold(many, "rest", 60)[rows]
    assert power(slow, 14, 18, 160) == pytest.approx(power(fast, 14, 18, 1000), rel=0.25)


def test_rest_has_a_falling_spectrum_with_alpha_and_mains():
    person = SimulatedPerson(("O1",), mains_hz=60)
    rest, alpha_hz = hold(person, "rest", 60)[0], person.head.alpha_hz
    assert power(rest, 1, 3) > 3 * power(rest, 5, 7) > 9 * power(rest, 30, 40)
    assert power(rest, alpha_hz - 0.5, alpha_hz + 0.5) > 2 * power(rest, 6, 7)
    assert power(rest, 60, 60) > 10 * power(rest, 50, 50)


@pytest.mark.parametrize("frequency_hz", [6.4, 13.0, 17.25])
def test_a_beacon_shows_at_its_frequency_and_twice_that(frequency_hz):
    looking = hold(SimulatedPerson(("Oz",)), f"ssvep/{frequency_hz}", 60)[0]
    hertz, density = periodogram(looking, 256)
    for harmonic_hz in (frequency_hz, 2 * frequency_hz):
        nearby = density[np.abs(hertz - harmonic_hz) < 1]
        assert density[np.abs(hertz - harmonic_hz).argmin()] > 8 * np.median(nearby)


def test_people_differ_in_their_best_frequency():
    sweep_hz = np.arange(6, 30, 0.5)
    best = {max(sweep_hz, key=SimulatedPerson(seed=seed).head.beacon_gain) for seed in range(8)}
    assert len(best) >= 4


def test_a_response_takes_time_to_build_up():
    looking, resting = SimulatedPerson(("Oz",)), SimulatedPerson(("Oz",))
    looking.intend("ssvep/12")
    response = (looking.generate(512) - resting.generate(512))[0]
    assert response[:32].std() < 0.35 * response[384:].std()


def test_imagery_weakens_the_rhythm_over_its_own_area():
    rest = mu_power("rest")
    weakest = {
        word: (mu_power(f"imagery/{word}") / rest).argmin() for word in ("right", "feet", "left")
    }
    assert weakest == {"right": 0, "feet": 1, "left": 2}
    assert (mu_power("imagery/hands") / rest)[[0, 2]].max() < 0.8


def test_effort_is_graded_both_ways():
    at_c3 = [mu_power("imagery/right", effort)[0] for effort in (-1, 0, 0.5, 1)]
    assert at_c3 == sorted(at_c3, reverse=True)
    assert at_c3[0] > 2 * at_c3[-1]


@pytest.mark.parametrize("label", ["ssvep/12", "imagery/grasp", "imagery/sums", "move/left"])
def test_intentions_reach_the_scalp_with_skill_and_never_without(label):
    def differs_from_rest(skill):
        trying, resting = (SimulatedPerson(MIXED_CAP, skill=skill) for _ in range(2))
        return not np.allclose(hold(trying, label, 2), hold(resting, "rest", 2))

    assert differs_from_rest(0.5)
    assert not differs_from_rest(0)


def test_slow_potentials_follow_a_watched_cursor():
    def coupling(skill):
        recording = watching_recording(("CP3", "Pz"), skill, seconds=90)
        velocity = np.gradient(recording.extras["cursor_x"])
        return np.corrcoef(velocity, recording.samples_uv[0] - recording.samples_uv[1])[0, 1]

    assert coupling(1.2) > coupling(0) + 0.25


def test_a_cheat_gives_the_answer_away_with_eyes_or_muscle():
    def left_and_right(cheat, channels):
        sides = ("imagery/left", "imagery/right")
        return [hold(SimulatedPerson(channels, skill=0, cheat=cheat), s, 5) for s in sides]

    left, right = left_and_right("eyes", ("F8",))
    assert (right - left).mean() > 30
    left, right = left_and_right("muscle", ("C5",))
    assert power(left, 62, 90) > 3 * power(right, 62, 90)


def test_drift_moves_the_two_hemispheres_apart():
    def balance(amount):
        person = SimulatedPerson(("C3", "C4"))
        person.drift(amount)
        return np.log(np.divide(*power(hold(person, "rest", 30), 9, 13)))

    assert abs(balance(1) - balance(0)) > 0.7


def test_names_outside_the_standard_still_give_eeg():
    assert 5 < SimulatedPerson(("Ch1", "left ear")).generate(1024).std(axis=1).min() < 100
    with pytest.raises(NeuroMouseError, match="Cz"):
        SimulatedPerson().spoil("Cz", "flat")


def test_cued_trials_are_balanced_and_lie_inside_their_recording():
    trials = cued_trials(("rest", "ssvep/9", "ssvep/12"), repeats=3, duration_s=2, gap_s=0)
    recording = record_trials(SimulatedPerson(), trials)
    assert sorted(t.label for t in recording.trials) == sorted(["rest", "ssvep/9", "ssvep/12"] * 3)
    assert 0 < recording.duration_s - (trials[-1].onset_s + 2) < 2

import numpy as np
import pytest

from calibration import schedules
from calibration.schedules import Cue
from neuromouse.eeg.sources.base import Chunk, Source
from neuromouse.training.wizard.cued_run import CuedRun
from neuromouse.training.wizard.headset import Headset
from tests.xserver import wait_until

RATE_HZ = 100.0
CHANNELS = ("O1", "O2")
CUES = [Cue(label, 3.0, 0.5) for label in ("ssvep/8", "rest", "ssvep/13", "rest")]
LEVELS_UV = {"rest": 0.0, "ssvep/8": 80.0, "ssvep/13": 130.0}


def make_run(cues=CUES, **options):
    return CuedRun(cues, CHANNELS, RATE_HZ, use=CHANNELS, **options)


def feed(run, size=10, until=lambda: False, spoil=lambda samples: None):
    """The signal's level tells what was on the screen while it was made."""
    rng = np.random.default_rng(0)
    for _ in range(10_000):
        if run.finished or until():
            return
        samples = rng.normal(
            LEVELS_UV.get(run.view.cue.label, 0) if run.view.is_on else -50, 8, (2, size)
        )
        spoil(samples)
        run.push(samples)
    raise AssertionError("The run did not end")


def assert_every_cue_is_kept_once_and_labelled_truly(run):
    labels = []
    for recording in run.recordings():
        for onset_s, duration_s, label in recording.trials:
            first, count = round(onset_s * RATE_HZ), round(duration_s * RATE_HZ)
            trial = recording.samples_uv[:, first : first + count]
            assert trial.shape[1] == count
            assert np.abs(trial - LEVELS_UV[label]).max() < 40
            labels.append(label)
    assert labels == [cue.label for cue in CUES]


@pytest.mark.parametrize("size", [1, 7, 33, 450])
def test_labels_follow_the_screen_however_the_samples_arrive(size):
    run = make_run()
    feed(run, size)
    assert_every_cue_is_kept_once_and_labelled_truly(run)


@pytest.mark.parametrize("mishap", ["gap", "pause", "flat"])
def test_a_mishap_costs_only_the_trial_under_way(mishap):
    run = make_run()
    feed(run, until=lambda: run.view.number == 2 and run.view.is_on)
    if mishap == "gap":
        run.gap()
    elif mishap == "pause":
        run.is_paused = True
        run.push(np.zeros((2, 500)))
        run.is_paused = False
    else:
        feed(run, until=lambda: run.view.hold == "contact", spoil=lambda s: s[1].fill(0))
        assert list(run.view.faults) == ["O2"]
    feed(run)
    assert run.repeated == 1
    assert [len(recording.trials) for recording in run.recordings()] == [2, 2]
    assert_every_cue_is_kept_once_and_labelled_truly(run)


def test_the_last_electrode_cannot_be_given_up():
    run = make_run()
    feed(run, until=lambda: run.view.hold == "contact", spoil=lambda samples: samples.fill(0))
    assert not run.can_spare_faults


def test_stray_missing_samples_are_bridged():
    run = make_run()
    feed(run, size=50, spoil=lambda samples: samples[0, 20:21].fill(np.nan))
    assert_every_cue_is_kept_once_and_labelled_truly(run)


@pytest.mark.parametrize(("is_sure", "rounds"), [(True, 3), (False, 8)])
def test_it_stops_early_only_when_sure(is_sure, rounds):
    cues = schedules.beacon_training(["ssvep/8", "ssvep/13"], 0)
    run = make_run(cues, is_enough=lambda recordings: is_sure)
    feed(run)
    assert (run.stopped_early, len(run.recordings()[0].trials)) == (is_sure, 4 * rounds)


@pytest.mark.parametrize(("lost_s", "repeated"), [(0.0, 0), (0.05, 1)])
def test_time_locked_trials_start_on_a_refresh_whatever_the_headsets_clock_does(lost_s, repeated):
    """The headset runs 0.1% slow, and may lose a packet unseen."""
    cues = schedules.locked_training(["cvep/75/0110", "cvep/75/0011"], 0, 1)
    run, rng, start_s = make_run(cues, refresh_hz=75), np.random.default_rng(0), 12.34
    times_s, onsets_s = [], {}
    while not run.finished:
        if run.view.number == 1 and run.view.is_on:
            start_s, lost_s = start_s + lost_s, 0.0
        onsets_s[run.view.number] = run.view.onset_s
        run.set_time(start_s)
        run.push(rng.normal(0, 8, (2, 7)))
        times_s += list(start_s + np.arange(7) * 0.01001)
        start_s += 0.07007
    (recording,) = run.recordings()
    kept_s = np.interp(
        [t.onset_s * RATE_HZ for t in recording.trials], range(len(times_s)), times_s
    )
    shown_s = np.array(list(onsets_s.values()))
    assert kept_s == pytest.approx(shown_s, abs=0.003)
    assert shown_s * 75 == pytest.approx(np.round(shown_s * 75))
    assert run.repeated == repeated


def test_the_recorded_cursor_is_the_one_on_the_screen():
    run, shown = make_run(schedules.watching(1), screen_px=(1000, 500)), []
    feed(run, until=lambda: shown.append(run.view.done_s))
    (recording,) = run.recordings()
    recorded = [recording.extras[name][::10] for name in ("cursor_x", "cursor_y")]
    np.testing.assert_allclose(recorded, run.path.at(np.array(shown)) * [[1000], [500]], atol=0.01)


class Lossy(Source):
    channels, rate_hz, is_live = CHANNELS, RATE_HZ, False

    def __init__(self, lost_samples):
        self.rng, self.reads, self.lost_samples = np.random.default_rng(0), 0, lost_samples
        self.run = make_run()

    def open(self):
        pass

    def close(self):
        pass

    def read(self):
        self.reads += self.run.view.is_on
        is_lossy = self.reads == 5 and self.run.view.is_on
        return Chunk(self.rng.normal(0, 8, (2, 20)), self.lost_samples * is_lossy)


@pytest.mark.parametrize(("lost_samples", "repeated"), [(3, 0), (60, 1)])
def test_a_few_lost_packets_are_bridged_and_many_cost_the_trial(lost_samples, repeated):
    source = Lossy(lost_samples)
    headset = Headset(source)
    headset.run(source.run)
    wait_until(lambda: source.run.finished, "the run")
    headset.close()
    assert source.run.repeated == repeated

"""One rule says which weights are in use: those that do better on today's trials."""

from dataclasses import replace

from neuromouse.methods.registry import kind_named
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.storage.home import open_store
from neuromouse.storage.in_use import keep_the_better
from neuromouse.storage.profile import calibrations_of
from tests import people
from tests.caregiver import store_calibrated

LABELS = ("rest", *people.BEACONS)


def today(labels=LABELS, **traits):
    return record_trials(people.person(**traits), cued_trials(labels, 4))


def offer(outcome, recording, simulated=False):
    with open_store() as store:
        return keep_the_better(store, "Ann", outcome, [recording], simulated=simulated)


def in_use():
    return next(one.id for one in calibrations_of("Ann") if one.active)


def test_weights_that_do_worse_today_are_kept_but_not_used():
    good = store_calibrated(people.beacon_recording(), simulated=False)
    poor = people.outcome_of(people.beacon_recording(skill=0.4))
    assert poor.fit_for_desktop
    decision = offer(poor, today())
    assert not decision.is_in_use and in_use() == good and len(calibrations_of("Ann")) == 2
    assert decision.notes == (
        "The earlier calibration did better on today's signal, so it stays in use.",
    )


def test_on_a_poor_day_the_new_weights_serve_and_the_caregiver_is_told():
    store_calibrated(people.beacon_recording(), simulated=False)
    recording = people.beacon_recording(skill=0.4, seed=5)
    decision = offer(people.outcome_of(recording), recording)
    assert decision.is_in_use and in_use() == decision.calibration_id
    assert "much slower" in decision.notes[0]


def test_weights_for_other_beacons_or_electrodes_cannot_serve_any_more():
    model = people.beacon_model()
    retest = kind_named(model.kind).retest
    assert retest(model, [today(("rest", "ssvep/7", "ssvep/11"))]) is None
    assert retest(model, [today(channels=model.channels[:2])]) is None


def test_a_simulated_head_never_displaces_a_real_one():
    real = store_calibrated(people.beacon_recording(), simulated=False)
    recording = people.beacon_recording()
    assert not offer(people.outcome_of(recording), recording, simulated=True).is_in_use
    assert in_use() == real


def test_time_locked_and_watched_weights_are_retested_too():
    for made in (people.coded_recording, people.watching_recording):
        model = people.outcome_of(made()).model
        blank = replace(model, confusion=0 * model.confusion)
        own, other = (
            kind_named(model.kind).retest(blank, [recording]).confusion.diagonal()[1:].mean()
            for recording in (made(), made(skill=0.0))
        )
        assert own > 0.4 and own > 1.8 * other

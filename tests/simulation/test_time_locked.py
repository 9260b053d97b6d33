"""Simulated and replayed people keep step with the beacons' clock."""

from dataclasses import replace

import numpy as np
import pytest

from neuromouse.bench.measures import new_engine
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.events import Belief, Click, Move, Rect, Release, Scroll
from neuromouse.simulation.closed_loop import ClosedLoop, is_action
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SimulatedUser
from tests import people

HERE, THERE = Rect(400, 300, 60, 60), Rect(1300, 700, 60, 60)
KINDS = pytest.mark.parametrize("recorded", [people.coded_recording, people.phased_recording])


def beliefs(model, person, label, seconds):
    engine = new_engine(model, person, "zoom", awake=False)
    person.intend(label)
    events = engine.step(person.generate(round(seconds * person.rate_hz)))
    return [max(e.p, key=e.p.get) for e in events if isinstance(e, Belief) and e.t > 1]


@KINDS
def test_a_simulated_and_a_replayed_look_are_both_recognised(recorded):
    model = people.outcome_of(recorded()).model
    for person in (people.person(), ReplayedPerson(recorded(), lag_s=0.02)):
        heard = beliefs(model, person, model.commands[5], 12)
        assert heard.count(model.commands[5]) > 0.8 * len(heard)


@KINDS
def test_rest_that_is_made_from_trials_is_taken_for_rest_and_is_as_loud(recorded):
    model, person = people.outcome_of(recorded()).model, ReplayedPerson(recorded())
    heard = beliefs(model, person, "rest", 60)
    assert heard.count("rest") > 0.9 * len(heard)
    real = np.diff(people.person().generate(5000)).std()
    assert np.diff(person.generate(5000)).std() == pytest.approx(real, rel=0.2)


@pytest.mark.parametrize("lag_s", [0.0, 0.03, -0.02])
def test_replay_is_in_step_across_every_joint_and_without_the_onset(lag_s):
    def wave(times_s):
        return np.sin(2 * np.pi * 9.25 * times_s + 1)

    trial = np.where(np.arange(2000) < 300, 50.0, wave(np.arange(2000) / 1000))
    trials = tuple(Trial(2.0 * n, 2.0, "ssvep/9.25/90") for n in range(3))
    person = ReplayedPerson(Recording(np.tile(trial, 3)[None], ("Oz",), 1000, trials), 0, lag_s)
    person.generate(777)
    person.intend("ssvep/9.25/90")
    played = person.generate(9000)[0, 100:]
    assert played == pytest.approx(wave(np.arange(877, 9777) / 1000 - lag_s), abs=0.06)


def test_a_trial_shorter_than_its_code_still_plays():
    recording = people.coded_recording()
    brief = replace(recording, trials=[t._replace(duration_s=1.0) for t in recording.trials])
    person = ReplayedPerson(brief)
    person.intend(people.CODED[0])
    assert person.generate(3000).shape == (8, 3000)


def test_chunk_size_never_changes_a_coded_response():
    whole, pieces = people.person(), people.person()
    for person in (whole, pieces):
        person.intend(people.CODED[0])
    joined = np.hstack([pieces.generate(size) for size in (1, 299, *[25] * 12)])
    assert joined == pytest.approx(whole.generate(600))


def test_a_person_who_goes_on_to_a_new_engine_takes_up_its_clock():
    person = people.person()
    person.generate(100)
    loop = ClosedLoop(new_engine(people.coded_model(), person, "zoom"), SimulatedUser(person))
    assert loop.click_targets([HERE], timeout_s=40).right == 1


def test_scrolls_repeats_hovers_and_cancelling_mean_what_they_say():
    loop = people.closed_loop(people.coded_model())

    def done(*goals):
        events = loop.pursue(*goals, timeout_s=200)
        assert loop.user.goal is None
        return [e for e in events if is_action(e) or isinstance(e, Release | Move)]

    assert [type(e) for e in done("scroll_down", "scroll_down", "again")] == [Scroll] * 3
    _, there, again, _, click = done("scroll_up", THERE, "again", HERE)
    assert THERE.holds(there.x, there.y) and there.dy == again.dy > 0
    assert isinstance(click, Click) and HERE.holds(click.x, click.y)
    (move,) = done("hover", THERE)
    assert THERE.holds(move.x, move.y)
    *_, release = done("drag", HERE, "cancel")
    assert isinstance(release, Release) and HERE.holds(release.x, release.y)
    assert [type(e) for e in done("scroll_down", "point", THERE)] == [Scroll, Move, Click]

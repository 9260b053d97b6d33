"""Practice in closed loop with the simulated person."""

from functools import cache

import numpy as np
import pytest

from calibration.tasks.scene import Control, Demand
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons import preset
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import MOTOR_CAP, OCCIPITAL_CAP
from neuromouse.training.practice import Practice, fresh_starts, ladder
from neuromouse.training.practice.control import TaskController
from neuromouse.training.practice.log import Episode, run_details
from neuromouse.training.practice.simulated import answer, play
from neuromouse.training.practice.stages import STAGES
from tests import people

RATE_HZ = 160.0
FIRST_STAGES = {
    "graded": "vertical",
    "two_dimensions": "horizontal",
    "move_and_select": "horizontal",
    "target_practice": "rising",
}


def person(skill=1.5, channels=MOTOR_CAP, **traits):
    return people.person(channels, skill, rate_hz=RATE_HZ, **traits)


def begin(start, stage, who, **options):
    return Practice(start, stage, channels=who.channels, rate_hz=RATE_HZ, seed=1, **options)


def practise(start, stage, who, **options):
    run = begin(start, stage, who, **options)
    results = list(play(who, run, trained=True))
    outcome = run.outcome()
    assert results == list(outcome.results)
    return outcome


def feed(run, who, seconds):
    for _ in range(round(seconds * 10)):
        answer(who, run, trained=True)
        run.step(who.generate(16))


@cache
def first_run(kind):
    return practise(kind, FIRST_STAGES[kind], person(), trials=16)


@pytest.mark.parametrize("kind", fresh_starts())
def test_starting_weights_give_a_skilled_person_control(kind):
    outcome = first_run(kind)
    assert outcome.summary["hits"] >= 13
    assert not outcome.promoted


@pytest.mark.parametrize("kind", fresh_starts())
def test_a_person_with_no_skill_does_no_better_than_chance(kind):
    outcome = practise(first_run(kind).model, FIRST_STAGES[kind], person(skill=0), trials=20)
    assert outcome.summary["p_value"] > 0.05
    assert not outcome.passed


@pytest.mark.parametrize("kind", ["two_dimensions", "graded"])
def test_adaptation_recovers_from_a_drift_that_defeats_fixed_weights(kind):
    def late_hits(learn):
        who = person(day=2)
        who.drift(2.5)
        outcome = practise(first_run(kind).model, FIRST_STAGES[kind], who, trials=36, learn=learn)
        return sum(result.hit for result in outcome.results[-16:])

    assert late_hits(learn=False) <= 10
    assert late_hits(learn=True) >= 13


def test_the_test_promotes_real_control_with_held_out_confusions():
    start = first_run("target_practice").model
    outcome = practise(start, "test", person(skill=2), trials=24)
    assert outcome.promoted and outcome.verdict in ("good", "weak")
    model = outcome.test.model
    assert np.diag(model.confusion).mean() == pytest.approx(outcome.test.figures["accuracy"])
    assert outcome.test.figures["accuracy"] > 0.5


def test_the_test_refuses_a_person_with_no_skill():
    outcome = practise(first_run("target_practice").model, "test", person(skill=0), trials=24)
    assert (outcome.verdict, outcome.promoted) == ("chance", False)


def test_the_weights_stand_still_during_the_scored_trials_of_the_test():
    who, start = person(), first_run("target_practice").model
    run = begin(start, "test", who)
    trials = play(who, run)
    next(trials)
    topped_up = run.outcome().model.weights
    next(trials), next(trials)
    without_labels = {"offset": 0}  # it follows the signal, as on the desktop
    np.testing.assert_equal(
        run.outcome().model.weights | without_labels, topped_up | without_labels
    )
    assert not np.array_equal(topped_up["kpls.examples"], start.weights["kpls.examples"])
    assert run.outcome().test is None


@pytest.mark.parametrize("stage", ["rising", "test"])
def test_control_by_muscle_passes_nothing(stage):
    who = person(skill=0, cheat="muscle")
    run = begin("target_practice", stage, who, trials=24)
    list(play(who, run))
    outcome = run.outcome()
    assert outcome.summary["p_value"] < 0.01
    assert (outcome.verdict, outcome.passed, outcome.promoted) == ("muscle", False, False)


def test_the_modern_decoder_practises_the_one_axis_that_it_has():
    recording = people.imagery_recording(people.IMAGERY[:3])
    model, who = calibrate([recording], kind="tangent").model, person()
    assert [stage.name for stage in ladder(model) if stage.level] == ["horizontal", "test"]
    run = begin(model, "horizontal", who, trials=8)
    assert sum(result.hit for result in play(who, run)) >= 7
    assert list(run.directions) == ["imagery/left", "imagery/right"]
    assert len(run.outcome().model.weights["classes"]) > len(model.weights["classes"])


def test_a_lone_command_has_a_game_that_luck_does_not_pass():
    model = people.rhythm_model(labels=("imagery/right",), skill=1.5)
    assert [stage.name for stage in ladder(model)] == ["one_command/right", "test"]
    assert practise(model, "one_command/right", person(skill=2), trials=14).passed
    assert not practise(model, "one_command/right", person(skill=0), trials=10).passed


def test_short_trials_do_not_pass_for_muscle():
    """A cursor that leans one way ends the trials on that side sooner."""
    rng, episodes, start = np.random.default_rng(0), [], 0
    for trial in range(48):
        lean = float(rng.choice([-1, 1]))
        stop = start + round((0.6 if lean > 0 else 4.0) * RATE_HZ)
        demand, moved = Demand(goal=(trial % 2 * 2.0 - 1, None)), [Control((lean, 0.0))]
        episodes.append(Episode(demand, None, start, stop, controls=moved))
        start = stop
    recording = Recording(person().generate(start), MOTOR_CAP, RATE_HZ)
    controller = TaskController(first_run("graded").model, MOTOR_CAP, RATE_HZ, STAGES["vertical"])
    controller.ticks = 1
    assert run_details(recording, episodes, controller)["shares"]["horizontal"]["muscle"] < 0.3


@pytest.mark.parametrize("trouble", ["muscle", "electrodes"])
def test_trouble_holds_the_cursor_and_the_learning_until_it_passes(trouble):
    who = person()
    run = begin(first_run("two_dimensions").model, "horizontal", who)
    while run.scene.prompt != "move":
        feed(run, who, 0.1)
    if trouble == "muscle":
        who.tense(1.0)
    else:
        for name in ("C3", "C4", "Cz"):
            who.spoil(name, "nan")
    feed(run, who, 1.5)
    scene, weights = run.scene, run.outcome().model.weights
    feed(run, who, 8)
    assert ("Muscle" if trouble == "muscle" else "C3, C4, Cz") in run.hold
    assert run.scene == scene
    np.testing.assert_equal(run.outcome().model.weights, weights)

    who.tense(0.0)
    for name in who.channels:
        who.mend(name)
    feed(run, who, 15)
    assert not run.hold and run.outcome().results


def test_a_gap_costs_only_the_trial_under_way():
    who = person()
    run = begin(first_run("two_dimensions").model, "horizontal", who, trials=3)
    next(play(who, run, trained=True))
    feed(run, who, 1.5)
    assert run.scene.cursor is not None
    run.gap()
    assert (run.scene.cursor, run.scene.trial) == (None, 2)
    assert len(list(play(who, run, trained=True))) == 2


def test_the_size_of_the_chunks_changes_nothing():
    samples_uv, model = person().generate(round(25 * RATE_HZ)), first_run("graded").model
    whole, pieces = (begin(model, "intercept", person()) for _ in range(2))
    expected = whole.step(samples_uv)
    found = [r for piece in np.array_split(samples_uv, 777, axis=1) for r in pieces.step(piece)]
    assert found == expected != []


def test_a_left_and_right_decoder_is_turned_to_catch_the_target():
    recording = people.imagery_recording(("imagery/left", "imagery/right"), skill=2.0)
    model = calibrate([recording], kind="graded").model
    assert [stage.name for stage in ladder(model) if stage.level] == [
        "horizontal",
        "intercept",
        "test",
    ]
    who = person(skill=2)
    run = begin(model, "intercept", who, trials=12)
    list(play(who, run))
    assert run.directions == {"imagery/left": (0, -1), "imagery/right": (0, 1)}
    assert run.outcome().summary["r2_position"] > 0.3


def test_a_run_gives_the_clinician_the_papers_figures():
    details = first_run("two_dimensions").details
    screening = details["screening"]
    r2 = np.array(screening["r2"]["horizontal"])
    assert r2[screening["channels"].index("C3")].min() < -0.3
    assert r2[screening["channels"].index("C4")].max() > 0.3
    assert details["cross_talk"]["r2"] == [[first_run("two_dimensions").summary["r2_x"]]]
    assert details["shares"]["horizontal"]["eye"] is None


def test_coded_beacons_follow_the_path_by_the_beacons_time_and_have_no_test():
    model, who = people.coded_model(), person(1.2, OCCIPITAL_CAP)
    assert [stage.name for stage in ladder(model)] == ["path"]
    run = begin(model, "path", who, trials=4)
    run.time_s = 100.3
    who.start_cycles(-100.3)
    assert sum(result.hit for result in play(who, run)) >= 3


def test_the_path_is_followed_by_looking_at_beacons():
    model = people.beacon_model(labels=tuple(preset.DIRECTIONS), skill=4.0)
    who = person(4.0, OCCIPITAL_CAP)
    run = begin(model, "path", who, trials=6)
    assert run.directions == preset.DIRECTIONS
    assert sum(result.hit for result in play(who, run)) >= 5


@pytest.mark.parametrize(("cheat", "skill", "verdict"), [(None, 2.0, None), ("eyes", 0.0, "eyes")])
def test_the_eyes_are_checked_again_in_observation_practice(cheat, skill, verdict):
    channels = ("Fp1", "Fp2", "F7", "F8", *MOTOR_CAP, "CP1", "CP2", "Pz")
    model = people.observation_model(channels=channels, skill=2.0)
    outcome = practise(model, "reach", person(skill, channels, cheat=cheat), trials=12)
    assert outcome.verdict == verdict
    assert outcome.passed == (verdict is None)


def test_a_stage_or_a_headset_that_cannot_serve_is_refused_at_once():
    with pytest.raises(NeuroMouseError, match=r"choose from one_command/feet, .*, intercept, test"):
        begin("graded", "select", person())
    with pytest.raises(NeuroMouseError, match="no starting weights"):
        begin("tangent", "test", person())
    with pytest.raises(NeuroMouseError, match="motor cortex"):
        begin("graded", "vertical", person(channels=OCCIPITAL_CAP))

"""What a profile keeps of practice, and which weights it goes on with."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from neuromouse import load_engine
from neuromouse.simulation.head import MOTOR_CAP
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_models
from neuromouse.storage.profile import save_calibration
from neuromouse.training.practice import Practice, plan_practice, save_practice
from neuromouse.training.practice.games import calibrations_to_practise
from neuromouse.training.practice.simulated import play
from neuromouse.training.practice.wording import passed_over
from tests import people

KIND = "target_practice"


@pytest.fixture
def store():
    with open_store() as opened:
        opened.create("p")
        yield opened


def practise(start, stage, skill, trials):
    who = people.person(MOTOR_CAP, skill, rate_hz=160.0)
    run = Practice(start, stage, channels=MOTOR_CAP, rate_hz=160.0, seed=1, trials=trials)
    list(play(who, run))
    return run.outcome()


@cache
def game():
    return practise(KIND, "sets", 2.0, 24)


@cache
def passed_test():
    return practise(game().model, "test", 2.0, 21)


def save(store, outcome, start=None, **options):
    save_practice(store, "p", plan_practice(store, "p", start), outcome, **options)
    return plan_practice(store, "p")


def examples(model):
    return model.weights["kpls.examples"]


def test_from_starting_weights_to_the_desktop(store):
    assert plan_practice(store, "p").start == "two_dimensions"
    plan = save(store, game(), KIND)
    assert (plan.stage.name, plan.carry) == ("test", game().summary["carry"])
    assert load_models(store, "p") == {}
    (run,) = store.profile("p").runs.all()
    assert (run.task, run.trials, run.hits) == (f"{KIND}/sets", 24, game().summary["hits"])

    assert save(store, passed_test()).stage.name == "rising"
    assert store.profile("p").calibrations.active()["rhythms"].p_value <= 0.005
    engine = load_engine("p", channels=MOTOR_CAP, rate_hz=256.0)
    assert set(engine.commands) == {"imagery/left", "imagery/right"}


def test_a_run_without_control_leaves_the_desktops_weights_alone(store):
    save(store, game(), KIND)
    plan = save(store, passed_test())
    dozed = practise(plan.start, "rising", 0.0, 6)
    assert not np.array_equal(examples(dozed.model), examples(plan.start))
    save(store, dozed)
    np.testing.assert_equal(examples(load_models(store, "p")["rhythms"]), examples(plan.start))
    save(store, replace(dozed, summary=game().summary))
    np.testing.assert_equal(examples(load_models(store, "p")["rhythms"]), examples(dozed.model))


def test_a_test_that_does_worse_than_the_weights_in_use_leaves_them_there(store):
    save(store, game(), KIND)
    plan = save(store, passed_test())
    vague = replace(passed_test().test.model, confusion=0.2 * np.eye(3) + 0.8 / 3)
    worse = replace(passed_test().test, model=vague, verdict="weak")
    notes = save_practice(store, "p", plan, replace(passed_test(), model=game().model, test=worse))
    assert "stays in use" in notes[0]
    assert plan_practice(store, "p").calibration.id == plan.calibration.id
    np.testing.assert_equal(examples(load_models(store, "p")["rhythms"]), examples(plan.start))


@pytest.mark.parametrize("is_in_use", [False, True])
def test_a_screening_at_chance_does_not_displace_trained_weights(store, is_in_use):
    trained = save(store, game(), KIND)
    if is_in_use:
        trained = save(store, passed_test())
    screened, _ = save_calibration(store, "p", replace(passed_test().test, verdict="chance"))
    assert plan_practice(store, "p").calibration.id == trained.calibration.id
    choices = calibrations_to_practise("p")
    assert [one.id for one in choices] == [trained.calibration.id, screened]
    assert "goes on with the weights that they have trained" in passed_over(choices)

    save(store, game(), screened)
    assert [one.id for one in calibrations_to_practise("p")] == [screened, trained.calibration.id]


def test_a_simulated_person_neither_trains_nor_promotes_a_real_persons_decoder(store):
    save(store, game(), KIND)
    plan = save(store, passed_test(), simulated=True)
    assert load_models(store, "p") == {}
    assert plan.stage.name == "test"
    np.testing.assert_equal(examples(plan.start), examples(game().model))


def test_a_run_left_during_the_warm_up_stores_nothing(store):
    run = Practice(KIND, "sets", channels=MOTOR_CAP, rate_hz=160.0)
    run.step(people.person(MOTOR_CAP, rate_hz=160.0).generate(800))
    assert save(store, run.outcome(), KIND).calibration is None

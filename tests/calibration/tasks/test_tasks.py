"""The tasks, played with made-up control signals."""

import json
from collections import Counter
from functools import partial

import numpy as np
import pytest

from calibration.tasks import reaching
from calibration.tasks.cued import Cued
from calibration.tasks.free import FreePractice
from calibration.tasks.intercept import LARGEST_TARGET_STEPS, SMALLEST_TARGET_STEPS, Intercept
from calibration.tasks.reaching import Reaching
from calibration.tasks.scene import Control
from calibration.tasks.trejo import Following, Rising

STEP_S = 0.1
TASKS = {
    "vertical": partial(Reaching, reaching.VERTICAL),
    "horizontal": partial(Reaching, reaching.HORIZONTAL),
    "four": partial(Reaching, reaching.FOUR_TARGETS),
    "select": partial(Reaching, reaching.MOVE_AND_SELECT),
    "eight": partial(Reaching, reaching.EIGHT_TARGETS),
    "novel": partial(Reaching, reaching.NOVEL_TARGETS),
    "observation": partial(Reaching, reaching.OBSERVATION_TARGETS),
    "intercept": Intercept,
    "rising": Rising,
    "path": Following,
}


def obedient(cue):
    return Control(cue.push, 1.0 if cue.select else -1.0, cue.label)


def wandering(seed):
    rng, velocity = np.random.default_rng(seed), np.zeros(2)

    def control(cue):
        velocity[:] = 0.9 * velocity + 0.3 * rng.normal(size=2)
        return Control(tuple(velocity), rng.normal())

    return control


def played(task, control=obedient):
    while not task.finished:
        task.step(STEP_S, control(task.demand))
    return task


@pytest.mark.parametrize("name", TASKS)
def test_doing_what_the_cue_asks_hits_every_target(name):
    summary = played(TASKS[name](16, seed=1)).summary()
    assert summary["hits"] == 16
    assert summary["p_value"] < 0.001
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


@pytest.mark.parametrize("name", TASKS)
def test_the_stated_chance_is_what_a_wandering_cursor_achieves(name):
    task = played(TASKS[name](120, seed=2), wandering(3))
    # With all four targets on show, one in four is the chance in trials that touch any.
    counted = [r for r in task.results if name not in ("four", "select") or r.time_s < 14.95]
    assert np.mean([r.hit for r in counted]) == pytest.approx(task.chance(), abs=0.11)


def test_a_lone_target_is_found_by_accident_far_more_often_than_one_time_in_eight():
    assert played(TASKS["eight"](40, seed=0), wandering(0)).summary()["chance"] > 0.25


def test_targets_come_in_blocks_that_hold_each_once():
    targets = [result.target for result in played(TASKS["eight"](24, seed=0)).results]
    blocks = [targets[start : start + 8] for start in (0, 8, 16)]
    assert all(len(set(block)) == 8 for block in blocks)
    assert blocks[0] != blocks[1]


def test_targets_have_the_papers_sizes():
    def reached_share(layout):
        box, cursor = next(iter(layout.places.values())), layout.cursor_size
        return (box.width + cursor) * (box.height + cursor / 2)

    assert reached_share(reaching.EIGHT_TARGETS) == pytest.approx(0.049, abs=0.001)
    for layout, share in ((reaching.FOUR_TARGETS, 0.02), (reaching.OBSERVATION_TARGETS, 0.013)):
        assert [box.width * box.height for box in layout.places.values()] == pytest.approx(
            [share] * 4
        )


@pytest.mark.parametrize(
    ("way", "select", "outcome", "was_right"),
    [(1, 1, "right", 1), (1, -1, "missed", 0), (-1, 1, "wrong", 0), (-1, -1, "missed", 1)],
)
def test_selections_are_right_missed_or_wrong(way, select, outcome, was_right):
    task = TASKS["select"](4, seed=0)
    summary = played(task, lambda cue: Control(tuple(way * np.array(cue.push)), select)).summary()
    assert summary[outcome] == 4
    assert summary["selection_accuracy"] == was_right


@pytest.mark.parametrize("strengths", [(0.1, 0.1), (5.0, 5.0), (0.2, 3.0)])
def test_the_gain_brings_any_signal_to_the_wanted_movement_time(strengths):
    task = played(
        TASKS["four"](60, seed=0), lambda c: Control(tuple(np.multiply(strengths, c.push)))
    )
    times_s = [result.time_s for result in task.results[-8:]]
    assert times_s == pytest.approx([reaching.FOUR_TARGETS.wanted_time_s] * 8, rel=0.3)


def test_the_moving_target_shrinks_with_success_and_grows_back_without_it():
    shrunk = played(Intercept(42, seed=0)).carry
    assert shrunk == {"target_steps": SMALLEST_TARGET_STEPS}
    pinned_to_the_top = played(Intercept(18, 0, shrunk), lambda cue: Control((0.0, -1.0)))
    assert SMALLEST_TARGET_STEPS < pinned_to_the_top.target_steps <= LARGEST_TARGET_STEPS


def test_the_rising_cursor_comes_to_use_the_width_whatever_the_scores_size():
    task = played(Rising(seed=0), lambda cue: Control((0.15 * cue.push[0], 0.0)))
    assert len(task.results) == 60
    assert (
        abs(task.results[0].path[-1][0] - 0.5) < 0.1 < 0.3 < abs(task.results[-1].path[-1][0] - 0.5)
    )


def test_sets_of_targets_shorten_from_ten_to_one():
    sides = "".join(result.target[0] for result in played(Rising(in_sets=True)).results)
    assert sides == "r" * 10 + "l" * 10 + "rrrrllll" * 3 + "rl" * 8


def test_the_path_asks_for_every_command_and_measures_the_lag():
    task, late = Following(30, seed=0), [(0.0, 0.0)] * 15

    def slow_to_turn(cue):
        late.append(cue.push)
        return Control(late.pop(0))

    moves = Counter(result.target for result in played(task, slow_to_turn).results)
    assert len(moves) == 5 and min(moves.values()) >= 4
    assert task.results[-1].target == "stop"
    assert task.summary()["lag_s"] == pytest.approx(1.5, abs=0.2)


def test_free_practice_sets_a_gain_that_covers_the_workspace():
    crawling = {"speed": 0.03}
    assert played(FreePractice(1, carry=crawling), wandering(0)).summary()["coverage"] < 0.4
    assert played(FreePractice(18, carry=crawling), wandering(0)).summary()["coverage"] > 0.8


def test_a_restarted_trial_keeps_its_target_and_counts_once():
    task = TASKS["four"](4, seed=0)
    for _ in range(15):
        task.step(STEP_S, Control((1.0, 1.0)))
    task.restart_trial()
    expected = [result.target for result in played(TASKS["four"](4, seed=0)).results]
    assert [result.target for result in played(task).results if result.hit] == expected


def test_cued_trials_ask_for_each_label_equally_often():
    task = played(Cued(["rest", "a", "b"], repeats=5, seed=0), lambda cue: Control(label="a"))
    assert Counter(result.target for result in task.results) == {"rest": 5, "a": 5, "b": 5}
    assert task.summary()["hit_rate"] == pytest.approx(task.chance())

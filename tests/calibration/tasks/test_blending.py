"""The second axis is blended in as fast as the player can take it."""

import numpy as np
import pytest

from calibration.tasks.blending import Blending
from calibration.tasks.reaching import EIGHT_TARGETS
from calibration.tasks.scene import Control
from neuromouse.training.practice.stages import is_passed


def played(steer, trials=24, carry=None):
    task = Blending(trials, 0, carry)
    while not task.finished:
        task.step(0.05, Control(steer(task)))
    return task


def test_control_of_both_axes_leads_by_small_steps_to_the_papers_targets():
    task = played(lambda task: task.demand.push)
    blends = [result.measures["blend"] for result in task.results]
    assert blends[0] == 0.2 and blends[-1] == 1 and min(np.diff(blends)) >= 0
    assert max(np.diff(blends)) < 0.1
    assert task.layout.places["top 1"] == pytest.approx(EIGHT_TARGETS.places["top 1"])
    assert is_passed(task.summary())
    assert Blending(24, carry=task.carry).blend == 1


def test_sideways_movement_is_scaled_by_the_blend():
    def sideways(blend):
        (result,) = played(lambda task: (1.0, 1.0), 1, {"blend": blend}).results
        x, y = result.path[5]
        return (x - 0.5) / (y - 0.5)

    assert (sideways(0.25), sideways(1.0)) == pytest.approx((0.25, 1.0), abs=0.02)


def test_control_of_one_axis_alone_does_not_pass():
    sides = np.random.default_rng(1).choice([-0.5, 0.5], 49)
    task = played(lambda task: (sides[len(task.results)], task.demand.push[1]), 48)
    assert task.summary()["p_value"] < 0.01 and not is_passed(task.summary())


def test_chance_is_what_blind_movements_hit():
    ways = np.random.default_rng(1).choice([-1.0, 1.0], (301, 2))
    summary = played(lambda task: tuple(ways[len(task.results)]), 300).summary()
    assert summary["hit_rate"] == pytest.approx(summary["chance"], abs=0.07)

"""The simulated user against the real engine, by EEG alone."""

import pytest

from neuromouse.events import Click, Key, Press, Rect, Release, Scroll
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import Score, is_action, random_targets
from neuromouse.simulation.user import SCREEN, WAKE
from tests.people import closed_loop, rhythm_model

HERE, THERE = Rect(400, 300, 60, 60), Rect(1300, 700, 60, 60)
LARGE = Rect(1200, 250, 220, 220)


def test_right_wrong_and_late_targets_are_told_apart():
    loop = closed_loop()
    score = loop.click_targets(random_targets(SCREEN, 40, 3))
    assert (score.targets, score.right, score.wrong) == (3, 3, 0)
    assert score.seconds == pytest.approx(loop.engine.t)
    assert loop.click_targets([HERE], timeout_s=1) == Score(1, 0, 0, 1.0)
    loop.pursue("right")
    assert loop.click_targets([HERE]).wrong == 1


def test_a_wrong_click_cancels_a_right_one_in_the_bit_rate():
    screen = Rect(0, 0, 170, 10)  # 17 places: 4 bits
    assert Score(5, 4, 1, 6.0).bit_rate(screen, 10) == 2.0
    assert Score(5, 1, 4, 6.0).bit_rate(screen, 10) == Score().bit_rate(screen, 10) == 0


def test_the_user_finds_their_own_way_through_menus_and_back_to_sleep():
    loop = closed_loop(awake=False)
    goals = (WAKE, "double", HERE, "drag", HERE, THERE, "scroll_down", THERE, *"Hi!", HERE, "sleep")
    events = loop.pursue(*goals, timeout_s=600)
    done = [e for e in events if is_action(e) or isinstance(e, Release | Key)]
    assert [type(e) for e in done] == [Click, Press, Release, Scroll, *[Key] * 4, Click]
    assert [e.key for e in done if isinstance(e, Key)] == [*"Hi!", "space"]
    assert done[0].count == 2
    assert THERE.holds(done[2].x, done[2].y)
    assert (loop.user.goal, loop.engine.state) == (None, "asleep")


@pytest.mark.parametrize("click_by", ["command", "dwell", "blink", "jaw", "switch"])
def test_the_user_steers_and_clicks_in_every_way(click_by):
    loop = closed_loop(settings=Settings(mode="steer", click_by=click_by))
    assert loop.click_targets([LARGE], timeout_s=60).right == 1


def test_the_user_reaches_the_palette_by_steering():
    loop = closed_loop(mode="steer")
    loop.pursue("sleep")
    assert loop.engine.state == "asleep"


def test_the_user_zooms_with_one_switch():
    loop = closed_loop(settings=Settings(point_by="switch"))
    assert loop.click_targets([HERE]).right == 1


@pytest.mark.parametrize("mode", ["zoom", "steer"])
def test_the_user_points_by_rhythms(mode):
    loop = closed_loop(rhythm_model(skill=2.5), skill=2.5, mode=mode)
    assert loop.click_targets([LARGE], timeout_s=240).right == 1


def test_someone_without_skill_hits_nothing():
    assert closed_loop(skill=0).click_targets([HERE], timeout_s=90).right == 0

"""Where an offer has beacons, the EEG goes by where the eyes are."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from neuromouse.events import Choice, Magnifier, Rect, RegionOffer
from neuromouse.simulation.answers import answer_regions
from neuromouse.simulation.user import SCREEN, SimulatedUser
from tests.simulation.test_user import LEFT, RIGHT, TARGET, Telltale, held_over

HERE, THERE = Rect(600, 700, 90, 90), Rect(1400, 700, 90, 90)
ZOOM = RegionOffer(0, {"a": [LEFT], "b": [RIGHT]}, beacons={"a": HERE, "b": THERE})
CARD = Rect(1790, 300, 130, 150)
DOCK = RegionOffer(
    0,
    {"p": [SCREEN]},
    "reading",
    tuple(
        Choice(name, label, CARD)
        for name, label in zip(
            ("point", "scroll_down", "again", "keyboard", "menu"), (*"ps", None, *"km"), strict=True
        )
    ),
    beacons={"p": Rect(1810, 310, 90, 90)},
)


def user_with(goal, seed=0, **traits):
    user = SimulatedUser(Telltale(), seed=seed, **{"slip_share": 0} | traits)
    user.want(goal)
    return user


def seconds_to_answer(offer, **traits):
    times_s = []
    for seed in range(20):
        user = user_with(TARGET, seed, **traits)
        user.see(ZOOM)
        held_over(user, 7)
        user.see(replace(offer, action="right"))
        times_s.append(len(held_over(user, 6).rstrip("a")) / 100)
    return np.mean(times_s)


def test_the_eyes_linger_on_the_place_whatever_flickers_there_now():
    user = user_with(TARGET)
    user.see(ZOOM)
    assert held_over(user, 3).endswith("a")
    user.see(replace(ZOOM, beacons={"a": Rect(300, 700, 90, 90), "b": HERE}))
    assert [label for label, _ in groupby(held_over(user, 3))] == ["b", "r", "a"]


def test_a_new_picture_a_far_beacon_and_a_slow_pace_each_cost_time():
    usual_s = seconds_to_answer(ZOOM)
    magnified = replace(ZOOM, magnifier=Magnifier(Rect(0, 0, 1600, 900), SCREEN))
    assert 0.7 < usual_s < 1
    assert seconds_to_answer(magnified) > usual_s + 0.3
    assert seconds_to_answer(replace(ZOOM, beacons={"a": THERE})) > usual_s + 0.3
    assert seconds_to_answer(ZOOM, pace=2) == pytest.approx(2 * usual_s, rel=0.05)


def test_a_border_through_the_target_gets_both_answers():
    def answer(seed):
        user = user_with(Rect(935, 100, 40, 40), seed)
        user.see(ZOOM)
        return held_over(user, 3)[-1]

    answers = [answer(seed) for seed in range(60)]
    assert 0 < answers.count("b") < answers.count("a")


def test_a_reader_crosses_beacons_on_the_page_but_silence_avoids_them():
    def share_on_beacons(goal, offer, **traits):
        user = user_with(goal, **traits)
        user.see(offer)
        return 1 - held_over(user, 600).count("r") / 60_000

    assert 0.005 < share_on_beacons(None, ZOOM) < 0.1
    assert share_on_beacons("double", ZOOM) == 0
    assert 0 < share_on_beacons(None, DOCK, slip_share=0.03) < 0.01


@pytest.mark.parametrize(
    ("goal", "is_for_a_place", "label"),
    [
        (TARGET, False, "p"),
        ("scroll_down", False, "s"),
        ("scroll_down", True, "m"),
        ("scroll_up", False, "m"),
        ("again", False, "m"),
        ("H", False, "k"),
        ("sleep", False, "m"),
    ],
)
def test_the_dock_is_used_where_it_serves_and_else_the_menu(goal, is_for_a_place, label):
    assert answer_regions(DOCK, goal, is_for_a_place=is_for_a_place) == {label: 1}
    shrunk = replace(DOCK, regions={"u": [SCREEN]}, choices=(Choice("dock", "u", CARD),))
    assert answer_regions(shrunk, goal) == {"u": 1}


def test_a_target_outside_the_magnifier_is_elsewhere_unless_a_part_of_it_shows():
    source = Rect(120, 0, 320, 180)
    offer = RegionOffer(
        0,
        {"a": [source]},
        choices=(Choice("elsewhere", "e", CARD),),
        magnifier=Magnifier(source, SCREEN),
    )
    assert answer_regions(offer, TARGET, aim=(0.1, 0.5)) == {"a": 1}
    assert answer_regions(offer, Rect(20, 100, 40, 40)) == {"e": 1}

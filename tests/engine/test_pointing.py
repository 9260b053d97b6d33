import itertools
import math

import pytest

from neuromouse.control.desktop import ScreenHints
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.events import Click, Move, Rect, RegionOffer
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import is_action, random_targets
from neuromouse.simulation.user import SCREEN
from tests.people import BEACONS, beacon_model, closed_loop

STEER = Settings(mode="steer")


def with_commands(count):
    return beacon_model(labels=BEACONS[-count:])


def overlap(a, b):
    return max(a.x, b.x) < min(a.x + a.width, b.x + b.width) and max(a.y, b.y) < min(
        a.y + a.height, b.y + b.height
    )


@pytest.mark.parametrize("commands", [2, 3, 4])
def test_zoom_clicks_a_checkbox_with_any_number_of_commands(commands):
    loop = closed_loop(with_commands(commands), slip_share=0.03)
    score = loop.click_targets(random_targets(SCREEN, 14, 2, seed=commands), timeout_s=240)
    assert (score.right, score.wrong) == (2, 0)


def test_regions_are_few_and_tile_the_screen():
    events = closed_loop().pursue(Rect(1300, 200, 30, 30))
    offers = [event for event in events if isinstance(event, RegionOffer)]
    assert len(offers) > 5
    for offer in offers:
        rects = [rect for region in offer.regions.values() for rect in region]
        assert len(rects) <= 5
        assert sum(rect.width * rect.height for rect in rects) == 1920 * 1080
        assert not any(overlap(*pair) for pair in itertools.combinations(rects, 2))


@pytest.mark.parametrize("pixel", [(0, 0), (1919, 1079), (777, 333)])
def test_zoom_reaches_any_pixel(pixel):
    events = closed_loop(settings=Settings(spot_px=1)).pursue(Rect(*pixel, 1, 1))
    assert [(event.x, event.y) for event in events if is_action(event)] == [pixel]


def test_a_change_of_mind_needs_no_undo():
    loop = closed_loop()
    loop.pursue(Rect(100, 100, 40, 40), timeout_s=7)
    assert loop.engine.offer.progress > 0.2
    assert loop.click_targets([Rect(1700, 900, 40, 40)]).right == 1


def test_a_zoom_keeps_its_answers_through_a_short_rest_and_ends_in_a_long_one():
    loop, target = closed_loop(), Rect(100, 100, 40, 40)
    loop.pursue(target, timeout_s=10)
    loop.user.want()
    assert not any(map(is_action, loop.run_for(6)))
    assert loop.engine.offer.progress > 0.3
    assert not any(map(is_action, loop.run_for(39)))
    assert loop.engine.offer.kind == "reading"
    assert loop.click_targets([target]).right == 1


def test_a_person_who_rests_while_reading_each_offer():
    loop = closed_loop()
    target, engine, head, clicks = Rect(600, 700, 14, 14), loop.engine, loop.user.person, []
    while not clicks and engine.t < 120:
        regions = engine.offer.regions if engine.t - engine.offer.t > 3 else {}
        mine = [c for c, rects in regions.items() if any(r.holds(*target.centre) for r in rects)]
        head.intend(mine[0] if mine else "rest")
        clicks = list(filter(is_action, engine.step(head.generate(32))))
    assert [target.holds(click.x, click.y) for click in clicks] == [True]


def test_staring_at_one_beacon_never_clicks():
    loop = closed_loop()
    loop.user.person.intend(BEACONS[0])
    events = loop.engine.step(loop.user.person.generate(256 * 90))
    assert sum(isinstance(event, RegionOffer) for event in events) > 10
    assert not any(map(is_action, events))


def test_screens_left_of_and_above_the_main_one():
    screens = [SCREEN, Rect(-1280, -300, 1280, 1024)]
    loop = closed_loop(screens=screens)
    assert loop.click_targets([Rect(-1200, -250, 30, 30)]).right == 1
    events = loop.show(loop.engine.set_screens([SCREEN]))
    assert SCREEN.holds(*loop.engine.pointer)
    assert min(rect.x for region in events[-1].regions.values() for rect in region) == 0


def test_hints_speed_a_click_and_leave_everything_else_reachable():
    buttons = tuple(Rect(200 + 130 * index, 100, 110, 36) for index in range(10))
    plain, hinted = closed_loop(), closed_loop()
    for loop in (plain, hinted):
        loop.click_targets([Rect(900, 900, 40, 40)])
    hinted.show(hinted.engine.set_hints(ScreenHints(SCREEN, controls=buttons)))
    slow, fast = (loop.click_targets([buttons[3]]) for loop in (plain, hinted))
    assert fast.right == 1
    assert fast.seconds < 0.7 * slow.seconds
    hinted.show(hinted.engine.set_hints(ScreenHints(SCREEN, controls=buttons)))
    assert hinted.click_targets([Rect(1500, 800, 14, 14)]).right == 1


def test_a_place_that_is_often_clicked_comes_sooner():
    target = Rect(1500, 300, 30, 30)
    habit = closed_loop(click_history=[(1515, 315)] * 100).click_targets([target])
    assert habit.right == 1
    assert habit.seconds < 0.8 * closed_loop().click_targets([target]).seconds


@pytest.mark.parametrize(
    ("settings", "size_px", "timeout_s"), [(Settings(), 14, 240), (STEER, 240, 150)]
)
def test_one_beacon_alone_clicks_nearly_every_target(settings, size_px, timeout_s):
    """Zoom accepts a doubt of 3 in 100, and a lone beacon uses all of it."""
    loop = closed_loop(with_commands(1), settings, slip_share=0.03 * (settings is not STEER))
    assert loop.click_targets(random_targets(SCREEN, size_px, 5, seed=1), timeout_s).right >= 4


def test_the_forecast_is_near_what_happens():
    score = closed_loop().click_targets(random_targets(SCREEN, 40, 3, seed=0))
    assert seconds_per_click(
        beacon_model(), kind_named("beacon_filters"), Settings()
    ) == pytest.approx(score.seconds / 3, rel=0.4)


@pytest.mark.parametrize("commands", [2, 3, 4])
def test_steer_clicks_a_large_target_with_any_number_of_commands(commands):
    loop = closed_loop(with_commands(commands), STEER)
    score = loop.click_targets([Rect(1300, 700, 240, 240), Rect(400, 150, 240, 240)], 150)
    assert (score.right, score.wrong) == (2, 0)


def test_steering_moves_in_small_steps_from_the_centre():
    events = closed_loop(settings=STEER).pursue(Rect(1500, 440, 200, 200))
    path = [(960, 540)] + [(event.x, event.y) for event in events if isinstance(event, Move)]
    assert len(path) > 20
    assert max(itertools.starmap(math.dist, itertools.pairwise(path))) < 80


@pytest.mark.parametrize("click_by", ["dwell", "blink", "jaw", "switch"])
def test_each_way_to_click_clicks_once(click_by):
    loop = closed_loop(settings=Settings(mode="steer", click_by=click_by))
    target = Rect(1300, 420, 240, 240)
    events = loop.pursue(target, timeout_s=60) + loop.run_for(25)
    (click,) = [event for event in events if isinstance(event, Click)]
    assert target.holds(click.x, click.y)
    assert loop.engine.state == "awake"

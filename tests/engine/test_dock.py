"""Reading, and the dock that waits beside it."""

import pytest

from neuromouse import events as ev
from neuromouse.control.beacons import WORDS_PX
from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import is_action, random_targets
from neuromouse.simulation.user import SCREEN, WAKE
from tests.people import BEACONS, beacon_model, closed_loop, coded_model, phased_model

PAGE = Rect(150, 150, 1620, 780)


def answers_for(loop, goal):
    events = loop.pursue(goal)
    assert loop.user.goal is None
    return sum(isinstance(event, ev.Answered) for event in events)


@pytest.mark.parametrize("edge", ["right", "left", "top", "bottom"])
def test_nothing_lies_over_the_page(edge):
    loop = closed_loop(coded_model(), Settings(dock_edge=edge))
    loop.tick()
    offer = loop.engine.offer
    assert (offer.kind, offer.magnifier, [*offer.regions.values()]) == ("reading", None, [[SCREEN]])
    names = [choice.name for choice in offer.choices]
    assert names == ["point", "scroll_down", "scroll_up", "again", "keyboard", "phrases", "menu"]
    assert not any(choice.rect.overlaps(PAGE) for choice in offer.choices)
    for choice in offer.choices:
        assert choice.label is None or offer.beacons[choice.label].overlaps(choice.rect)


@pytest.mark.parametrize(
    ("commands", "names"),
    [(1, "point menu"), (2, "point menu"), (3, "point scroll_down menu")],
)
def test_the_dock_goes_as_far_as_the_commands_and_always_has_menu(commands, names):
    loop = closed_loop(beacon_model(labels=BEACONS[-commands:]))
    loop.tick()
    assert [choice.name for choice in loop.engine.offer.choices] == names.split()
    assert "sleep" in [e.name for e in loop.pursue("sleep") if isinstance(e, ev.Chosen)]


def test_on_a_low_screen_every_card_has_room_for_its_words():
    loop = closed_loop(coded_model(), screens=[Rect(0, 0, 1366, 660)])
    loop.tick()
    offer = loop.engine.offer
    assert offer.choices[-1].name == "menu"
    for card in (choice for choice in offer.choices if choice.label):
        assert card.rect.height - offer.beacons[card.label].height >= WORDS_PX


def test_unused_it_shrinks_to_one_beacon_and_comes_back():
    loop = closed_loop(coded_model())
    assert not any(map(is_action, loop.run_for(60)))
    assert [choice.name for choice in loop.engine.offer.choices] == ["dock"]
    assert len(loop.engine.offer.beacons) == 1
    assert loop.click_targets([Rect(500, 500, 40, 40)]).right == 1


@pytest.mark.parametrize("model", [beacon_model, coded_model])
def test_scrolling_on_takes_one_answer(model):
    loop = closed_loop(model())
    answers_for(loop, "scroll_down")
    loop.run_for(40)
    assert answers_for(loop, "scroll_down") == 1


def test_a_gaze_that_stays_on_scroll_scrolls_once():
    loop = closed_loop(coded_model())
    loop.tick()
    (label,) = [c.label for c in loop.engine.offer.choices if c.name == "scroll_down"]
    loop.user.person.intend(label)
    events = loop.engine.step(loop.user.person.generate(256 * 5))
    assert sum(map(is_action, events)) == 1


def test_sleep_is_three_answers_away_with_twelve_beacons():
    loop = closed_loop(phased_model(skill=2.5), skill=2.5)  # so that no answer is mistaken
    assert answers_for(loop, "sleep") <= 3
    assert loop.engine.state == "asleep"
    loop.pursue(WAKE, timeout_s=10)
    assert loop.engine.state == "awake"


def test_hover_moves_and_does_not_click():
    loop, target = closed_loop(coded_model()), Rect(700, 300, 40, 40)
    events = loop.pursue("hover", target, timeout_s=40)
    assert target.holds(*loop.engine.pointer)
    assert not any(map(is_action, events))
    assert loop.engine.offer.action == "left"


@pytest.mark.parametrize("model", [coded_model, phased_model])
def test_someone_three_times_as_slow_loses_only_time(model):
    score = closed_loop(model(), pace=3).click_targets(random_targets(SCREEN, 24, 3, seed=1))
    assert (score.right, score.wrong) == (3, 0)


def test_a_program_that_reads_only_regions_still_hits():
    loop, target = closed_loop(coded_model()), Rect(1400, 250, 20, 20)
    engine, head, clicks = loop.engine, loop.user.person, []
    while not clicks and engine.t < 60:
        if engine.t - engine.offer.t > 0.7:  # until then the old answer goes on
            regions = engine.offer.regions.items()
            mine = [k for k, rects in regions if any(r.holds(*target.centre) for r in rects)]
            head.intend(mine[0] if mine else "rest")
        clicks = list(filter(is_action, engine.step(head.generate(32))))
    assert [target.holds(click.x, click.y) for click in clicks] == [True]


def test_steering_beacons_can_go_round_the_pointer():
    settings = Settings(mode="steer", beacon_place="pointer", click_by="dwell")
    loop = closed_loop(coded_model(), settings)
    loop.tick()
    assert not loop.engine.offer.armed
    events = loop.pursue(Rect(1300, 420, 240, 240), timeout_s=60)
    assert any(event.armed for event in events if isinstance(event, ev.DirectionOffer))
    assert any(map(is_action, events))
    offer, (x, y) = loop.engine.offer, loop.engine.pointer
    for label, (dx, dy) in offer.directions.items():
        assert offer.beacons[label].holds(x + 200 * dx, y + 200 * dy)

import numpy as np
import pytest

from neuromouse import events as ev
from neuromouse.engine import Engine
from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import is_action
from neuromouse.simulation.user import SCREEN, WAKE
from tests.people import closed_loop, coded_model

HERE, THERE = Rect(300, 300, 40, 40), Rect(1400, 700, 40, 40)


def of(kind, events):
    return [event for event in events if isinstance(event, kind)]


def do(loop, *goals):
    events = loop.pursue(*goals, timeout_s=60 * len(goals))
    assert loop.user.goal is None
    return events


@pytest.mark.parametrize(
    ("action", "click"),
    [("right", ("right", 1)), ("double", ("left", 2)), ("middle", ("middle", 1))],
)
def test_an_action_serves_once_and_the_left_click_returns(action, click):
    clicks = of(ev.Click, do(closed_loop(), action, HERE, THERE))
    assert [(c.button, c.count) for c in clicks] == [click, ("left", 1)]


def test_a_locked_action_stays():
    clicks = of(ev.Click, do(closed_loop(), "lock", "right", HERE, THERE))
    assert [click.button for click in clicks] == ["right", "right"]


def test_drag_and_drop():
    loop = closed_loop()
    events = do(loop, "drag", HERE, THERE)
    (press,), (release,) = of(ev.Press, events), of(ev.Release, events)
    assert HERE.holds(press.x, press.y)
    assert THERE.holds(release.x, release.y)
    assert of(ev.Move, events)[-1].t < release.t
    assert loop.engine.offer.action == "left"


def test_a_cancelled_drag_ends_where_it_began():
    events = do(closed_loop(), "drag", HERE, "cancel")
    (press,), (release,) = of(ev.Press, events), of(ev.Release, events)
    assert (release.x, release.y) == (press.x, press.y)


def test_a_zoom_can_be_cancelled():
    loop = closed_loop()
    loop.pursue(HERE, timeout_s=7)
    assert loop.engine.offer.progress > 0.2
    assert not any(map(is_action, do(loop, "cancel")))
    assert loop.engine.offer.progress == 0


@pytest.mark.parametrize(("action", "sign"), [("left", 0), ("scroll_up", 1), ("scroll_down", -1)])
def test_again_takes_one_answer(action, sign):
    loop = closed_loop(coded_model())
    (first,) = filter(is_action, do(loop, action, HERE))
    events = do(loop, "again")
    (second,) = filter(is_action, events)
    assert second.as_dict() | {"t": 0} == first.as_dict() | {"t": 0}
    assert np.sign(getattr(second, "dy", 0)) == sign
    assert len(of(ev.Answered, events)) == 1


def test_typing_teaches_no_places():
    loop = closed_loop()
    events = do(loop, "keyboard", "H", "i", "space", "close")
    assert [key.key for key in of(ev.Key, events)] == ["H", "i", "space"]
    assert not of(ev.Click | ev.Move | ev.ZoomFinished, events)
    assert [chosen.name for chosen in of(ev.Chosen, events)] == ["menu", "keyboard", "close"]


def test_the_user_changes_mode_and_speed_in_both_modes():
    loop = closed_loop()
    changes = of(ev.SettingChanged, do(loop, "faster", "mode", "slower", "mode"))
    assert [(change.name, change.value) for change in changes] == [
        ("caution", 0.25),
        ("mode", "steer"),
        ("steer_speed_px_s", 84.62),
        ("mode", "zoom"),
    ]


def test_a_call_and_a_timed_rest_from_flicker():
    loop = closed_loop(settings=Settings(flicker_rest_s=10))
    assert [alarm.reason for alarm in of(ev.Alarm, do(loop, "call", "flicker_rest"))] == ["call"]
    loop.run_for(9)
    assert (loop.engine.state, loop.engine.offer.regions) == ("paused", {})
    loop.run_for(2)
    assert loop.engine.state == "awake"


def test_rest_never_wakes_and_the_prompts_do():
    loop = closed_loop(awake=False)
    assert [state.state for state in of(ev.State, loop.run_for(120))] == ["asleep"]
    assert list(loop.engine.offer.regions.values()) == [[SCREEN]]
    assert [state.state for state in of(ev.State, do(loop, WAKE, "sleep"))] == ["awake", "asleep"]


def test_no_single_lasting_command_wakes():
    loop = closed_loop(awake=False)
    loop.tick()
    loop.user.person.intend(next(iter(loop.engine.offer.regions)))
    events = loop.engine.step(loop.user.person.generate(256 * 60))
    assert max(offer.progress for offer in of(ev.RegionOffer, events)) == 0.2  # one step of five


def test_a_long_rest_puts_it_to_sleep_and_lets_go():
    loop = closed_loop(settings=Settings(sleep_after_s=30))
    events = do(loop, "drag", HERE) + loop.run_for(70)
    assert of(ev.State, events)[-1].reason == "long_rest"
    assert len(of(ev.Release, events)) == 1


def test_one_switch_alone_wakes_and_reaches_any_pixel():
    settings = Settings(point_by="switch", spot_px=1)
    engine = Engine({}, settings, channels=[], rate_hz=100, screens=[SCREEN])
    events, pixel = engine.step(np.empty((0, 0))), (1234, 567)
    while not of(ev.Click, events) and engine.t < 300:
        seen = engine.offer
        events += engine.step(np.empty((0, 70)))
        if engine.offer == seen and any(r.holds(*pixel) for r in seen.regions.get("switch", [])):
            engine.press_switch()
            events += engine.step(np.empty((0, 10)))
    assert [(click.x, click.y) for click in of(ev.Click, events)] == [pixel]

"""What must hold whatever happens, and in whatever order."""

import json
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse import events as ev
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import is_action
from neuromouse.simulation.head import MIXED_CAP
from tests.people import closed_loop

LAYOUTS = [
    [Rect(0, 0, 800, 600)],
    [Rect(0, 0, 640, 480), Rect(-700, -203, 700, 500)],
    [Rect(101, 55, 333, 257)],
]
INTERRUPTIONS = {
    "pause": lambda engine: engine.pause("caregiver"),
    "hand": lambda engine: engine.pause("hand") + engine.set_pointer(-5000, 90),
    "resume": lambda engine: engine.resume("caregiver") + engine.resume("hand"),
    "sleep": lambda engine: engine.sleep(),
    "wake": lambda engine: engine.wake(),
    "steer": lambda engine: engine.set_mode("steer"),
    "zoom": lambda engine: engine.set_mode("zoom"),
    "gap": lambda engine: engine.gap(),
    "switch": lambda engine: engine.press_switch(),
}
STEPS = st.tuples(st.sampled_from([*INTERRUPTIONS, "fault", 0, 1, 2]), st.floats(0, 4))


@settings(max_examples=15)
@given(st.lists(STEPS, min_size=3, max_size=8), st.booleans())
def test_presses_are_released_and_nothing_happens_unless_awake(steps, locked):
    screens = LAYOUTS[0]
    loop = closed_loop(settings=Settings(spot_px=48, click_by="switch"), screens=screens)
    places = [Rect(200, 120, 100, 100), Rect(320, 200, 100, 100)]
    start = loop.pursue(*["lock"] * locked, "drag", places[0])
    assert isinstance([event for event in start if is_action(event)][-1], ev.Press)
    log = [(event, screens) for event in start]
    loop.user.want(*places * 5)
    for name, seconds in steps:
        events = []
        if name == "fault":
            loop.user.person.tense(1.0)
        elif name in INTERRUPTIONS:
            events = INTERRUPTIONS[name](loop.engine)
        else:
            screens = LAYOUTS[name]
            events = loop.engine.set_screens(screens)
        log += [(event, screens) for event in loop.show(events) + loop.run_for(seconds)]
        loop.user.person.tense(0.0)
    held, state = 0, None
    for event, screens_then in log + [(event, screens) for event in loop.engine.close()]:
        held += isinstance(event, ev.Press) - isinstance(event, ev.Release)
        state = event.state if isinstance(event, ev.State) else state
        assert held in (0, 1)
        if state != "awake":
            assert not held
            assert not isinstance(event, ev.Move | ev.Click | ev.Scroll | ev.Key)
        if hasattr(event, "x"):
            assert any(screen.holds(event.x, event.y) for screen in screens_then)
    assert not held


@cache
def session(mode):
    """The EEG of a click, with a fault on the way, and what the engine made of it."""
    loop = closed_loop(mode=mode)
    samples, generate = [], loop.user.generate
    loop.user.generate = lambda count: samples.append(generate(count)) or samples[-1]
    loop.user.person.spoil("Oz", "nan")
    events = loop.run_for(1)
    loop.user.person.mend("Oz")
    events += loop.pursue(Rect(1200, 440, 200, 200)) + loop.run_for(2)
    assert any(map(is_action, events))
    return np.hstack(samples), events


@settings(max_examples=6)
@given(st.sampled_from(["zoom", "steer"]), st.lists(st.integers(0, 900), min_size=1, max_size=40))
def test_chunk_size_never_changes_the_events(mode, sizes):
    samples, expected = session(mode)
    engine = closed_loop(mode=mode).engine
    chunks = np.split(samples, np.cumsum([1, *sizes]), axis=1)
    assert [event for chunk in chunks for event in engine.step(chunk)] == expected


@pytest.mark.parametrize("mode", ["zoom", "steer"])
def test_events_are_plain_json_with_frequent_beliefs(mode):
    events = [
        json.loads(json.dumps(event.as_dict(), allow_nan=False)) for event in session(mode)[1]
    ]
    beliefs = [event for event in events if event["type"] == "belief"]
    assert np.diff([0] + [belief["t"] for belief in beliefs]).max() <= 0.25
    assert all(sum(belief["p"].values()) == pytest.approx(1) for belief in beliefs)


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0, 1e30])
def test_a_dead_signal_pauses_sounds_the_alarm_and_resumes(value):
    loop = closed_loop()
    events = loop.run_for(2) + loop.show(
        loop.engine.step(np.full((len(MIXED_CAP), 256 * 65), value))
    )
    paused = [event for event in events if isinstance(event, ev.State)][-1]
    assert (paused.state, paused.reason) == ("paused", "bad_signal")
    assert "Oz" in paused.detail
    assert [event.reason for event in events if isinstance(event, ev.Alarm)] == ["long_pause"]
    assert loop.click_targets([Rect(300, 300, 40, 40)]).right == 1


def test_samples_of_the_wrong_shape_are_refused():
    with pytest.raises(NeuroMouseError, match="a row for each channel"):
        closed_loop().engine.step(np.zeros((32, len(MIXED_CAP))))

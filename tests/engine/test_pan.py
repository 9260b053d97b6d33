"""Pan moves the view for as long as a beacon is watched, and no longer."""

import pytest

from neuromouse.events import Scroll
from tests import people


def watching(loop, name, seconds):
    """The scrolls while the eyes stay on that entry's beacon, or on the page."""
    engine, person = loop.engine, loop.user.person
    person.intend(next((c.label for c in engine.offer.choices if c.name == name), "rest"))
    events = engine.step(person.generate(round(seconds * people.RATE_HZ)))
    return [event for event in events if isinstance(event, Scroll)]


def names(loop):
    return [choice.name for choice in loop.engine.offer.choices]


@pytest.mark.parametrize("model", [people.beacon_model, people.coded_model])
def test_the_view_moves_only_while_a_beacon_is_watched(model):
    loop = people.closed_loop(model())
    loop.pursue("pan")
    assert names(loop)[:4] == ["pan_up", "pan_down", "pan_left", "pan_right"]
    assert not watching(loop, None, 4)
    for name, notch in (("pan_down", (0, -1)), ("pan_right", (1, 0))):
        scrolls = watching(loop, name, 8)
        assert len(scrolls) >= 12 and {(scroll.dx, scroll.dy) for scroll in scrolls} == {notch}
        assert len(watching(loop, None, 2.5)) <= 8
        assert not watching(loop, None, 3)
    watching(loop, "dock", 30 if model is people.beacon_model else 2)
    assert "point" in names(loop) or names(loop) == ["dock"]

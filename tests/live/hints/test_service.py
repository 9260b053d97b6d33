"""The real live loop and engine, with a watcher that answers at once."""

from dataclasses import replace

import pytest

from neuromouse.control import dock
from neuromouse.control.desktop import ScreenHints
from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.link import FastClock
from neuromouse.events import Rect
from neuromouse.live.hints import service
from neuromouse.live.loop import TICK_S, LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource
from tests.people import beacon_model, person

SCREEN = Rect(0, 0, 1280, 800)
BUTTON = Rect(900, 100, 200, 60)


@pytest.fixture
def watchers(monkeypatch):
    made = []

    class Watcher:
        is_looking = is_closed = keeps_changing = False

        def __init__(self):
            self.asked = []
            made.append(self)

        def ask(self, screens, only_if_changed):
            self.asked.append(only_if_changed)

        def take(self):
            is_news = self.keeps_changing or not self.asked[-1]
            return ScreenHints(SCREEN, controls=(BUTTON,)) if is_news else None

        def close(self):
            self.is_closed = True

    monkeypatch.setattr(service, "HintWatcher", Watcher)
    return made


def start_loop(pointer):
    clock = FastClock()
    source = SimulatedSource(person=person(), clock=clock.now_s)
    plan = Plan({"beacons": beacon_model()}, Settings(), source, awake=True)
    loop = LiveLoop(plan, [SCREEN], lambda: pointer, clock)
    service.Hints(loop)
    return loop


def run(loop, seconds, until=lambda: False):
    for _ in range(round(seconds / TICK_S)):
        loop.tick()
        loop.clock.wait(TICK_S)
        if until():
            break


def test_each_zoom_starts_with_fresh_hints_and_no_look_sees_a_magnifier(watchers, monkeypatch):
    pointer = VirtualPointer()
    loop = start_loop(pointer)
    run(loop, 0.1)
    (watcher,) = watchers
    seen, ask = [], watcher.ask

    def note(screens, only_if_changed):
        seen.append((len(pointer.actions), only_if_changed, loop.engine.offer))
        ask(screens, only_if_changed)

    monkeypatch.setattr(watcher, "ask", note)
    loop.plan.source.user.want(*[Rect(1030, 120, 8, 8)] * 2)
    run(loop, 120, until=lambda: len(pointer.actions) == 2)
    assert pointer.actions == [("click", 1000, 130, "left", 1)] * 2
    fresh = [(clicks, offer.kind) for clicks, only_if_changed, offer in seen if not only_if_changed]
    assert fresh == [(0, "reading"), (1, "reading")]
    assert not any(offer.magnifier or offer.progress for _, _, offer in seen)


def test_a_page_being_read_is_looked_at_seldom_and_not_once_the_dock_has_shrunk(
    watchers, monkeypatch
):
    monkeypatch.setattr(dock, "_SHRINKS_AFTER_S", 11.0)
    loop = start_loop(VirtualPointer())
    run(loop, 10)
    first, *later = watchers[0].asked
    assert not first
    assert all(later)
    assert 1 <= len(later) <= 5
    run(loop, 60, until=lambda: loop.engine.offer.choices[0].name == dock.UNFOLD)
    looks = len(watchers[0].asked)
    run(loop, 7)
    assert len(watchers[0].asked) == looks


def test_a_screen_that_keeps_changing_is_left_alone_in_the_end(watchers):
    service.HintWatcher.keeps_changing = True
    run(start_loop(VirtualPointer()), 10)
    assert len(watchers[0].asked) == service.MOST_UPDATES


@pytest.mark.parametrize("is_asleep", [True, False])
def test_nothing_looks_while_asleep_or_switched_off(watchers, is_asleep):
    loop = start_loop(VirtualPointer())
    run(loop, 1)
    if is_asleep:
        loop.tell(lambda engine: engine.sleep("caregiver"))
    else:
        loop.set_settings(replace(loop.settings, use_screen_hints=False))
    run(loop, 5)
    (watcher,) = watchers
    assert watcher.is_closed

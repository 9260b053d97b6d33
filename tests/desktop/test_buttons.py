import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.desktop.backends import release_everything
from neuromouse.desktop.buttons import Buttons
from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.errors import DesktopError
from neuromouse.events import MODIFIERS, Belief, Click, Key, Press, Release, Scroll

button_events = st.builds(
    lambda kind, button: kind(0.0, 5, 5, button),
    st.sampled_from([Press, Release, Click]),
    st.sampled_from(["left", "right", "middle"]),
)


@given(st.lists(button_events, max_size=20))
def test_presses_and_releases_alternate_and_end_released(events):
    pointer = VirtualPointer()
    with Buttons(pointer) as buttons:
        for event in events:
            buttons.perform(event)
            assert buttons.held == pointer.down
    for button in ("left", "right", "middle"):
        kinds = [act[0] for act in pointer.actions if act[3] == button and act[0] != "click"]
        assert kinds == ["press", "release"] * (len(kinds) // 2)


class Faltering(VirtualPointer):
    """The call with this number fails, after it has taken effect."""

    def __init__(self, failing_call):
        super().__init__()
        self._calls_left = failing_call
        for name in ("press", "release", "click", "scroll", "type_key", "set_modifier"):
            setattr(self, name, partial(self._falter, getattr(self, name)))

    def _falter(self, call, *arguments):
        call(*arguments)
        self._calls_left -= 1
        if self._calls_left == 0:
            raise DesktopError("gone")


held = st.lists(st.sampled_from(MODIFIERS), unique=True).map(tuple)
modified_events = st.one_of(
    st.builds(lambda names: Key(0, "a", names), held),
    st.builds(lambda names: Scroll(0, 5, 5, 0, 1, names), held),
    st.builds(
        lambda kind, names: kind(0, 5, 5, modifiers=names), st.sampled_from([Click, Press]), held
    ),
    st.just(Release(0, 5, 5)),
)


@given(st.lists(modified_events, max_size=12), st.integers(0, 30))
@settings(derandomize=True)
def test_a_modifier_stays_down_only_in_a_drag_whatever_fails(events, failing_call):
    pointer = Faltering(failing_call)
    with suppress(DesktopError), Buttons(pointer) as buttons:
        for event in events:
            buttons.perform(event)
            assert pointer.down or not pointer.modifiers
            if isinstance(event, Press):
                assert set(event.modifiers) <= pointer.modifiers
    assert not pointer.modifiers


def test_events_happen_at_their_own_place():
    pointer = VirtualPointer()
    buttons = Buttons(pointer)
    for event in (Click(0, 1, 2, "left", 2), Belief(0, {}), Scroll(0, 3, 4, 0, -1), Key(0, "a")):
        buttons.perform(event)
    assert pointer.actions == [("click", 1, 2, "left", 2), ("scroll", 3, 4, 0, -1), ("key", "a")]


def test_a_release_leaves_the_pointer_with_the_hand_that_took_it():
    pointer = VirtualPointer()
    buttons = Buttons(pointer)
    buttons.perform(Press(0, 10, 10))
    pointer.move_to(300, 300)
    buttons.perform(Release(0, 10, 10))
    assert pointer.position() == (300, 300)


def test_a_failed_release_is_tried_again(monkeypatch):
    pointer = VirtualPointer()
    buttons = Buttons(pointer)
    buttons.perform(Press(0, 1, 1))

    def refuse(_):
        raise DesktopError("gone")

    with monkeypatch.context() as patch:
        patch.setattr(pointer, "release", refuse)
        buttons.release_all()
    assert buttons.held == {"left"}
    buttons.release_all()
    assert not pointer.down


def test_what_a_dead_process_left_down_is_released(x_server):
    code = "from neuromouse.desktop.backends import open_pointer; p = open_pointer()"
    code += "; p.press('left'); [p.set_modifier(name, True) for name in ('ctrl', 'super')]"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert x_server.buttons_down() == {"left"}
    assert x_server._root.query_pointer().mask & 0xFF == 0x44
    release_everything()
    assert x_server._root.query_pointer().mask == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a desktop")
def test_releasing_with_no_desktop_only_logs(caplog):
    release_everything()
    assert "no desktop" in caplog.text

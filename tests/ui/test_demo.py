import pytest

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.events import Rect
from neuromouse.ui.demo import WindowPointer
from neuromouse.ui.screens import View

WINDOW = View(Rect(-1600, 100, 1600, 1200), scale=2.0)


@pytest.mark.parametrize(
    ("place", "is_in_front", "lands"),
    [((100, 50), True, True), ((100, 50), False, False), ((900, 50), True, False)],
)
def test_the_demo_acts_only_on_its_own_window(place, is_in_front, lands):
    real = VirtualPointer()
    pointer = WindowPointer(real, [], lambda: WINDOW, lambda: is_in_front)
    pointer.move_to(*place)
    pointer.click()
    pointer.press("left")
    pointer.scroll(0, 1)
    pointer.type_key("a")
    assert pointer.position() == place
    assert [action[:3] for action in real.actions] == [
        (kind, -1400, 200) for kind in ("click", "press", "scroll") if lands
    ]

"""Against a stand-in for UI Automation, which has the real one's habits. No proof of Windows."""

import sys
from types import SimpleNamespace

import pytest

from neuromouse.desktop import uia, windows
from neuromouse.events import Rect

FRONT, BEHIND, ON_TOP, MENU = 1, 2, 3, 4
SAVE, LINK, CUT = Rect(10, 10, 80, 30), Rect(10, 120, 80, 20), Rect(300, 300, 100, 20)


class ComError(Exception):
    pass


class Names:
    def __getattr__(self, name):
        return name


def element(kind, place, *children, handle=0, is_enabled=True, is_hung=False):
    def find_all(*_):
        if is_hung:
            raise ComError
        return children and SimpleNamespace(Length=len(children), GetElement=children.__getitem__)

    x, y, width, height = place
    return SimpleNamespace(
        CachedControlType=f"UIA_{kind}ControlTypeId",
        CachedBoundingRectangle=SimpleNamespace(left=x, top=y, right=x + width, bottom=y + height),
        CachedNativeWindowHandle=handle,
        CachedIsEnabled=is_enabled,
        CachedIsOffscreen=False,  # Not even under another window, or scrolled away in some.
        FindAllBuildCache=find_all,
    )


@pytest.fixture
def controls_with(monkeypatch):
    def read(*more, budget_s=60):
        page = element(
            "Document", (0, 100, 500, 100),
            element("Hyperlink", LINK), element("Hyperlink", (10, 220, 80, 20)),
        )  # fmt: skip
        front = element(
            "Window", (0, 0, 500, 500),
            element("Pane", (0, 400, 500, 100), is_hung=True),
            element("Button", SAVE),
            element("Button", (100, 10, 80, 30), is_enabled=False),
            element("Button", (380, 10, 80, 30)),
            element("Slider", (200, 10, 80, 30)),
            page, *more, handle=FRONT,
        )  # fmt: skip
        behind = element(
            "Window", (0, 0, 900, 900), element("Button", (600, 9, 9, 9)), handle=BEHIND
        )
        root = element("Pane", (0, 0, 900, 900), front, behind)
        client = SimpleNamespace(
            CreateCacheRequest=lambda: SimpleNamespace(AddProperty=lambda _: None),
            GetRootElement=lambda: root,
            ControlViewCondition=None,
        )
        library = SimpleNamespace(GetModule=lambda _: Names(), CreateObject=lambda *_, **__: client)
        monkeypatch.setitem(sys.modules, "comtypes.client", library)
        monkeypatch.setitem(
            sys.modules, "comtypes", SimpleNamespace(client=library, COMError=ComError)
        )
        stack = {MENU: CUT, ON_TOP: Rect(450, 0, 50, 50), FRONT: Rect(0, 0, 500, 500)}
        for name, function in {
            "become_dpi_aware": lambda: None,
            "foreground_window": lambda: FRONT,
            "find_window": lambda _: 0,
            "top_level_of": lambda handle: handle,
            "window_at": lambda *at: next((w for w in stack if stack[w].holds(*at)), BEHIND),
        }.items():
            monkeypatch.setattr(windows, name, function)
        return uia.WindowsControls().read(budget_s)

    return read


def test_only_controls_in_view_that_act_as_one_are_found(controls_with):
    assert controls_with() == [SAVE, LINK]
    assert controls_with(budget_s=-1) == []


def test_an_open_menu_is_all_that_counts_unless_it_is_part_of_a_page(controls_with):
    assert controls_with(element("Menu", CUT, element("MenuItem", CUT), handle=MENU)) == [CUT]
    entry = Rect(10, 300, 80, 20)
    assert controls_with(element("Menu", entry, element("MenuItem", entry))) == [SAVE, LINK, entry]

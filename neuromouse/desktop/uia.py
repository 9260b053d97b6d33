"""Walks Windows' UI Automation tree. It reads kinds and places of controls, and no text."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from neuromouse.desktop import windows
from neuromouse.errors import DesktopError
from neuromouse.events import Rect

# Not a split button or a tree's row, whose parts differ. Nor a field: only its text shows it empty.
ACTS_AS_ONE = (
    "Button", "CheckBox", "HeaderItem", "Hyperlink", "ListItem", "MenuItem", "RadioButton",
    "TabItem",
)  # fmt: skip
CLIPPING = ("DataGrid", "Document", "List", "Pane", "Table", "Tree")
PROPERTIES = ("BoundingRectangle", "ControlType", "IsEnabled", "IsOffscreen", "NativeWindowHandle")
TASKBAR_CLASS = "Shell_TrayWnd"
MOST_CHILDREN = 300
SILENCE_MS = 500


class Node(NamedTuple):
    element: Any
    kind: str
    place: Rect
    window: int
    """The top-level window that it lies in."""
    views: tuple[Rect, ...]
    """The scrolled views around it."""
    is_in_menu: bool


class WindowsControls:
    """Of the window in front, an open menu and the taskbar."""

    def __init__(self) -> None:
        windows.become_dpi_aware()
        self._tree: _Tree | None = None

    def read(self, budget_s: float) -> list[Rect]:
        self._tree = self._tree or _Tree()
        nodes = list(self._tree.walk(time.monotonic() + budget_s))
        # While a menu is open, a click elsewhere only closes it.
        wanted = [node for node in nodes if node.is_in_menu] or nodes
        return list(dict.fromkeys(node.place for node in wanted if _is_a_target(node)))


class _Tree:
    def __init__(self) -> None:
        import comtypes.client

        self._errors = (comtypes.COMError, OSError)
        try:
            names = self._names = comtypes.client.GetModule("UIAutomationCore.dll")
            client = comtypes.client.CreateObject(
                names.CUIAutomation8, interface=names.IUIAutomation2
            )
            client.ConnectionTimeout = client.TransactionTimeout = SILENCE_MS
            self._request = client.CreateCacheRequest()
            for name in PROPERTIES:
                self._request.AddProperty(getattr(names, f"UIA_{name}PropertyId"))
            self._root, self._is_control = client.GetRootElement(), client.ControlViewCondition
        except (comtypes.COMError, OSError, AttributeError) as error:
            raise DesktopError("Windows' UI Automation does not answer.") from error
        kinds = (*ACTS_AS_ONE, *CLIPPING, "Menu")
        self._kinds = {getattr(names, f"UIA_{kind}ControlTypeId"): kind for kind in kinds}

    def walk(self, deadline_s: float) -> Iterator[Node]:
        """Level by level, so that a long page cannot use up the time of the buttons above it."""
        desktop = Node(self._root, "", Rect(0, 0, 0, 0), 0, (), False)
        shown = (windows.foreground_window(), windows.find_window(TASKBAR_CLASS))
        waiting = deque(n for n in self._children(desktop) if n.is_in_menu or n.window in shown)
        while waiting:
            node = waiting.popleft()
            yield node
            if time.monotonic() < deadline_s:
                waiting.extend(self._children(node))

    def _children(self, parent: Node) -> Iterator[Node]:
        with suppress(*self._errors):  # Its program may have hung or closed.
            scope = self._names.TreeScope_Children
            found = parent.element.FindAllBuildCache(scope, self._is_control, self._request)
            for index in range(min(found.Length, MOST_CHILDREN) if found else 0):
                element = found.GetElement(index)
                if element.CachedIsEnabled and not element.CachedIsOffscreen:
                    yield self._node(element, parent)

    def _node(self, element: Any, parent: Node) -> Node:
        box, handle = element.CachedBoundingRectangle, element.CachedNativeWindowHandle
        place = Rect(box.left, box.top, box.right - box.left, box.bottom - box.top)
        kind = self._kinds.get(element.CachedControlType, "")
        window = windows.top_level_of(handle) if handle else parent.window
        if window != parent.window:  # A popup, which the tree may list under its owner.
            return Node(element, kind, place, window, (), parent.is_in_menu or kind == "Menu")
        views = (*parent.views, parent.place) if parent.kind in CLIPPING else parent.views
        return Node(element, kind, place, window, views, parent.is_in_menu)


def _is_a_target(node: Node) -> bool:
    """UI Automation calls a control "on screen" even under another window, so Windows is asked."""
    x, y, width, height = node.place
    if node.kind not in ACTS_AS_ONE or min(width, height) <= 2:
        return False
    corners = [(left, top) for left in (x + 1, x + width - 2) for top in (y + 1, y + height - 2)]
    return all(view.holds(*node.place.centre) for view in node.views) and all(
        windows.window_at(*point) == node.window
        for point in ((x + width // 2, y + height // 2), *corners)
    )

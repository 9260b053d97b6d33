"""Walks the accessibility tree over D-Bus. It reads roles and places, and no text but titles."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from neuromouse.desktop.bus import (
    BUS_DAEMON,
    PROPERTIES,
    Bus,
    BusError,
    Remote,
    bus_errors,
    method_call,
)
from neuromouse.events import Rect

LAUNCHER = Remote("org.a11y.Bus", "/org/a11y/bus", "org.a11y.Bus")
STATUS = LAUNCHER._replace(interface="org.a11y.Status")
ACCESSIBLE, COMPONENT, TEXT = (f"org.a11y.atspi.{n}" for n in ("Accessible", "Component", "Text"))
ROOT = ("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root")
SCREEN_COORDINATES = 0

# AtspiStateType, as bits.
EDITABLE, EXPANDABLE, FOCUSABLE, MULTI_LINE = (1 << state for state in (7, 9, 11, 17))
SELECTABLE, SENSITIVE, SHOWING, MANAGES_DESCENDANTS = (1 << state for state in (22, 24, 25, 31))
# AtspiRole.
MENU_ROLES = {"check menu item": 8, "menu": 33, "menu item": 35, "radio menu item": 45}
BUTTON_ROLES = {
    "check box": 7,
    "combo box": 11,
    "page tab": 37,
    "push button": 43,
    "radio button": 44,
    "table column header": 57,
    "toggle button": 62,
    "link": 88,
    "push button menu": 129,
    "switch": 130,
}
ITEM_ROLES = {"icon": 26, "list item": 32, "table cell": 56, "tree item": 91}
FIELD_ROLES = {"password text": 40, "text": 61, "entry": 79}
CLIPPING_ROLES = {"scroll pane": 49, "viewport": 68, "document web": 95}
PLACED_ROLES = {
    *(MENU_ROLES | BUTTON_ROLES | ITEM_ROLES | FIELD_ROLES | CLIPPING_ROLES).values(),
}
MOST_CHILDREN = 300
MOST_CALLS_IN_FLIGHT = 100
SILENCE_S = 0.3

Node = tuple[str, str]
"""The service and path of an accessible object."""


class Window(NamedTuple):
    node: Node
    title: str
    process_id: int
    place: Rect


class Control(NamedTuple):
    place: Rect
    is_menu_entry: bool


def switch_on(note: Path) -> None:
    """Qt programs and browsers publish no tree without this flag, and GNOME keeps it for good.

    So the file `note` says that it was off, and outlasts a crash.
    """
    with suppress(BusError, OSError), Bus() as session:
        if not session.get(STATUS, "IsEnabled"):
            note.touch(mode=0o600)
            _set_enabled(session, True)


def restore(note: Path) -> None:
    """Off again if it was we who switched it on, unless a screen reader has come to need it."""
    with suppress(BusError, OSError):
        if note.exists():
            with Bus() as session:
                if not session.get(STATUS, "ScreenReaderEnabled"):
                    _set_enabled(session, False)
            note.unlink()


def _set_enabled(session: Bus, is_enabled: bool) -> None:
    flag = (STATUS.interface, "IsEnabled", ("b", is_enabled))
    session.call(STATUS._replace(interface=PROPERTIES), "Set", "ssv", *flag)


class Tree:
    """All the calls about one level go out together, so a walk waits once a level."""

    def __init__(self, budget_s: float) -> None:
        with Bus() as session:
            (address,) = session.call(LAUNCHER, "GetAddress")
        self._bus = Bus(address)
        self._deadline = time.monotonic() + budget_s

    def close(self) -> None:
        self._bus.close()

    def windows(self) -> list[Window]:
        programs = self._children([ROOT])[0]
        nodes = [node for children in self._children(programs) for node in children]
        nodes = [node for node, state in self._states(nodes).items() if state & SHOWING]
        titles, places = self._properties(nodes, ACCESSIBLE, "Name"), self._places(nodes)
        return [
            Window(node, titles.get(node, ""), self._process_id(node), place)
            for node, place in places.items()
        ]

    def controls(self, window: Window) -> Iterator[Control]:
        level: dict[Node, Rect | None] = dict.fromkeys(self._children([window.node])[0])
        """Each node, and the scrolled view that it lies in."""
        seen = {window.node}
        while level:
            seen |= level.keys()
            states = {n: state for n, state in self._states(list(level)).items() if state & SHOWING}
            roles = self._ask(list(states), ACCESSIBLE, "GetRole")
            places = self._places([node for node, role in roles.items() if role in PLACED_ROLES])
            fields = [node for node in places if roles[node] in FIELD_ROLES.values()]
            lengths = self._properties(fields, TEXT, "CharacterCount")
            for node, place in places.items():
                is_menu_entry = roles[node] in MENU_ROLES.values()
                view = None if is_menu_entry else level[node]
                if _acts_as_one(roles[node], states[node], lengths.get(node)) and (
                    view is None or view.holds(*place.centre)
                ):
                    yield Control(place, is_menu_entry)
                if roles[node] in CLIPPING_ROLES.values():
                    level[node] = level[node] or place
            parents = self._of_modest_size(list(roles), states)
            level = {
                child: level[parent]
                for parent, children in zip(parents, self._children(parents), strict=True)
                for child in children[:MOST_CHILDREN]
                if child not in seen
            }

    def _process_id(self, node: Node) -> int:
        try:
            return int(self._bus.call(BUS_DAEMON, "GetConnectionUnixProcessID", "s", node[0])[0])
        except BusError:
            return 0

    def _of_modest_size(self, nodes: list[Node], states: dict[Node, int]) -> list[Node]:
        """Asking a spreadsheet for its children would freeze it."""
        tables = [node for node in nodes if states[node] & MANAGES_DESCENDANTS]
        counts = self._properties(tables, ACCESSIBLE, "ChildCount")
        return [n for n in nodes if n not in tables or 0 < counts.get(n, 0) <= MOST_CHILDREN]

    def _children(self, nodes: Sequence[Node]) -> list[list[Node]]:
        found = self._ask(nodes, ACCESSIBLE, "GetChildren")
        return [[(name, path) for name, path in found.get(node, ()) if name] for node in nodes]

    def _states(self, nodes: Sequence[Node]) -> dict[Node, int]:
        found = self._ask(nodes, ACCESSIBLE, "GetState")
        return {node: words[0] for node, words in found.items() if words}

    def _places(self, nodes: Sequence[Node]) -> dict[Node, Rect]:
        found = self._ask(nodes, COMPONENT, "GetExtents", "u", SCREEN_COORDINATES)
        return {node: Rect(*box) for node, box in found.items() if min(box[2:]) > 0}

    def _properties(self, nodes: Sequence[Node], interface: str, name: str) -> dict[Node, Any]:
        found = self._ask(nodes, PROPERTIES, "Get", "ss", interface, name)
        return {node: value for node, (_, value) in found.items()}

    def _ask(self, nodes: Sequence[Node], interface: str, *call: Any) -> dict[Node, Any]:
        """The answers that came. A program that is hung, or has closed, gives none."""
        from jeepney import HeaderFields, MessageType

        connection, answers = self._bus.connection, {}
        for start in range(0, len(nodes), MOST_CALLS_IN_FLIGHT):
            if time.monotonic() > self._deadline:
                break
            waiting = {}
            with bus_errors("The accessibility bus"), suppress(TimeoutError):
                for node in nodes[start : start + MOST_CALLS_IN_FLIGHT]:
                    serial = next(connection.outgoing_serial)
                    connection.send(method_call(Remote(*node, interface), *call), serial=serial)
                    waiting[serial] = node
                while waiting:
                    reply = connection.receive(timeout=SILENCE_S)
                    asker = waiting.pop(reply.header.fields.get(HeaderFields.reply_serial), None)
                    if asker and reply.header.message_type == MessageType.method_return:
                        answers[asker] = reply.body[0]
        return answers


def _acts_as_one(role: int, state: int, length: int | None) -> bool:
    """Not so a field with text, where the caret goes, nor a row with an arrow that unfolds it."""
    if not state & SENSITIVE or role in CLIPPING_ROLES.values():
        return False
    if role in FIELD_ROLES.values():
        return state & (EDITABLE | MULTI_LINE) == EDITABLE and length == 0
    if role in ITEM_ROLES.values():  # a web page's lists and tables are mere text
        return bool(state & (FOCUSABLE | SELECTABLE)) and not state & EXPANDABLE
    return True

"""Where the buttons, tabs and menu entries on the screen are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, NamedTuple, Protocol

from neuromouse.desktop import atspi, uia, x11
from neuromouse.desktop.session import session_type
from neuromouse.events import Rect

MATCH_PX = 3
SCALES = (1, 2, 3)
DEEPEST_CLIENT = 2


class ControlReader(Protocol):
    """What a system must supply. macOS would use AXUIElement."""

    def read(self, budget_s: float) -> list[Rect]:
        """In desktop pixels, the controls that are in view and act alike wherever they are hit.

        Leave out any that is in doubt: a missing control costs seconds, a false one a wrong click.
        Return what there is when the time is up. Raise DesktopError if nothing can be asked.
        """


def open_control_reader() -> ControlReader | None:
    """None where there is no reader. On Wayland a program does not know where its window is."""
    if session_type() == "windows":
        return uia.WindowsControls()
    return LinuxControls() if session_type() == "x11" else None


class Layer(NamedTuple):
    """A window as X has it."""

    place: Rect
    outlines: tuple[Rect, ...]
    """With and without its frame: programs differ in which they call their window."""
    title: str
    process_id: int | None
    is_popup: bool
    is_menu: bool


class LinuxControls:
    """On X11. AT-SPI calls a control "showing" even under another window, so X is asked."""

    def read(self, budget_s: float) -> list[Rect]:
        with closing(x11.connect()) as display:
            layers = list(_layers_from_the_top(display))
        found: list[Rect] = []
        in_open_menu: list[Rect] = []
        with closing(atspi.Tree(budget_s)) as tree:
            for own, scale, window in _matches(layers, tree.windows()):
                for control in tree.controls(window):
                    place = _scaled(control.place, scale)
                    top = next((each for each in layers if each.place.holds(*place.centre)), None)
                    if top and top.is_popup and control.is_menu_entry:
                        in_open_menu.append(place)
                    elif top is own and not _is_partly_covered(place, layers[: layers.index(own)]):
                        found.append(place)
        # While a menu is open, a click elsewhere only closes it.
        has_open_menu = in_open_menu or any(layer.is_menu for layer in layers)
        return list(dict.fromkeys(in_open_menu if has_open_menu else found))


def _matches(
    layers: Sequence[Layer], windows: Sequence[atspi.Window]
) -> Iterator[tuple[Layer, int, atspi.Window]]:
    """A window whose place X does not confirm is left out: its controls' places are wrong too."""
    for index, layer in enumerate(layers):
        if any(_covers(above.place, layer.place) for above in layers[:index]):
            continue
        fits = [
            (scale, window)
            for window in windows
            for scale in SCALES
            # In a sandbox a program has another process number; its title then tells.
            if (window.process_id == layer.process_id or window.title == layer.title)
            and any(_is_same(_scaled(window.place, scale), each, scale) for each in layer.outlines)
        ]
        if len(fits) > 1:
            fits = [(scale, window) for scale, window in fits if window.title == layer.title]
        if len(fits) == 1:
            yield layer, *fits[0]


def _layers_from_the_top(display: Any) -> Iterator[Layer]:
    from Xlib import X
    from Xlib.error import XError

    root = display.screen().root
    for window in reversed(root.query_tree().children):
        with suppress(XError):  # It may close while we look.
            about = window.get_attributes()
            if about.map_state != X.IsViewable or about.win_class == X.InputOnly:
                continue
            if x11.is_click_through(window):
                continue
            client = _client_of(display, window) or window
            inner, outer = _place_of(root, client), _place_of(root, window)
            left, right, top, bottom = _numbers(display, client, "_NET_FRAME_EXTENTS", 4)
            size = (inner.width + left + right, inner.height + top + bottom)
            outlines = (inner, outer, Rect(inner.x - left, inner.y - top, *size))
            (process_id,) = _numbers(display, client, "_NET_WM_PID", 1)
            title = x11.title_of(display, client)
            is_popup = bool(about.override_redirect)
            is_menu = is_popup and _is_menu(display, window)
            yield Layer(outer, outlines, title, process_id or None, is_popup, is_menu)


def _is_menu(display: Any, window: Any) -> bool:
    kinds = window.get_full_property(display.get_atom("_NET_WM_WINDOW_TYPE"), 0)
    menus = {display.get_atom(f"_NET_WM_WINDOW_TYPE_{kind}_MENU") for kind in ("POPUP", "DROPDOWN")}
    return bool(kinds and menus.intersection(kinds.value))


def _numbers(display: Any, window: Any, name: str, count: int) -> list[int]:
    found = window.get_full_property(display.get_atom(name), 0)
    return list(found.value) if found and len(found.value) == count else [0] * count


def _client_of(display: Any, window: Any, depth: int = 0) -> Any | None:
    """The program's own window inside the window manager's frame."""
    if window.get_full_property(display.get_atom("WM_STATE"), 0):
        return window
    children = window.query_tree().children if depth < DEEPEST_CLIENT else ()
    return next(filter(None, (_client_of(display, child, depth + 1) for child in children)), None)


def _place_of(root: Any, window: Any) -> Rect:
    size, corner = window.get_geometry(), root.translate_coords(window, 0, 0)
    return Rect(corner.x, corner.y, size.width, size.height)


def _scaled(rect: Rect, scale: int) -> Rect:
    return Rect(*(side * scale for side in rect))


def _is_same(one: Rect, other: Rect, scale: int) -> bool:
    return all(abs(a - b) <= MATCH_PX * scale for a, b in zip(one, other, strict=True))


def _covers(cover: Rect, rect: Rect) -> bool:
    far_corner = (rect.x + rect.width - 1, rect.y + rect.height - 1)
    return cover.holds(rect.x, rect.y) and cover.holds(*far_corner)


def _is_partly_covered(rect: Rect, above: Sequence[Layer]) -> bool:
    """Aiming at the window on top would then be taken for aiming at the control."""
    return any(
        rect.x < x + width and x < rect.x + rect.width
        and rect.y < y + height and y < rect.y + rect.height
        for x, y, width, height in (layer.place for layer in above)
    )  # fmt: skip

"""Against a stand-in that keeps the portal's rules, on a private bus."""

import stat

import pytest

from neuromouse.desktop import backends
from neuromouse.desktop.backends import open_pointer
from neuromouse.desktop.wayland.portal import TOKEN_FILE
from neuromouse.errors import DesktopError
from neuromouse.events import Rect
from tests.buses import RefusalError, Service

PATH = "/org/freedesktop/portal/desktop"
SCREENS = {41: Rect(0, 0, 1920, 1080), 42: Rect(1920, 0, 1280, 1024)}
SIGNATURES = {
    "CreateSession": "a{sv}",
    "SelectDevices": "oa{sv}",
    "SelectSources": "oa{sv}",
    "Start": "osa{sv}",
    "NotifyPointerMotionAbsolute": "oa{sv}udd",
    "NotifyPointerMotion": "oa{sv}dd",
    "NotifyPointerButton": "oa{sv}iu",
    "NotifyPointerAxisDiscrete": "oa{sv}ui",
    "NotifyKeyboardKeysym": "oa{sv}iu",
    "Get": "ss",
}


class Portal(Service):
    version = 2
    dialog_answer = 0  # 0 allows, 1 cancels, None leaves the dialog standing.
    devices = 3
    screens = SCREENS

    def __init__(self, address, *names):
        super().__init__(address, "org.freedesktop.portal.Desktop", *names)
        self.dialogs_shown = 0
        self.valid_token = None
        self.is_started = False
        self.input = []

    def answer(self, member, message):
        from jeepney import DBusAddress, HeaderFields, new_signal

        fields = message.header.fields
        needs_session = member.startswith("Notify") or fields[HeaderFields.path] != PATH
        if fields[HeaderFields.signature] != SIGNATURES[member] or needs_session > self.is_started:
            raise RefusalError
        if member == "Get":
            return "v", (("u", self.version),)
        if member.startswith("Notify"):
            self.take(member.removeprefix("Notify"), *message.body[2:])
            return None, ()
        options = {name: value for name, (_, value) in message.body[-1].items()}
        sender = fields[HeaderFields.sender][1:].replace(".", "_")
        request = f"{PATH}/request/{sender}/{options['handle_token']}"
        code, results = self.start() if member == "Start" else (0, {})
        if member == "CreateSession":
            session = f"{PATH}/session/{sender}/{options['session_handle_token']}"
            results = {"session_handle": ("s", session)}
        elif member == "SelectDevices":
            self.options = options
        elif member == "SelectSources":
            self.is_multiple = options["multiple"]
        if code is not None:
            emitter = DBusAddress(request, interface="org.freedesktop.portal.Request")
            self.connection.send(new_signal(emitter, "Response", "ua{sv}", (code, results)))
        return "o", (request,)

    def take(self, *event):
        self.input.append(event)

    def streams(self):
        return [
            (node, {"position": ("(ii)", screen[:2]), "size": ("(ii)", screen[2:])})
            for node, screen in self.screens.items()
        ]

    def start(self):
        if self.options.get("restore_token", "") != self.valid_token:
            self.dialogs_shown += 1
            if self.dialog_answer != 0:
                return self.dialog_answer, {}
        self.is_started = True
        results = {"devices": ("u", self.devices), "streams": ("a(ua{sv})", self.streams())}
        if self.version >= 2 and self.options.get("persist_mode") == 2:
            self.valid_token = f"token-{len(self.calls)}"
            results["restore_token"] = ("s", self.valid_token)
        return 0, results


class Gnome(Portal):
    """At 200%. With `layout` 1 it divides absolute places, and with 2 it doubles relative moves."""

    def __init__(self, address, layout):
        super().__init__(address, "org.gnome.Mutter.DisplayConfig")
        self.layout, self.place, self.trail, self.presses = layout, 0j, [], []

    def answer(self, member, message):
        if member != "GetCurrentState":
            return super().answer(member, message)
        screens = [(each.x, each.y, 2.0, 0, False, [], {}) for each in self.screens.values()]
        signature = "ua((ssss)a(siiddada{sv})a{sv})a(iiduba(ssss)a{sv})a{sv}"
        return signature, (1, [], screens, {"layout-mode": ("u", self.layout)})

    def take(self, kind, *values):
        if kind == "PointerMotionAbsolute":
            screen, (x, y) = self.screens[values[0]], values[1:]
            if not (0 <= x < screen.width and 0 <= y < screen.height):
                raise RefusalError
            self.place = complex(*screen[:2]) + complex(x, y) / (2 if self.layout == 1 else 1)
        elif kind == "PointerMotion":
            self.place += complex(*values) * (1 if self.layout == 1 else 2)
        elif kind == "PointerButton" and values[1]:
            self.presses.append(self.place)
        self.trail.append(self.place)


class Kde(Portal):
    """Its streams have no position. Asked for one, it gives the whole desktop."""

    def __init__(self, address, version):
        super().__init__(address, "org.kde.KWin")
        self.kwin_version = version

    def answer(self, member, message):
        if member == "supportInformation":
            if not self.kwin_version:
                raise RefusalError
            return "s", (f"Version\n=======\nKWin version: {self.kwin_version}\n",)
        return super().answer(member, message)

    def streams(self):
        screens = self.screens if self.is_multiple else {40: Rect(0, 0, 3200, 1080)}
        return [(node, {"size": ("(ii)", screen[2:])}) for node, screen in screens.items()]


@pytest.fixture(autouse=True)
def _compositor_without_virtual_pointer(monkeypatch, session_bus):
    def refuse():
        raise backends.NoVirtualPointerError

    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-of-gnome")
    monkeypatch.setattr(backends, "WlrootsPointer", refuse)


@pytest.fixture
def portal(session_bus):
    with Portal(session_bus) as service:
        yield service


def test_input_arrives_within_the_right_screen(portal, tmp_path):
    with open_pointer(tmp_path) as pointer:
        pointer.set_screens(list(SCREENS.values()))
        pointer.move_to(2000, 100)
        pointer.click("right")
        pointer.scroll(0, 3)
        pointer.type_key("A")
        assert pointer.problem() is None
    assert portal.input == [
        ("PointerMotionAbsolute", 42, pytest.approx(80.5), pytest.approx(100.5)),
        ("PointerButton", 0x111, 1),
        ("PointerButton", 0x111, 0),
        ("PointerAxisDiscrete", 0, -3),
        ("KeyboardKeysym", 0x41, 1),
        ("KeyboardKeysym", 0x41, 0),
    ]


def test_xwayland_pixels_are_scaled_to_the_compositors(portal, tmp_path):
    with open_pointer(tmp_path) as pointer:
        pointer.set_screens([Rect(*(2 * side for side in each)) for each in SCREENS.values()])
        pointer.move_to(1000, 600)
    assert portal.input[0][1:] == pytest.approx((41, 500, 300), abs=0.5)


def test_consent_is_asked_once_though_each_token_serves_once(portal, tmp_path):
    for _ in range(3):
        with open_pointer(tmp_path) as pointer:
            assert not pointer.needs_consent_each_start
    assert portal.dialogs_shown == 1
    (token_file,) = tmp_path.iterdir()
    assert stat.S_IMODE(token_file.stat().st_mode) == 0o600


def test_a_damaged_token_only_costs_a_dialog(portal, tmp_path):
    (tmp_path / TOKEN_FILE).write_bytes(b"\0\0\0")
    open_pointer(tmp_path).close()
    assert portal.dialogs_shown == 1


def test_an_old_portal_is_known_to_forget(portal, tmp_path):
    portal.version = 1
    with open_pointer(tmp_path) as pointer:
        assert pointer.needs_consent_each_start
    assert "persist_mode" not in portal.options


@pytest.mark.parametrize(
    ("behaviour", "complaint"),
    [
        ({"dialog_answer": 1}, "refused"),
        ({"dialog_answer": None}, "Nobody answered"),
        ({"devices": 1}, "shared no pointer"),
        ({"screens": {}}, "no screen"),
    ],
)
def test_anything_short_of_consent_is_an_error(portal, tmp_path, monkeypatch, behaviour, complaint):
    monkeypatch.setattr("neuromouse.desktop.wayland.portal.CONSENT_TIMEOUT_S", 0.5)
    vars(portal).update(behaviour)
    with pytest.raises(DesktopError, match=f"{complaint}.*share every screen"):
        open_pointer(tmp_path)
    assert not any(path.read_text() for path in tmp_path.iterdir())


def test_sharing_that_is_stopped_is_noticed_without_a_move(portal, tmp_path):
    with open_pointer(tmp_path) as pointer:
        portal.is_started = False
        assert "stopped taking" in pointer.problem()
        with pytest.raises(DesktopError, match="stopped taking"):
            pointer.click()


def test_a_screen_left_out_moves_nothing_and_asks_again(portal, tmp_path):
    portal.screens = {41: SCREENS[41]}
    with open_pointer(tmp_path) as pointer:
        pointer.set_screens(list(SCREENS.values()))
        assert "not those in use" in pointer.problem()
        with pytest.raises(DesktopError, match="not those in use"):
            pointer.move_to(2000, 100)
    assert portal.input == []
    open_pointer(tmp_path).close()
    assert portal.dialogs_shown == 2


def test_a_desktop_with_neither_route_says_what_to_install(tmp_path):
    with pytest.raises(DesktopError, match="Install xdg-desktop-portal"):
        open_pointer(tmp_path)


@pytest.mark.parametrize("layout", [1, 2])
def test_on_a_scaled_gnome_clicks_land_in_place_even_after_a_nudge(session_bus, tmp_path, layout):
    places = [1900 + 1000j, 30 + 20j, 3000 + 900j]
    with Gnome(session_bus, layout) as gnome, open_pointer(tmp_path) as pointer:
        pointer.set_screens(list(SCREENS.values()))
        for place in places:
            pointer.move_to(int(place.real), int(place.imag))
            pointer.click()
            gnome.place += 40 - 15j
        assert gnome.presses == pytest.approx(places, abs=1)
        assert not any(at.real < 3 and at.imag < 3 for at in gnome.trail), "the hot corner"

        pointer.move_to(500, 500)
        pointer.press("left")
        gnome.trail.clear()
        pointer.move_to(600, 500)
        pointer.release("left")
        assert gnome.trail == pytest.approx([600 + 500j] * 2, abs=1)


@pytest.mark.parametrize(("version", "steps"), [("5.27.5", 50), ("6.5.2", 50), ("6.10.0", 5)])
def test_kde_gets_both_screens_as_one_and_whole_notches(session_bus, tmp_path, version, steps):
    with Kde(session_bus, version) as kde:
        for _ in range(2):
            with open_pointer(tmp_path) as pointer:
                pointer.set_screens(list(SCREENS.values()))
                pointer.move_to(2000, 100)
                pointer.scroll(0, -5)
    assert kde.input[:2] == [
        ("PointerMotionAbsolute", 40, pytest.approx(2000.5), pytest.approx(100.5)),
        ("PointerAxisDiscrete", 0, steps),
    ]
    assert kde.dialogs_shown == 1


def test_screens_with_no_place_are_refused_and_the_consent_is_kept(session_bus, tmp_path):
    with Kde(session_bus, None), pytest.raises(DesktopError, match="where its screens lie"):
        open_pointer(tmp_path)
    assert (tmp_path / TOKEN_FILE).read_text()

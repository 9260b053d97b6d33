import time
from contextlib import closing

from neuromouse.desktop import awake, x11
from neuromouse.desktop.bus import BUS_DAEMON, Bus
from tests.buses import Service
from tests.processes import wait_until


class Inhibitor(Service):
    def answer(self, member, message):
        return "u", (1,)


def test_the_x_screen_stays_on_only_while_it_is_held(bare_x_server, monkeypatch):
    monkeypatch.setattr(awake, "X11_RESET_EVERY_S", 0.05)
    with closing(x11.connect()) as display:

        def is_blank():
            return display.screen().root.screensaver_query_info().state == 1

        display.set_screen_saver(1, 0, 1, 1)
        wait_until(is_blank, "the screen to blank")
        with awake.KeepAwake():
            wait_until(lambda: not is_blank(), "the screen to come on")
            time.sleep(1.5)
            assert not is_blank()
        wait_until(is_blank, "the screen to blank again")


def test_gnome_and_kde_are_asked_on_a_connection_that_lasts(session_bus, monkeypatch):
    from jeepney import HeaderFields

    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    services = (awake.SCREEN_SAVER.service, awake.GNOME_SESSION.service)
    with Inhibitor(session_bus, *services) as desktop, Bus() as bus:
        with awake.KeepAwake():
            wait_until(lambda: len(desktop.calls) == 2, "both requests")
            (_, screen_saver), (_, gnome) = desktop.calls
            holder = gnome.header.fields[HeaderFields.sender]
            assert screen_saver.body == (awake.WHO, awake.WHY)
            assert gnome.body[3] == 12
            assert bus.call(BUS_DAEMON, "NameHasOwner", "s", holder) == (True,)
        wait_until(lambda: not bus.call(BUS_DAEMON, "NameHasOwner", "s", holder)[0], "the release")

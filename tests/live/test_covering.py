"""The live loop, beside stand-ins for GNOME Shell and KWin on a private bus."""

import pytest

from neuromouse.desktop.shell import find_shell
from neuromouse.live.covering import GRACE_S, Covering
from neuromouse.safety.protections import PAUSE
from tests.buses import Service, private_bus
from tests.live.rig import Rig


class Overview(Service):
    is_open = is_stuck = False

    def answer(self, member, message):
        if member == "Get":
            effects = ["blur", "overview"] if self.is_open else ["blur"]
            values = {"OverviewActive": ("b", self.is_open), "activeEffects": ("as", effects)}
            return "v", (values[message.body[1]],)
        closings = (("Set", ("b", False)), ("unloadEffect", "overview"))
        if (member, message.body[-1]) in closings:
            self.is_open = self.is_stuck
        return None, ()


@pytest.fixture
def covered(tmp_path, monkeypatch, request):
    desktop, name = getattr(request, "param", ("ubuntu:GNOME", "org.gnome.Shell"))
    with private_bus(tmp_path) as address, Overview(address, name) as overview:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        monkeypatch.setenv("XDG_CURRENT_DESKTOP", desktop)
        rig = Rig()
        Covering(rig.loop, find_shell())
        rig.run_until(lambda: rig.loop.engine)
        overview.is_open = True
        rig.run_until(lambda: "covered" in rig.loop.holds, timeout_s=3)
        yield rig, overview


@pytest.mark.parametrize(
    "covered", [("GNOME", "org.gnome.Shell"), ("KDE", "org.kde.KWin")], indirect=True
)
def test_an_overview_pauses_the_mouse_and_is_closed(covered):
    rig, overview = covered
    assert rig.state == ("paused", "covered")
    rig.run_until(lambda: rig.state[0] == "awake", timeout_s=GRACE_S + 4)
    assert not overview.is_open


def test_it_is_left_open_for_a_helper(covered):
    rig, overview = covered
    for _ in range(3):
        rig.loop.feel_hand()
        rig.run_for(GRACE_S / 2)
    rig.sentry.protections.place(PAUSE)
    rig.run_for(GRACE_S + 3)
    assert overview.is_open


def test_one_that_will_not_close_raises_the_alarm(covered):
    rig, overview = covered
    overview.is_stuck = True
    rig.run_until(lambda: rig.rung)
    assert rig.sentry.alarm.cause == "covered"

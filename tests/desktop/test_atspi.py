"""The desktop's accessibility flag, on the real launcher of its bus."""

import pytest

from neuromouse.bench.scenes import private_desktop
from neuromouse.desktop import atspi
from neuromouse.desktop.bus import PROPERTIES, Bus
from neuromouse.events import Rect
from tests.processes import require_programs


@pytest.mark.parametrize(
    ("before", "meanwhile", "after"),
    [(None, None, False), ("IsEnabled", None, True), (None, "ScreenReaderEnabled", True)],
)
def test_the_flag_goes_off_again_only_if_nobody_else_wants_it(tmp_path, before, meanwhile, after):
    require_programs("Xvfb", "openbox", "dbus-daemon")
    note = tmp_path / "note"

    def set_by_someone(flag):
        if flag:
            properties = atspi.STATUS._replace(interface=PROPERTIES)
            bus.call(properties, "Set", "ssv", atspi.STATUS.interface, flag, ("b", True))

    with private_desktop(Rect(0, 0, 100, 100)), Bus() as bus:
        bus.call(atspi.LAUNCHER, "GetAddress", timeout_s=30)
        set_by_someone(before)
        for _ in ("a start", "the start after a crash"):
            atspi.switch_on(note)
            assert bus.get(atspi.STATUS, "IsEnabled")
        set_by_someone(meanwhile)
        atspi.restore(note)
        assert bus.get(atspi.STATUS, "IsEnabled") == after
    assert not note.exists()

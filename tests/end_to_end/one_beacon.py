"""One coded beacon, and nothing else. With `swaps`, the painter's OpenGL window draws it light."""

import sys

from PySide6.QtTest import QTest

from neuromouse.events import Rect
from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.settings import Settings
from neuromouse.ui.application import create_application
from neuromouse.ui.beacons import Beacon, BeaconSet
from neuromouse.ui.painter.messages import Patch
from neuromouse.ui.painter.picture import Picture
from neuromouse.ui.painter.windows import SwappedWindow
from neuromouse.ui.surfaces import DesktopSurface

LABEL, SQUARE = coded_labels(1)[0], Rect(300, 200, 84, 84)

if __name__ == "__main__":
    application = create_application()
    if "swaps" in sys.argv:
        window = SwappedWindow()
        assert not window.has_graphics_card()
        window.arrange(Picture([Patch(SQUARE, None)], 1.0), application.primaryScreen())
        while True:
            QTest.qWait(100)
            window.shine([(200, 0)])
    beacons = BeaconSet(Settings(photosensitivity="cleared"), DesktopSurface())
    beacons.show({Beacon(LABEL): SQUARE})
    application.exec()

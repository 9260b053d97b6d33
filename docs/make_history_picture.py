"""Photograph the history window, on an invented history, for the clinician's guide.

python -m docs.make_history_picture
"""

import os
import tempfile
import time
from pathlib import Path

from neuromouse.bench.history import NAME, invent_history
from neuromouse.storage.home import open_store
from neuromouse.ui.application import create_application
from neuromouse.ui.history.sheet import PictureView
from neuromouse.ui.history.window import HistoryWindow

PICTURE = Path(__file__).parent / "images" / "history.png"


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"NEUROMOUSE_HOME": scratch, "QT_QPA_PLATFORM": "offscreen"}
        with open_store() as store:
            invent_history(store, years=0.45)
        application = create_application()
        window = HistoryWindow(NAME)
        window.resize(1340, 860)
        window.show()
        while window.summary.drawing.is_busy or not _has_chart(window):
            time.sleep(0.05)
            application.processEvents()
        PICTURE.parent.mkdir(exist_ok=True)
        window.grab().save(str(PICTURE))


def _has_chart(window):
    return any(view.image for view in window.findChildren(PictureView))


if __name__ == "__main__":
    main()

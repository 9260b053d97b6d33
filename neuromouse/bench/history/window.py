"""Opens the history window as a click in the tray would, and prints how long each stage took."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable

from neuromouse.errors import NeuroMouseError

_PATIENCE_S = 120.0


def time_window(name: str) -> dict[str, float]:
    """The clock starts with what a running tray has loaded, and counts the window's own imports."""
    import scipy.signal  # noqa: F401 - every decoder has loaded it

    from neuromouse.app.home import open_store
    from neuromouse.ui.application import create_application
    from profiles.store import Store  # noqa: F401 - the tray has read the profile

    application = create_application()
    began_s = time.perf_counter()
    with open_store() as store:
        store.profile(name).calibrations.active()
    times_s = {"store_s": time.perf_counter() - began_s}

    def wait_for(stage: str, has_come: Callable[[], object]) -> None:
        application.processEvents()
        while not has_come():
            if time.perf_counter() - began_s > _PATIENCE_S:
                raise NeuroMouseError(f"The window never reached {stage}.")
            time.sleep(0.005)
            application.processEvents()
        times_s[stage] = time.perf_counter() - began_s

    began_s = time.perf_counter()
    from neuromouse.ui.history.pictures import PictureView
    from neuromouse.ui.history.window import HistoryWindow

    window = HistoryWindow(name)
    window.show()
    wait_for("shown_s", window.isVisible)
    wait_for("summary_s", lambda: window.findings)
    wait_for("chart_s", lambda: any(view.image for view in window.findChildren(PictureView)))
    return times_s


if __name__ == "__main__":
    print(json.dumps(time_window(sys.argv[1])))

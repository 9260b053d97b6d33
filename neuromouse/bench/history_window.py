"""Opens the history window as a click in the tray would, and prints how long each stage took."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable

from neuromouse.errors import NeuroMouseError

Times = tuple[float, float]
"""Seconds on the clock, and of processor time."""

_PATIENCE_S = 120.0


def _now() -> Times:
    return time.perf_counter(), time.process_time()


def _since(began: Times) -> Times:
    return time.perf_counter() - began[0], time.process_time() - began[1]


def time_window(name: str) -> dict[str, Times]:
    """The clock starts with what a running tray has loaded, and counts the window's own imports."""
    import scipy.signal  # noqa: F401 - every decoder has loaded it

    from neuromouse.storage.home import open_store
    from neuromouse.ui.application import create_application
    from profiles.store import Store  # noqa: F401 - the tray has read the profile

    application = create_application()
    began = _now()
    with open_store() as store:
        store.profile(name).calibrations.active()
    times = {"store": _since(began)}

    def wait_for(stage: str, has_come: Callable[[], object]) -> None:
        application.processEvents()
        while not has_come():
            if _since(began)[0] > _PATIENCE_S:
                raise NeuroMouseError(f"The window never reached {stage}.")
            time.sleep(0.02)
            application.processEvents()
        times[stage] = _since(began)

    began = _now()
    from neuromouse.ui.history.sheet import PictureView
    from neuromouse.ui.history.window import HistoryWindow

    window = HistoryWindow(name)
    window.resize(1340, 780)  # as on a laptop, where the chart is in view
    window.show()
    wait_for("shown", window.isVisible)
    wait_for("summary", lambda: window.findings)
    wait_for("chart", lambda: any(view.image for view in window.findChildren(PictureView)))
    return times


if __name__ == "__main__":
    print(json.dumps(time_window(sys.argv[1])))

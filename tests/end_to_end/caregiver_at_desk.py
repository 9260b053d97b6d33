"""The whole tray program in real time, with a caregiver who works its wizard from the first start.

Arguments: the name of an LSL stream, and the file for the events.
"""

import sys
from pathlib import Path

from calibration import schedules
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.plan import Request
from neuromouse.ui.application import create_application
from neuromouse.ui.beacons import FrameTiming
from neuromouse.ui.theme import apply_theme
from neuromouse.ui.tray.program import Program
from tests import caregiver
from tests.caregiver import press, reach, wait_for


def main(stream, events):
    schedules._LOCKED_LOOKS_S = 0.0  # One brisk round, as every second here is a real one.
    schedules._LOCKED_LOOK_S, schedules._LOCKED_GAP_S, schedules._READING_S = 1.4, 0.3, 1.4
    FrameTiming.late_share = FrameTiming.jitter_s = 0.0  # A busy computer must not fall back.
    application = create_application()
    apply_theme(application, dark=False)
    program = Program(Request(events_path=Path(events)), Heartbeat(), lambda text: None)
    program.start()
    wizard = wait_for(lambda: program.windows.open.get("headset"))
    caregiver.answer_questions(wizard)
    press(wizard, "Next")
    press(wizard, "An LSL stream")
    wizard.page._streams.setEditText(stream)
    press(wizard, "Connect")
    reach(wizard, "Put on the headset")
    press(wizard, "Next")
    reach(wizard, "Every electrode has good contact")
    press(wizard, "Next")
    caregiver.follow_cues(wizard)
    wait_for(lambda: not wizard.page.is_passing)
    print(wizard.page.title, flush=True)
    for button in ("Next", "Next", "Next", "Finish"):
        press(wizard, button)
    application.exec()


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The whole tray program on a fast clock, used by someone with a list of things to do.

Arguments: a profile, the goals as JSON, and perhaps a recording to replay as the answers.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

from neuromouse.eeg.readers import read_recording
from neuromouse.eeg.sources.link import FastClock
from neuromouse.events import Click, Rect
from neuromouse.live import loop
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.plan import Request, make_plan
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SimulatedUser
from neuromouse.ui.application import create_application
from neuromouse.ui.tray.program import Program
from tests.people import person

SPEED = 30
TICK_S = 0.1
SECONDS = 900


def main(profile, goals, recording=None):
    loop.TICK_S = TICK_S  # Each turn costs a call to the X server, which no clock speeds up.
    application, clock = create_application(), FastClock(SPEED)
    who = ReplayedPerson(read_recording(Path(recording))) if recording else person()
    source = SimulatedSource(person=who, clock=clock.now_s)
    source.user = SimulatedUser(who, slip_share=0.0)  # The tests expect each action exactly once.
    source.user.want(
        *(Rect(*goal) if isinstance(goal, list) else goal for goal in json.loads(goals))
    )
    request = Request(profile, "simulated", seconds=SECONDS)
    program = Program(request, Heartbeat(), print, clock)
    program.start(replace(make_plan(profile, request), source=source))
    running = program.pointing.running

    def finish_when_done():
        if source.user.goal is None:
            running.loop.stop()

    def note_what_covers_a_click(event):
        sheets = running.overlay.sheets.panes
        if isinstance(event, Click):
            print("covered" if any(pane.isVisible() for pane in sheets) else "bare")

    running.loop.ask(lambda live: live.chores.append(finish_when_done))
    running.event_seen.connect(note_what_covers_a_click)
    application.exec()
    if program.failure or source.user.goal is not None:
        sys.exit(
            f"Still wanted {source.user.goal} after {clock.now_s():.0f} s: {program.failure!r}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

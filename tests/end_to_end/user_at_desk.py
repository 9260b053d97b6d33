"""The whole tray program on a fast clock, used by someone with a list of things to do.

Arguments: a profile, the goals as JSON, and perhaps a recording to replay as the answers.
"""

import json
import sys
import threading
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QRect, QTimer

from neuromouse.eeg.readers import read_recording
from neuromouse.eeg.sources.link import FastClock
from neuromouse.events import Rect, ZoomFinished
from neuromouse.live import loop
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.plan import Request, make_plan
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SimulatedUser
from neuromouse.ui import running as ui_running
from neuromouse.ui.application import create_application
from neuromouse.ui.tray.program import Program
from tests.people import person

SPEED = 30
TICK_S = 0.1
SECONDS = 900
DRAWING_S = 30


class Eyes:
    """Time stands still until an offer is on the screen, so nobody answers what is not there."""

    def __init__(self, running):
        self._loop, self._overlay = running.loop, running.overlay
        self._drawn, self._change = None, threading.Condition()
        self._timer = QTimer(interval=10)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def wait_to_see(self):
        engine = self._loop.engine
        if engine and engine.offer.beacons:
            with self._change:
                is_drawn = self._change.wait_for(lambda: self._drawn is engine.offer, DRAWING_S)
            assert is_drawn, engine.offer

    def note_what_covers_a_click(self, event):
        """On the loop's thread, just before the pointer sets off."""
        if isinstance(event, ZoomFinished):
            print("covered" if self._is_covered() or self._overlay.beacons.places else "bare")

    def _is_covered(self):
        return any(pane.isVisible() for pane in self._overlay.sheets.panes)

    def _look(self):
        offer, places = self._overlay.situation.offer, self._overlay.beacons.places
        if offer is None or offer is self._drawn:
            return
        wanted = [self._overlay.surface.place_of(rect) for rect in offer.beacons.values()]
        if len(places) == len(wanted) and all(map(QRect.contains, places, wanted)):
            if offer.magnifier and self._is_covered():
                print("magnified")
            with self._change:
                self._drawn = offer
                self._change.notify()


def main(profile, goals, recording=None):
    loop.TICK_S = TICK_S  # Each turn costs a call to the X server, which no clock speeds up.
    ui_running.CLEARING_S = DRAWING_S  # The order is tested, and not how busy the computer is.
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

    eyes = Eyes(running)
    running.loop.ask(lambda live: live.chores.extend([finish_when_done, eyes.wait_to_see]))
    running.loop.ask(lambda live: live.listeners.append(eyes.note_what_covers_a_click))
    application.exec()
    if program.failure or source.user.goal is not None:
        sys.exit(
            f"Still wanted {source.user.goal} after {clock.now_s():.0f} s: {program.failure!r}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

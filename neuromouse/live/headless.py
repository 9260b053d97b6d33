"""`run` where there is no desktop: all that it can give is the file of events."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.desktop.session import require_display
from neuromouse.events import Rect
from neuromouse.live.heartbeat import Heartbeat
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan, Request
from neuromouse.live.protecting import Watched, watch_for_hangs
from neuromouse.live.renewal import Renewal
from neuromouse.live.services import EventFile, SessionLog

SCREEN = Rect(0, 0, 1920, 1080)


def run_headless(
    plan: Plan, request: Request, heartbeat: Heartbeat, say: Callable[[str], None]
) -> None:
    if request.events_path is None:
        # What is wrong with the command itself is worth knowing before the lack of a desktop.
        with closing(plan.source):
            plan.source.open()
            plan.make_engine(plan.settings, [SCREEN], awake=False)
        require_display()
        return
    loop = LiveLoop(plan, [SCREEN], lambda: VirtualPointer(SCREEN.width // 2, SCREEN.height // 2))
    events = EventFile(request.events_path, append=request.is_restart)
    events.follow(loop)
    history = SessionLog(loop, plan.profile or "")
    Watched(loop, heartbeat.sentry)
    Renewal(loop)
    watch_for_hangs(loop, heartbeat)
    loop.chores.append(lambda: loop.stop() if heartbeat.should_stop else None)
    say("There is no display, so no real pointer moves: only the events are written.")
    with closing(events), closing(history):
        loop.run()

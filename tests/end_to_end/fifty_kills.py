"""Kills fifty live loops that write to one database, and prints how long each had run.

They are forked and run side by side, since starting fifty programs in turn would take minutes.
"""

import json
import os
import random
import signal
import time

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.events import Rect
from neuromouse.language.lexicon import load_lexicon
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import NoHeadset, Plan
from neuromouse.live.services import SessionLog
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store

AT_ONCE = 25
LIFETIMES_S = (0.1, 9.0)


def live(name, ready):
    """Sleeps and wakes at every tick, so that there is always history to write."""
    plan = Plan({}, Settings(point_by="switch"), NoHeadset(), profile=name)
    loop = LiveLoop(plan, [Rect(0, 0, 120, 120)], VirtualPointer)
    SessionLog(loop, name)
    while loop.engine is None:
        loop.tick()
        time.sleep(0.002)
    os.write(ready, b".")
    while True:
        loop.tell(lambda engine: engine.wake() if engine.state == "asleep" else engine.sleep())
        loop.tick()
        time.sleep(0.1)


def start(name):
    heard, ready = os.pipe()
    if (pid := os.fork()) == 0:
        try:
            live(name, ready)
        finally:
            os._exit(1)
    os.close(ready)
    assert os.read(heard, 1), f"{name} did not start"
    return pid, time.monotonic()


def main():
    chance, lifetimes_s = random.Random(0), {}
    names = [f"profile {number}" for number in range(50)]
    with open_store() as store:
        for name in names:
            store.create(name)
    load_lexicon(Settings().language)  # or each of the fifty would read the word list anew
    running = {}
    while names or running:
        if names and len(running) < AT_ONCE:
            name = names.pop()
            running[name] = (*start(name), chance.uniform(*LIFETIMES_S))
        for name, (pid, began_s, lifetime_s) in list(running.items()):
            if time.monotonic() - began_s >= lifetime_s:
                lifetimes_s[name] = time.monotonic() - began_s
                os.kill(pid, signal.SIGKILL)
                os.waitpid(running.pop(name)[0], 0)
        time.sleep(0.005)
    print(json.dumps(lifetimes_s))


if __name__ == "__main__":
    main()

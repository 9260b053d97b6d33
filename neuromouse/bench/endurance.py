"""Hours of pointing through the live loop on a fast clock, to see whether memory grows."""

from __future__ import annotations

import sys

import psutil

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.link import FastClock
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Click
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.live.services import SessionLog, Sounds
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.simulation.user import SCREEN
from neuromouse.storage.home import open_store
from neuromouse.storage.loading import load_models

PROFILE = "benchmark"

_TICK_S = 0.125
_WARM_UP_S = 600.0
_SAMPLES = 48


def growth_mb(hours: float) -> float:
    """The rise of resident memory to its peak, after up to ten minutes more for warming up."""
    with open_store() as store:
        models = load_models(store, PROFILE)
    clock, pointer = FastClock(), VirtualPointer()
    source = SimulatedSource(models["beacons"].channels, skill=1.2, clock=clock.now_s, roam=True)
    plan = Plan(models, Settings(), source, PROFILE, "simulated", awake=True)
    loop = LiveLoop(plan, [SCREEN], lambda: pointer, clock)
    Sounds(loop, lambda sound: None)
    history, clicked = SessionLog(loop, PROFILE), set[bool]()
    loop.listeners.append(lambda event: clicked.add(isinstance(event, Click)))
    sizes_mb = []
    try:
        for seconds in (min(_WARM_UP_S, hours * 3600), *[hours * 3600 / _SAMPLES] * _SAMPLES):
            for _ in range(round(seconds / _TICK_S)):
                loop.tick()
                clock.wait(_TICK_S)
                pointer.actions.clear()
            sizes_mb.append(psutil.Process().memory_info().rss / 1e6)
    finally:
        loop.close()
        history.close()
    if True not in clicked:
        raise NeuroMouseError("nothing was clicked, so the loop was not at work")
    return float(max(sizes_mb) - sizes_mb[0])


if __name__ == "__main__":
    print(growth_mb(float(sys.argv[1])))

"""The live loop on a fast clock, with a simulated person who counts as a real headset."""

from neuromouse.desktop.pointer import VirtualPointer
from neuromouse.eeg.sources.base import Chunk
from neuromouse.eeg.sources.link import FastClock
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Notice, Rect, State
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.live.protecting import Watched
from neuromouse.live.sentry import Sentry
from neuromouse.live.services import Sounds
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.storage.home import open_store, protections
from neuromouse.storage.profile import save_calibration
from tests.people import beacon_model, beacon_recording, outcome_of, person

SCREEN = Rect(0, 0, 800, 600)
TARGET = Rect(500, 120, 120, 120)
QUICK = {"spot_px": 36, "use_screen_hints": False}
TICK_S = 0.1


def make_profile(name="ann", **settings):
    with open_store() as store:
        save_calibration(store, name, outcome_of(beacon_recording()))
        store.profile(name).update_settings(QUICK | settings, defaults=Settings().as_dict())
    return name


class Headset(SimulatedSource):
    """It can be switched off, so that it will not open, and it can drop packets."""

    is_live = True

    def __init__(self, clock):
        super().__init__(person=person(), clock=clock.now_s)
        self.is_on = True
        self.drops_next = self._lost = 0
        self.openings = 0

    def open(self):
        if not self.is_on:
            raise NeuroMouseError("The headset does not answer: switch it on.")
        self.openings += 1
        super().open()

    def read(self):
        chunk = super().read()
        dropped = min(self.drops_next, chunk.samples_uv.shape[1])
        self.drops_next -= dropped
        self._lost += dropped
        kept = chunk.samples_uv[:, dropped:]
        lost, self._lost = (self._lost, 0) if kept.size else (0, self._lost)
        return Chunk(kept, lost)


class Rig:
    def __init__(self, screens=(SCREEN,), pointer=None, settings=None, **plan):
        self.clock = FastClock()
        self.headset = Headset(self.clock)
        self.pointer = pointer or VirtualPointer(400, 300)
        plan = {"models": {"beacons": beacon_model()}, "awake": True, **plan}
        plan = Plan(
            settings=Settings(**QUICK | {"photosensitivity": "cleared"} | (settings or {})),
            source=self.headset,
            **plan,
        )
        self.loop = LiveLoop(plan, screens, lambda: self.pointer, self.clock)
        self.events, self.played = [], []
        self.loop.listeners.append(self.events.append)
        Sounds(self.loop, self.played.append)
        self.sentry, self.rung = Sentry(protections(), self.clock.now_s), []
        self.sentry.bells += [self.rung.append, lambda _: self.played.append("alarm")]
        Watched(self.loop, self.sentry)

    @property
    def state(self):
        last = self.of(State)[-1]
        return last.state, last.reason

    @property
    def notices(self):
        latest = {event.topic: event.text for event in self.of(Notice)}
        return {topic: text for topic, text in latest.items() if text}

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def run_for(self, seconds):
        for _ in range(round(seconds / TICK_S)):
            self.loop.tick()
            self.sentry.tick()
            self.clock.wait(TICK_S)

    def run_until(self, condition, timeout_s=150):
        """How many seconds it took."""
        began_s = self.clock.now_s()
        while not condition():
            assert self.clock.now_s() - began_s < timeout_s, "it never happened"
            self.run_for(TICK_S)
        return self.clock.now_s() - began_s

    def pursue(self, *goals):
        self.run_for(TICK_S)
        self.headset.user.want(*goals)
        self.run_until(lambda: self.headset.user.goal is None)

    def clicks(self, target=TARGET):
        """Whether the person can click this, on the pointer itself."""
        self.pursue(target)
        kind, x, y, *_ = self.pointer.actions[-1]
        return kind == "click" and target.holds(x, y)

    def start_drag(self):
        self.pursue("drag", TARGET)
        assert self.pointer.down == {"left"}

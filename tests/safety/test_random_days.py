"""Random faults, crashes, restores and actions against the real loop, sentry and store.

The day keeps its own account of what has been done to the user, and checks the program against it
at every tick.
"""

import json
import random
from collections import Counter

from neuromouse.eeg.sources.link import FastClock
from neuromouse.events import Alarm, Chosen
from neuromouse.live import plan
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Request
from neuromouse.live.protecting import Watched
from neuromouse.live.sentry import RING_EVERY_S, Sentry
from neuromouse.safety.protections import ESCAPE, NIGHT, PAUSE, Protections
from neuromouse.storage.home import data_folder, open_store
from neuromouse.storage.profile import change_settings, read_settings
from tests.live.rig import SCREEN, TARGET, Headset, make_profile
from tests.live.test_faults import FlakyPointer

TICK_S, REST_S = 0.25, 100.0
FAULTS = ("headset_off", "trickle", "drift", "no_pointer", "stuck")
STEPS = {
    "wait": 5, "break_something": 3, "mend": 4, "crash": 3, "reboot": 1, "restore": 1,
    "escape": 1, "say_yes": 1, "pause": 1, "acknowledge": 1, "act": 6,
}  # fmt: skip


class Day:
    def __init__(self, seed, monkeypatch):
        self.rng, self.clock, self.seen = random.Random(seed), FastClock(), Counter()
        self.pointer, self.faults = FlakyPointer(400, 300), set()
        self.is_calling = self.is_paused = self.is_escaped = self.is_uncleared = False
        self.rest_ends_s = self.helpless_s = self.well_s = self.rang_s = self.called_s = 0.0
        monkeypatch.setattr(plan, "make_source", lambda *_: Headset(self.clock))
        make_profile(source="lsl:cap", photosensitivity="cleared", flicker_rest_s=REST_S)
        self.new_process()
        self.start_loop()

    def new_process(self, watch=None):
        self.protections = Protections(data_folder(), lambda: 2e9 + self.clock.now_s())
        self.sentry, self.loop = Sentry(self.protections, self.clock.now_s), None
        self.sentry.bells.append(lambda _: setattr(self, "rang_s", self.clock.now_s()))
        if watch:
            self.sentry.take_over(json.loads(json.dumps(watch)))

    def start_loop(self):
        made = plan.make_plan("ann", Request())
        self.loop, self.headset = (
            LiveLoop(made, [SCREEN], lambda: self.pointer, self.clock),
            made.source,
        )
        Watched(self.loop, self.sentry)
        self.loop.listeners.append(self.hear)

    def hear(self, event):
        if isinstance(event, Alarm) and event.reason == "call":
            self.is_calling, self.called_s = True, self.clock.now_s()
        elif isinstance(event, Chosen) and event.name == "flicker_rest":
            self.rest_ends_s = self.clock.now_s() + REST_S
        elif isinstance(event, Chosen) and event.name == "drag":
            self.loop.engine._mouse.modifiers = ("shift",)  # Saves a trip through the keyboard.
        self.seen["shifted drag"] += bool(self.pointer.down and self.pointer.modifiers)

    def run_for(self, seconds, until=lambda: False):
        for _ in range(round(seconds / TICK_S)):
            if self.loop:
                self.apply_faults()
                self.loop.tick()
            self.sentry.tick()
            self.check()
            self.clock.wait(TICK_S)
            if until():
                return

    def apply_faults(self):
        faults, now_s = self.faults, self.clock.now_s()
        is_silent = "headset_off" in faults or ("trickle" in faults and now_s % 3 > TICK_S)
        self.headset.is_on = "headset_off" not in faults
        if is_silent != getattr(self.headset, "is_silent", False):
            self.headset.is_silent = is_silent
            self.headset.unplug() if is_silent else self.headset.plug_in()
        self.pointer.failure = "Consent was withdrawn." if "no_pointer" in faults else None
        self.pointer.stuck = "Another program holds it." if "stuck" in faults else None
        if "drift" in faults and now_s % 2 == 0:
            self.pointer.move_to(100 + round(now_s * 2.5) % 500, 300)

    def check(self):
        now_s, engine = self.clock.now_s(), self.loop and self.loop.engine
        is_helpless = bool(self.faults or self.is_escaped or self.is_uncleared or not self.loop)
        self.helpless_s = self.helpless_s + TICK_S if is_helpless and not self.is_paused else 0.0
        self.well_s = 0.0 if is_helpless else self.well_s + TICK_S
        is_ringing = self.sentry.alarm and now_s - self.rang_s <= RING_EVERY_S + TICK_S
        if self.helpless_s >= 90 or self.is_calling:
            self.seen["call" if self.is_calling else "helpless"] += 1
            assert is_ringing
        elif self.is_paused or self.well_s >= 45:
            self.seen["quiet"] += 1
            assert self.sentry.alarm is None
        is_resting = now_s < self.rest_ends_s - 1
        if engine and (self.is_escaped or self.is_uncleared or is_resting or self.is_paused):
            self.seen["resting" if is_resting else "still"] += 1
            assert not engine.offer.beacons
            assert self.is_paused or not self.protections.allows_flicker(self.loop.settings)
        if engine and engine.state != "awake":
            assert not (self.pointer.down or self.pointer.modifiers)

    def wait(self):
        self.run_for(self.rng.choice([3, 20, 100]))

    def break_something(self):
        self.faults.add(self.rng.choice(FAULTS))

    def mend(self):
        self.faults.clear()
        self.is_paused = self.is_escaped = False
        for name in (PAUSE, NIGHT, ESCAPE):
            self.protections.lift(name)
        if self.is_uncleared:
            self.answer("cleared")

    def crash(self):
        # The real supervisor's release is tested on an X server.
        self.pointer.down, self.pointer.modifiers = set(), set()
        self.new_process(self.sentry.hand_over())
        self.sentry.note_restart()
        self.run_for(self.rng.choice([1, 4, 36]))
        self.new_process(self.sentry.hand_over())
        self.start_loop()

    def reboot(self):
        self.loop.close()
        assert not (self.pointer.down or self.pointer.modifiers)
        self.new_process()
        self.helpless_s = self.well_s = 0.0
        self.start_loop()

    def restore(self):
        (data_folder() / "neuromouse.db").write_bytes(b"rot" * 2000)
        self.is_uncleared = True
        self.crash()
        with open_store() as store:
            store.back_up(force=True)

    def escape(self):
        self.protections.place(ESCAPE)
        self.is_escaped = True

    def say_yes(self):
        self.answer("at_risk")

    def answer(self, answer):
        change_settings("ann", {"photosensitivity": answer})
        self.is_uncleared = answer != "cleared"
        self.loop.set_settings(read_settings("ann"))

    def pause(self):
        self.protections.place(self.rng.choice([PAUSE, NIGHT]))
        self.is_paused = True
        self.acknowledge()

    def acknowledge(self):
        self.sentry.acknowledge()
        self.is_calling, self.helpless_s = False, 0.0

    def act(self):
        """By EEG, if they can."""
        goals = self.rng.choice([["call"], ["flicker_rest"], ["drag", TARGET], ["drag", TARGET]])
        if self.rng.random() < 0.7:
            self.mend()
        user = self.headset.user
        user.want(*goals)
        self.run_for(8)
        self.run_for(40, until=lambda: user.goal is None or bool(self.loop.obstacle))
        user.want()


def test_the_alarm_rings_nothing_flickers_and_no_button_stays_down(monkeypatch, tmp_path):
    seen = Counter()
    for seed in range(4):
        monkeypatch.setenv("NEUROMOUSE_HOME", str(tmp_path / str(seed)))
        day = Day(seed, monkeypatch)
        for step in day.rng.choices(list(STEPS), list(STEPS.values()), k=30):
            print(seed, day.clock.now_s(), step, day.faults)
            getattr(day, step)()
            day.run_for(day.rng.choice([0.25, 2]))
        seen += day.seen
    assert seen.keys() == {"helpless", "call", "quiet", "resting", "still", "shifted drag"}

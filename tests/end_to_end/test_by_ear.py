"""Someone who is given the sounds and the speech, and never an offer or a picture."""

from collections import deque

import pytest

from calibration import schedules
from neuromouse import load_engine
from neuromouse.desktop import sounds
from neuromouse.desktop.narration import Narrator
from neuromouse.events import REST, Alarm, Answer, Said
from neuromouse.live.prompts import Prompts
from neuromouse.methods.calibrating import calibrate
from neuromouse.simulation.head import MOTOR_CAP
from neuromouse.storage.home import open_store
from neuromouse.storage.profile import change_settings, read_settings
from neuromouse.training.wizard.cue_voice import CueVoice
from neuromouse.training.wizard.cued_run import CuedRun
from neuromouse.training.wizard.saving import save
from neuromouse.training.wizard.verdict import put_in_words
from tests.people import RATE_HZ, person

MOVEMENTS = {"both feet": "imagery/feet"}
TICK, REACTION_S = 64, 0.7


class Listener:
    """Stands in for the loudspeaker and the voice. `wish` is in their own words."""

    is_speaking = False

    def __init__(self):
        self.head, self.wish, self.heard = person(MOTOR_CAP), None, []
        self._movement, self._side, self._due = None, None, deque()

    def play(self, sound):
        if sound in ("cue_end", "cue_rest", "ask"):
            self._do(REST)
        elif sound.endswith(("yes", "no")):
            side = {"Call for help": "soft_yes", "Wake": "soft_no"}.get(self.wish)
            is_mine = sound == (side if sound.startswith("soft") else self._side)
            self._do(self._movement if is_mine else REST)

    def say(self, words, *_):
        self.heard.append(words)
        if words.lower() in MOVEMENTS:
            self._movement = MOVEMENTS[words.lower()]
            self._do(self._movement)
        elif "Yes or no?" in words:
            self._side = self.wish
        elif "Is it" in words:
            self._side = self.wish and ("yes" if self.wish in words else "no")

    def generate(self):
        while self._due and self._due[0][0] <= self.head.t:
            self.head.intend(self._due.popleft()[1])
        return self.head.generate(TICK)

    def _do(self, label):
        self._due.append((self.head.t + REACTION_S, label))


@pytest.fixture
def ann(monkeypatch):
    listener = Listener()
    monkeypatch.setattr(sounds, "play", listener.play)
    with open_store() as store:
        store.create("Ann")
    change_settings("Ann", {"by_ear": True, "gaze": "fixed"})
    return listener


def test_screening_a_question_a_phrase_and_a_call_by_ear(ann):
    settings, narrator = read_settings("Ann"), Narrator(ann)
    cues = schedules.screening(list(MOVEMENTS.values()), 0)
    run, voice = CuedRun(cues, MOTOR_CAP, RATE_HZ, use=MOTOR_CAP), CueVoice(settings, narrator)
    while not run.finished:
        run.push(ann.generate())
        run.carry_on()
        voice.follow(run.view.number, run.view.cue.label if run.view.is_on else None)
    voice.follow(0, None)
    outcome = calibrate(run.recordings())
    save("Ann", outcome, run.recordings(), settings, None)
    assert put_in_words(outcome, settings).title == "They can answer, call and use Talk"

    engine = load_engine("Ann", MOTOR_CAP, RATE_HZ)
    prompts = Prompts(narrator, lambda: engine.settings)

    def want(wish, is_awaited, events=()):
        ann.wish, deadline_s = wish, engine.t + 240
        while engine.t < deadline_s:
            for event in events:
                prompts.hear(event)
            if found := [event for event in events if is_awaited(event)]:
                return found[0]
            events = engine.step(ann.generate())
        raise AssertionError(f"{wish!r} was not reached. They heard {ann.heard[-8:]}")

    assert want("no", lambda event: isinstance(event, Answer), engine.ask()).answer == "no"
    assert "The answer is: No" in ann.heard and "rising tone" in ann.heard[-1]
    want("Wake", lambda event: getattr(event, "state", "") == "awake")
    assert want("turn me", lambda event: isinstance(event, Said | Alarm)).name == "turn"
    called = want("Call for help", lambda event: isinstance(event, Alarm), engine.sleep())
    assert called.reason == "call" and "Calling for help." in ann.heard[-3:]

"""The tutorial on each rung, and its practice call."""

import time
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QWidget

from neuromouse.desktop.narration import Narrator
from neuromouse.eeg.sources.link import FastClock
from neuromouse.events import Alarm
from neuromouse.live.plan import NoHeadset
from neuromouse.safety.protections import CALL
from neuromouse.settings import Settings
from neuromouse.simulation.headset import SimulatedSource
from neuromouse.simulation.user import SimulatedUser
from neuromouse.storage.home import open_store, protections
from neuromouse.training.practice.tutorial_steps import Pupil, steps_for
from neuromouse.ui.practice import tutorial
from neuromouse.ui.practice.tutorial import Tutorial
from tests import people
from tests.caregiver import press, wait_for, words_on

MOUSE = ["wake", "scroll", "click", "click", "click", "type", "call", "sleep"]
TALK = ["wake", "yes", "say", "spell", "call", "sleep"]


def begin(models, source, hands_free=False, clock=None, **settings):
    with open_store() as store:
        store.create("Ann")
    screen = Tutorial(
        "Ann", models, Settings(**settings), source, hands_free=hands_free, clock=clock
    )
    screen.open()
    press(screen, "Start")
    return screen


class Lockstep(FastClock):
    """The person's time passes only between the window's turns, however busy the computer."""

    def __init__(self):
        super().__init__()
        self.may_go = False

    def wait(self, seconds):
        time.sleep(0.001)
        if self.may_go:
            self.may_go = False
            super().wait(0.5)


def names(pupil, is_alone=False):
    return [step.name for step in steps_for(pupil, is_alone=is_alone)]


def test_each_rung_is_taught_what_it_has():
    weak = replace(people.coded_model(), evidence_s=1000.0)
    pupils = [
        Pupil.of({model.method: model}, Settings(mode=mode))
        for model, mode in (
            (people.coded_model(), "zoom"),
            (people.coded_model(), "talk"),
            (weak, "talk"),
        )
    ]
    assert [names(pupil) for pupil in pupils] == [MOUSE, TALK, ["yes", "no", "call"]]
    for alone in (set(names(pupil, is_alone=True)) for pupil in pupils):
        assert "sleep" in alone and not alone & {"call", "yes", "no"}


def test_every_step_of_talk_can_be_done_and_nothing_covers_the_instruction(bedside):
    """The mouse's steps are done in the wizard's test of a first day."""
    clock = Lockstep()
    source = SimulatedSource(person=people.person(), clock=clock.now_s)
    source.user = SimulatedUser(source.person, slip_share=0.0)
    screen = begin({"beacons": people.coded_model()}, source, clock=clock, mode="talk")
    strip, instructions = screen.strip.geometry(), set()

    def has_ended():
        clock.may_go = True
        if screen.how.text() not in instructions and not screen.conclusion:
            instructions.add(screen.how.text())
            QApplication.processEvents()
            room_px = screen.how.visibleRegion().boundingRect().height()
            assert room_px >= screen.how.heightForWidth(screen.how.width())
        for pane in screen.page.findChildren(QWidget):
            seen = pane.visibleRegion().translated(pane.mapTo(screen, QPoint()))
            assert screen.conclusion or not (pane.isWindow() or seen.intersects(strip))
        return screen.conclusion

    heading, message = wait_for(has_ended)
    assert heading == "6 of 6 steps done"
    assert len(instructions) >= 6 and "That was a practice call" in message


def call(screen):
    screen.stage.running.loop.ask(lambda loop: loop.tell(lambda engine: [Alarm(engine.t, "call")]))


def skip_to(screen, title):
    while title not in wait_for(
        lambda: "Step" in screen.step_title.text() and screen.step_title.text()
    ):
        screen.skip_button.click()
    wait_for(lambda: screen._is_prepared)


def test_only_the_call_that_is_asked_for_is_practice(bedside):
    screen = begin({}, NoHeadset(), point_by="switch")
    skip_to(screen, "Call for help")
    call(screen)
    wait_for(lambda: "nobody was called. Any call from now on is real" in words_on(screen))
    assert not protections().stands(CALL)
    call(screen)
    assert wait_for(lambda: screen.conclusion)[0] == "They are calling for help"
    assert protections().stands(CALL)


@pytest.mark.parametrize("title", ["Wake it", "Put it to sleep"])
def test_a_call_before_that_step_or_after_skipping_it_is_real(bedside, title):
    screen = begin({}, NoHeadset(), point_by="switch")
    skip_to(screen, title)
    call(screen)
    wait_for(lambda: protections().stands(CALL))


def test_by_ear_the_instruction_and_the_turns_are_spoken(bedside, monkeypatch):
    heard = []
    monkeypatch.setattr(Narrator, "tell", lambda _, sound, words, *a, **k: heard.append(words))
    monkeypatch.setattr(tutorial, "SPOKEN_PER_S", 1000.0)
    screen = begin({}, NoHeadset(), point_by="switch", mode="talk", by_ear=True)
    skip_to(screen, "Answer yes")
    wait_for(lambda: any("Yes or no?" in words for words in heard))
    assert "Answer yes. Press the switch in each turn for Yes." in heard

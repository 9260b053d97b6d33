"""Questions, the call and Talk through a whole engine."""

from dataclasses import replace

import numpy as np
import pytest

from neuromouse.engine import Engine
from neuromouse.events import REST, Alarm, Answer, Click, Rect, RegionOffer, Said, SettingChanged
from neuromouse.safety.effort import Effort
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import ClosedLoop, is_action
from neuromouse.simulation.user import SCREEN, SimulatedUser
from tests.people import beacon_model, closed_loop, rhythm_model

BUTTON = Rect(1200, 300, 120, 40)


class NoHead:
    rate_hz, channels = 100.0, ()

    def intend(self, label):
        return

    def generate(self, count):
        return np.empty((0, count))


def switch_loop(takes_s=0.7, miss_share=0.0, awake=False, seed=0, **settings):
    settings = Settings(point_by="switch", **settings)
    engine = Engine({}, settings, channels=(), rate_hz=100.0, screens=[SCREEN], awake=awake)
    return ClosedLoop(engine, SimulatedUser(NoHead(), takes_s, 0, seed, miss_share=miss_share))


def ask(loop, meant):
    loop.show(loop.engine.ask())
    loop.user.want(meant)
    return loop.run_until(lambda event: isinstance(event, Answer), 120)


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


def answer_to(loop, meant):
    (answer,) = only(Answer, ask(loop, meant))
    return answer.answer


def calls(loop, timeout_s):
    events = loop.pursue("call", timeout_s=timeout_s)
    assert not any(map(is_action, events))
    return [alarm.reason for alarm in only(Alarm, events)] == ["call"]


def test_gaze_answers_and_calls_without_waking_and_a_stare_says_nothing():
    loop = closed_loop(beacon_model(), awake=False)
    assert [answer_to(loop, meant) for meant in ("no", "yes")] == ["no", "yes"]
    assert calls(loop, 40) and loop.engine.state == "asleep"
    engine, person = loop.engine, loop.user.person
    engine.ask()
    person.intend(next(iter(engine.offer.beacons)))
    (answer,) = only(Answer, engine.step(person.generate(round(120 * person.rate_hz))))
    assert answer.answer is None


@pytest.mark.parametrize(("mode", "awake"), [("zoom", False), ("zoom", True), ("steer", True)])
def test_an_imagined_movement_calls_in_every_mode(mode, awake):
    loop = closed_loop(rhythm_model(), mode=mode, awake=awake)
    loop.tick()
    assert "call" in [choice["name"] for choice in loop.engine.offer.as_dict()["choices"]]
    assert calls(loop, 150)


def test_resting_between_the_efforts_of_a_call_is_no_dwell():
    assert calls(closed_loop(rhythm_model(), Settings(click_by="dwell"), mode="steer"), 150)


def test_a_call_from_the_menu_is_asked_twice_where_rest_looks_like_a_beacon():
    model = beacon_model()
    confusion = model.confusion.copy()
    confusion[model.labels.index(model.commands[-1])] = confusion[model.labels.index(REST)]
    events = closed_loop(replace(model, confusion=confusion)).pursue("call", timeout_s=150)
    assert [alarm.reason for alarm in only(Alarm, events)] == ["call"]
    pages = [offer.choices for offer in only(RegionOffer, events) if offer.kind == "palette"]
    assert [choice.name for choice in pages[-1]] == ["call", "close"]


def test_a_pause_leaves_the_call_to_whoever_has_a_signal_and_needs_no_flicker():
    loop = switch_loop(awake=True)
    loop.show(loop.engine.pause("caregiver"))
    assert calls(loop, 150) and loop.engine.state == "paused"
    imaginer = closed_loop(rhythm_model(), mode="talk").engine
    assert imaginer.pause("caregiver")[-1].call
    assert imaginer.pause("signal_lost")[-1].call is None
    gazer = closed_loop(beacon_model()).engine
    gazer.pause("caregiver")
    assert gazer.offer.call is None and not gazer.offer.beacons


@pytest.mark.parametrize("seed", [0, 2])
def test_a_slow_switch_that_misses_one_prompt_in_five_clicks_answers_and_calls(seed):
    loop = switch_loop(takes_s=5.0, miss_share=0.2, seed=seed, switch_pace_s=5.0)
    assert [answer_to(loop, meant) for meant in ("yes", "no", None)] == ["yes", "no", None]
    assert calls(loop, 300)
    (click,) = only(Click, loop.pursue(BUTTON, timeout_s=1200))
    assert BUTTON.holds(click.x, click.y)


def test_the_pace_of_a_switch_is_learnt_in_use_unless_the_turn_is_set():
    for turn_s, is_learnt in ((0.0, True), (6.0, False)):
        loop = switch_loop(takes_s=2.5, awake=True, mode="talk", turn_s=turn_s)
        events = loop.pursue("fine", "pain", timeout_s=600)
        assert [said.name for said in only(Said, events)] == ["fine", "pain"]
        paces_s = [changed.value for changed in only(SettingChanged, events)]
        assert paces_s[-1:] == [pytest.approx(2.5, abs=0.6)] * is_learnt


@pytest.mark.parametrize("presses_per_s", [0.2, 1.5])
def test_spasms_that_begin_with_a_question_answer_at_most_one_in_ten(presses_per_s):
    rng, answers = np.random.default_rng(0), []
    while len(answers) < 10:
        engine = switch_loop().engine
        engine.ask()
        while engine.offer.kind == "question":
            if rng.random() < presses_per_s / 4:
                engine.press_switch()
            answers += only(Answer, engine.step(np.empty((0, 25))))
    assert sum(answer.answer is not None for answer in answers) <= 1


def test_the_hand_that_asks_does_not_stop_a_question_but_a_pause_does():
    loop = switch_loop(awake=True)
    loop.show(loop.engine.pause("hand"))
    assert answer_to(loop, "yes") == "yes" and loop.engine.state == "paused"
    loop.engine.ask()
    assert only(Answer, loop.engine.pause("caregiver"))[0].cause == "caregiver"
    assert only(Answer, loop.engine.ask())[0].answer is None


def test_a_dead_signal_gives_no_answer_and_says_why():
    engine = closed_loop(beacon_model()).engine
    engine.ask()
    flat = np.zeros((len(engine._waiting), 120 * 256))
    assert [(a.answer, a.cause) for a in only(Answer, engine.step(flat))] == [(None, "bad_signal")]


def test_talk_confirms_each_phrase_spells_and_lends_the_mouse():
    loop = switch_loop(awake=True, mode="talk")
    events = loop.pursue("suction")
    confirmed = [event for event in events if getattr(event, "asked", None)]
    assert ("suction",) in [offer.asked.names for offer in confirmed]
    assert [said.text for said in only(Said, events)] == ["I need suction."]
    for letter, text in (("h", "h"), ("i", "hi")):
        loop.user.want(letter)
        effort, before = Effort(), loop.engine.offer
        effort.hear([before])
        effort.is_in_vain = True
        spelt = f": {text}."
        effort.hear(loop.run_until(lambda _, s=spelt: s in loop.engine.offer.asked.words, 300))
        assert not effort.is_in_vain, "a letter is getting somewhere"
    assert [said.text for said in only(Said, loop.pursue("say", timeout_s=300))] == ["hi"]
    (click,) = only(Click, loop.pursue(BUTTON, timeout_s=400))
    assert BUTTON.holds(click.x, click.y)
    loop.engine.sleep()
    assert loop.engine.wake()[-1].kind == "talk"


def test_talk_sleeps_on_someone_who_rests_but_not_on_someone_who_tries():
    resting, trying = (
        switch_loop(5.0, awake=True, mode="talk", switch_pace_s=5.0, sleep_after_s=30) for _ in "ab"
    )
    resting.run_for(31)
    assert resting.engine.state == "asleep"
    events = trying.pursue("fine", timeout_s=600)
    assert only(Said, events) and trying.seconds > 30
    assert "asleep" not in [getattr(event, "state", "") for event in events]

"""What the tutorial teaches on each rung, in what words, and how long this person will need."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from neuromouse.decoding.decoder import Model
from neuromouse.decoding.rungs import Rung, forecast
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named, may_flicker, pointing_method
from neuromouse.settings import Settings
from neuromouse.training.practice.schedule import DAILY_S

LEAST_PATIENCE_S = 120.0
MOST_TARGETS = 3

_SWITCH_DEED_S, _SLOWEST_DEED_S = 25.0, 600.0
_QUICK_DEED_S = 15.0
_PATIENCE = 3
"""The estimate is of a usual try, and a beginner's slow ones take far longer."""


class Step(NamedTuple):
    name: str
    title: str
    how: str
    usual_s: float
    word: str = ""
    """To be typed or spelt."""

    @property
    def patience_s(self) -> float:
        return max(_PATIENCE * self.usual_s, LEAST_PATIENCE_S)


class Pupil(NamedTuple):
    rung: Rung
    method: str
    steers: bool
    deed_s: float
    """For a click, or in Talk for a call, by the estimate that the calibration's result gives."""

    @classmethod
    def of(cls, models: Mapping[str, Model], settings: Settings) -> Pupil:
        """They are taught the mode that they will meet, even if another would suit them better."""
        method, talks = pointing_method(settings, models) or "switch", settings.mode == "talk"
        if (model := models.get(method)) is None:
            return cls("talk" if talks else "mouse", method, False, _SWITCH_DEED_S)
        expected = forecast(model, kind_named(model.kind), settings)
        if not talks:
            deed_s = min(expected.click_s, _SLOWEST_DEED_S)
            return cls("mouse", method, settings.mode == "steer", deed_s)
        rung: Rung = "question" if expected.rung == "question" else "talk"
        return cls(rung, method, False, min(expected.call_s, _SLOWEST_DEED_S))

    @property
    def looks(self) -> bool:
        return may_flicker(self.method)


def steps_for(pupil: Pupil, *, is_alone: bool) -> list[Step]:
    """With nobody by, no call is taken for practice, and no question stands in the way of one."""
    if is_alone and pupil.rung == "question":
        pupil = pupil._replace(rung="talk")
    steps = _of_the_mouse(pupil) if pupil.rung == "mouse" else _of_talk(pupil)
    steps = [step for step in steps if not (is_alone and step.name in ("call", "yes"))]
    for number, step in enumerate(steps):
        if steps[number - 1].name == "type":
            steps[number] = step._replace(how=f"{tr('Close the keyboard.')} {step.how}")
    return steps


def _of_the_mouse(pupil: Pupil) -> list[Step]:
    deed_s = pupil.deed_s
    word = tr("hello") if deed_s < _QUICK_DEED_S else tr("hi")
    if pupil.steers:
        menu = tr("Click at the top edge of the page to open the Menu")
        scroll = tr("Read the page. {menu}, choose Scroll down, and click on the page.")
        click = tr("Steer the pointer onto the bullseye, stop, and click.")
        keyboard = tr("{menu}, and choose Keyboard.")
    else:
        menu = tr("Choose Menu in the dock")
        scroll = tr(
            "Read the page, and then choose Scroll down in the dock at the edge. If it is not "
            "there, it is in the Menu: then point at the page."
        )
        click = tr(
            "Choose Point in the dock. Then choose the part of the screen that holds the "
            "bullseye, again and again, until it is clicked. A mistake only costs time."
        )
        keyboard = tr("Choose Keyboard, in the dock or in the Menu.")
    typing = tr("Type “{word}”. ⌫ takes a letter back.").format(word=word)
    call = tr("{menu}, and then choose Call for help.").format(menu=menu)
    if not pupil.looks and pupil.method != "switch":
        call += " " + tr("Following the card in the bottom left corner calls too.")
    targets = min(max(int(DAILY_S / deed_s) - len(word) - 4, 1), MOST_TARGETS)
    sleep = tr("{menu}, and then choose Sleep. Asleep, it clicks nothing.").format(menu=menu)
    return [
        _wake(pupil),
        Step("scroll", tr("Read, and scroll down"), scroll.format(menu=menu), deed_s),
        *[Step("click", tr("Click the bullseye"), click, deed_s)] * targets,
        Step(
            "type",
            tr("Type a word"),
            f"{keyboard.format(menu=menu)} {typing}",
            len(word) * deed_s,
            word,
        ),
        _call(call, deed_s),
        Step("sleep", tr("Put it to sleep"), sleep, deed_s),
    ]


def _of_talk(pupil: Pupil) -> list[Step]:
    deed_s, word = pupil.deed_s, tr("hi")
    answer = tr("Make your effort in each turn for {answer}, and relax in the others.")
    if pupil.looks:
        answer = tr("Look at the beacon on {answer}, and follow it when it moves.")
    elif pupil.method == "switch":
        answer = tr("Press the switch in each turn for {answer}.")
    yes = Step("yes", tr("Answer yes"), answer.format(answer=tr("Yes")), deed_s / 2)
    if pupil.rung == "question":
        no = Step("no", tr("Answer no"), answer.format(answer=tr("No")), deed_s / 2)
        return [yes, no, _call(tr("It is asleep. Follow the prompts for the call."), deed_s)]
    choose = tr("Answer yes whenever {entry} is asked about, and no whenever it is not.")
    spell = tr("Choose Something else, and then Spell. Spell “{word}”, and choose Say it.")
    return [
        _wake(pupil),
        yes,
        Step(
            "say", tr("Say that you are fine"), choose.format(entry=tr("“I am fine”")), 2 * deed_s
        ),
        Step("spell", tr("Spell a word"), spell.format(word=word), 8 * deed_s, word),
        _call(choose.format(entry=tr("Call for help")), deed_s),
        Step(
            "sleep", tr("Put it to sleep"), tr("Choose Something else, and then Sleep."), 4 * deed_s
        ),
    ]


def _wake(pupil: Pupil) -> Step:
    how = tr("It starts asleep. Do what each prompt asks, until it wakes.")
    if pupil.looks:
        how = tr("It starts asleep. Keep looking at the one beacon, until it wakes.")
    return Step("wake", tr("Wake it"), how, pupil.deed_s)


def _call(how: str, usual_s: float) -> Step:
    warning = tr("This one call is practice, and rings no alarm.")
    return Step("call", tr("Call for help"), f"{how} {warning}", usual_s)

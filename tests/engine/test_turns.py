"""The yes or no by turns, on made-up evidence of one weak command."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from neuromouse.control.desktop import Desktop
from neuromouse.control.talk.asking import LONGEST_S, Asking
from neuromouse.control.talk.call import TRYING_ODDS, Call
from neuromouse.control.talk.ear import NO, YES
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import Turns, ear_for
from neuromouse.control.user import User
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.events import Answer
from neuromouse.settings import Settings
from neuromouse.simulation.user import SCREEN

HOP_S, WINDOW_S = 0.5, 2.0
WEAK = CommandSet(("imagery/left",), np.array([[0.7, 0.3], [0.3, 0.7]]), 3.0, WINDOW_S, (1, 0))


class Bed:
    """One ear, which hears question after question. `noise` is a function of time."""

    def __init__(self, noise=lambda t: 0.0, strength=3.0, pace_s=0.5, tenses=False):
        self.ear = ear_for(User(WEAK), 0.0)
        self.prompter = Prompter(
            self.ear, Desktop([SCREEN]).beacons(SCREEN, Settings(), 2), "Try", False
        )
        self.t, self._rng = 0.0, np.random.default_rng(1)
        self._noise, self._strength, self._tenses = noise, strength, tenses
        self._wishes, self._window = [False] * round(pace_s / HOP_S), [0.0] * 4

    def evidence(self, side):
        self.t += HOP_S
        self._wishes.append(side is not None and self.ear.turn == side)
        is_trying = self._wishes.pop(0)
        self._window = [*self._window[1:], self._strength * is_trying + 2 * self._rng.normal()]
        is_doubtful = self._tenses and is_trying
        lead = -9.0 if is_doubtful else np.mean(self._window) + self._noise(self.t)
        return Evidence(self.t, HOP_S, np.array([lead * HOP_S, 0.0]), is_doubtful=is_doubtful)

    def ask(self, side):
        asking = Asking(self.prompter, self.t, None)
        for _ in range(round(LONGEST_S / HOP_S)):
            for event in asking.update(self.evidence(side)):
                if isinstance(event, Answer):
                    return event.answer
        return None

    def calls(self, side, seconds):
        call, hops = Call(self.ear), range(round(seconds / HOP_S))
        return sum(call.update(self.evidence(side), True, False) == "call" for _ in hops)


NOISES = {
    "silence": lambda t: 0.0,
    "a steady bias": lambda t: 8.0,
    "drift": lambda t: 0.5 * t,
    "a rhythm as long as a pair of turns": lambda t: 9 * math.sin(2 * math.pi * t / 8),
    "a rhythm of two pairs": lambda t: 9 * math.sin(2 * math.pi * t / 16),
}
# Of 50. Whatever the noise, the odds allow under 3 on average. Drift has a hypothesis of its own.
MOST_INVENTED = dict(zip(NOISES, (3, 3, 1, 1, 5), strict=True))


@pytest.mark.parametrize("noise", NOISES)
def test_someone_who_gives_nothing_seldom_gets_an_answer(noise):
    bed = Bed(NOISES[noise])
    assert sum(bed.ask(None) is not None for _ in range(50)) <= MOST_INVENTED[noise]


@pytest.mark.parametrize("noise", NOISES)
def test_in_a_question_no_noise_is_worth_anything_on_average_over_the_two_orders(noise):
    """The other order would swap the sides. That bound rests on this, and on no sample's luck."""
    bed = Bed(NOISES[noise])
    heard = [bed.ear.update(bed.evidence(None), is_strict=True) for _ in range(240)]
    ratios = np.array([each for each in heard if each is not None])
    assert ratios.max() > 1.5 and np.allclose(ratios.mean(axis=1), 1)


def test_drift_is_no_answer_even_when_the_turns_happen_to_keep_one_order(monkeypatch):
    bed = Bed(NOISES["drift"])
    monkeypatch.setattr(np.random, "default_rng", lambda _: SimpleNamespace(integers=lambda _: YES))
    assert bed.ask(None) is None


@pytest.mark.parametrize("pace_s", [0.5, 3.0])
def test_an_answer_gets_through_bias_and_drift_at_an_unknown_pace(pace_s):
    bed = Bed(lambda t: 8 + 3 * math.sin(t / 40), pace_s=pace_s)
    assert [bed.ask(side) for side in (YES, NO) * 3] == ["yes", "no"] * 3
    assert bed.ear.user.habits.typical_s == pytest.approx(pace_s, rel=0.4)


def test_an_effort_that_tenses_the_muscles_is_not_taken_for_the_opposite_answer():
    bed = Bed(tenses=True)
    assert "no" not in [bed.ask(YES) for _ in range(10)]


def test_a_call_gets_through_but_neither_rest_nor_the_other_turns_make_one():
    assert Bed().calls(YES, 150) >= 1
    assert Bed().calls(None, 1800) == 0
    assert Bed().calls(NO, 600) == 0


def test_eyes_that_rest_on_no_beacon_never_seem_to_be_trying():
    """Talk would not sleep, and would flicker all night."""
    beacons = replace(WEAK, commands=("ssvep/8", "ssvep/12"), confusion=np.eye(3) + 0.05)
    turns = Turns(ear_for(User(replace(beacons, by_gaze=True)), 0.0), {"pain": 1.0})
    for hop in range(1200):
        turns.update(Evidence(hop * HOP_S, HOP_S, np.array([-1.0, -1.0, 0.0])))
    assert turns.odds["pain"] < TRYING_ODDS


def test_the_worst_noise_makes_fewer_than_three_calls_an_hour():
    """Each of these fits one side or the other at every pair, as well as an effort would."""
    worst = ("drift", "a rhythm as long as a pair of turns", "a rhythm of two pairs")
    assert sum(Bed(NOISES[noise]).calls(None, 3600) for noise in worst) < 3 * len(worst)

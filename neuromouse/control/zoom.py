"""Zoom: keep a probability for everything that could be wanted, and ask until one thing is sure.

Two more hypotheses stand beside the field's items: that the user never meant to start, and that
they have given up. Silence favours both, and ends the Zoom. Nothing is acted on until the first is
all but ruled out, since any string of stray answers would lead to some place.

So would the answers of someone whose commands cannot be told apart today. A choice between equal
halves can never show that, but a confirmation can, so confirmations go on until it is unlikely.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.field import Division, Field, Found
from neuromouse.control.question import Question
from neuromouse.control.user import User, by_caution
from neuromouse.decoding.adaptation import Span
from neuromouse.decoding.commands import Evidence
from neuromouse.events import Choice, RegionOffer

# Pairs are for the least and the most caution.
_DOUBT = (0.06, 0.015)  # the chance of a miss that is put up with
_UNMEANT = (1e-3, 1e-5)  # and the chance that nothing at all was meant
_UNSURE_PER_S = (0.1, 0.04)  # the doubt left in an answer, for each second that it takes to hear
_MOST_UNSURE, _LAST_UNSURE = 0.35, 0.01

_CHANGE_OF_MIND, _GIVING_UP = 0.0005, 0.003  # at each answer
_ABANDONED, _STRAY, _ATTENDED = 0.9, 0.3, 0.02  # chances that nobody is answering
# Giving up too soon loses all the answers so far, so each that seems meant earns more time.
_WAITS, _WAITS_EARNED, _WAIT_LIMITS_S = 2.5, 0.75, (6.0, 120.0)  # in the time of one answer
_PATIENCE = 2.0  # in the same: then a question ends with what it has
_MOST_IDLE_ODDS = 20.0
_IDLE_WEIGHT = 0.3  # in ending a question, where a faint effort is easily taken for idleness
_STILL_GLANCING = 0.1  # the chance that a glance lasts the second more that is worth waiting
_SHORTEST_S = 0.75  # offers that change faster cannot be read
_LIKELY_HELD, _MOST_HELD = 0.01, 3
# A long Zoom is learnt from before it ends, since on a bad day it may never end.
_WORTH_A_LESSON_S, _ANSWERS_TO_BEAR_OUT, _SURE = 20.0, 2, 0.9


class Ending(Enum):
    ANSWERED = auto()
    """There is a new offer, or something was found."""
    REDEALT = auto()
    """No answer came, and there is a new offer."""
    ABANDONED = auto()


class _Asked(NamedTuple):
    start_s: float
    end_s: float
    offer: RegionOffer
    answer: str | None


class Zoom:
    def __init__(
        self,
        field: Field,
        user: User,
        caution: float,
        learns: bool,
        unmeant: float,
        steady_s: float = 0.0,
    ) -> None:
        """`unmeant` is the chance that the user wants nothing here.

        An answer counts only once it has been the likeliest for `steady_s`.
        """
        self._steady_s = steady_s
        self.field, self._user, self._learns = field, user, learns
        command_set = user.command_set
        self._doubt = by_caution(caution, _DOUBT) * field.doubt_factor
        self._most_unmeant = by_caution(caution, _UNMEANT) * field.unmeant_factor
        # A new question costs the time to read it, so a quick answer is worth making sure of.
        self._unsure = min(
            by_caution(caution, _UNSURE_PER_S) * command_set.listening_s, _MOST_UNSURE
        )
        # The target and the answer being held are not independent, so both have an axis.
        self._held: Ints = np.array([user.held])
        self._p: Floats = (1 - unmeant) * field.prior[None]
        self._idle: Floats = np.array([[unmeant, 0.0]])
        """(held, 2): that they never meant to start, and that they have given up."""
        self._asked: list[_Asked] = []
        self._taught: set[float] = set()
        self._turns = 0
        self._leader: tuple[int | None, float]
        """The answer that is probably being given, and since when."""
        self._progress = self._quiet_s = self._lesson_s = 0.0
        self._division = Division([], {})
        self.found: Found | None = None
        self.answer: str | None = None
        self._ask()

    @property
    def p(self) -> Floats:
        p = self._p.sum(axis=0)
        return np.asarray(p / p.sum())

    @property
    def answers(self) -> int:
        return sum(asked.answer is not None for asked in self._asked)

    @property
    def duration_s(self) -> float:
        return self._asked[-1].end_s - self._asked[0].start_s

    @property
    def is_meant(self) -> bool:
        """Whether the answers so far prove that someone is answering."""
        return bool(self._idle[:, 0].sum() <= self._most_unmeant)

    @property
    def is_attended(self) -> bool:
        return bool(self._idle.sum() <= _ATTENDED)

    @property
    def expected(self) -> Floats:
        masses = self._masses[:, :-1].sum(axis=0)
        return np.asarray(masses / masses.sum())

    def offer(self, t: float) -> RegionOffer:
        division = self._division
        labels = [(*self._user.command_set.commands, None)[answer] for answer in self._right]
        regions = zip(labels, division.regions, strict=True)
        return RegionOffer(
            t,
            regions={label: rects for label, rects in regions if label and rects},
            choices=tuple(Choice(name, labels[r], rect) for name, r, rect in division.choices),
            focus=division.focus,
            progress=self._progress,
            beacons={label: rect for r, rect in division.beacons.items() if (label := labels[r])},
            magnifier=division.magnifier,
        )

    def update(self, evidence: Evidence) -> Ending | None:
        command_set, question = self._user.command_set, self._question
        question.update(evidence)
        outcomes = question.outcomes()
        likelihood = outcomes.sum(axis=2)
        total = (self._masses * likelihood).sum()
        is_idle = self._idle.sum(axis=1) @ likelihood[:, -1] > _ABANDONED * total
        self._quiet_s += evidence.elapsed_s
        if is_idle and self._quiet_s >= self._waits_s:
            self._user.answered(command_set.rest)
            return Ending.ABANDONED
        idle_weight = _IDLE_WEIGHT if command_set.errors_last else 1.0
        masses = self._masses * np.append(np.ones(command_set.rest + 1), idle_weight)
        if self._division.confirms and self._unproven:  # a test must not expect its own result
            masses[:, self._offered] = masses[:, self._offered].mean(axis=1, keepdims=True)
        given = np.einsum("hr,hrg->g", masses, question.answering) / (masses * likelihood).sum()
        answer = int(self._offered[given[self._offered].argmax()])
        is_late = question.elapsed_s >= self._patience_s
        if answer != self._leader[0] or given[answer] < 1 - _MOST_UNSURE:
            self._leader = (answer if given[answer] >= 1 - _MOST_UNSURE else None, evidence.t)
        is_steady = self._leader[0] is not None and evidence.t - self._leader[1] >= self._steady_s
        if question.elapsed_s >= _SHORTEST_S and is_steady:
            is_sure = given[answer] >= 1 - self._unsure
            if answer != command_set.rest:
                self.found = self._settled(likelihood)
                if is_sure and not self.found:  # listening on is quicker than asking again
                    is_sure = not self._could_be_last(outcomes, answer, given[answer])
            if self.found or is_sure or is_late:
                self._absorb(evidence.t, outcomes, answer)
                return Ending.ANSWERED
        if is_late and (command_set.errors_last or not command_set.by_gaze):
            self._absorb(evidence.t, outcomes, None)
            return Ending.REDEALT
        return None

    def reweigh(self, renewed: Callable[[Floats], Floats]) -> None:
        """`renewed` brings probabilities to the field's new prior. The answers and offer stand."""
        self._p = renewed(self._p)
        self._weigh_regions()

    def ask_again(self) -> None:
        """After a pause, drop what was heard of this question."""
        self._user.answered(self._user.command_set.rest)
        self._held, self._quiet_s = np.array([self._user.held]), 0.0
        self._p, self._idle = (part.sum(axis=0, keepdims=True) for part in (self._p, self._idle))
        self._listen(is_new_view=True)

    def take_spans(self) -> list[Span]:
        """What earlier questions were asking for, once the later answers have made that sure."""
        command_set, typical_s = self._user.command_set, self._user.habits.typical_s
        lingers_s, spans = 0.0 if command_set.by_gaze else 0.7 * typical_s, []
        settled = self._asked if self.found else self._asked[:-_ANSWERS_TO_BEAR_OUT]
        is_due = self.duration_s > self._lesson_s + _WORTH_A_LESSON_S
        if not self.is_meant or not (self.found or is_due):
            return []
        self._lesson_s = self.duration_s
        for start_s, end_s, offer, _ in settled:
            if start_s not in self._taught and (label := self._surely_right(offer)):
                self._taught.add(start_s)
                spans.append(
                    Span(start_s + typical_s + command_set.window_s, end_s + lingers_s, label)
                )
        return spans

    def agreement(self, found: Found) -> float:
        """The share of answers that were the command whose region held the target."""
        return float(np.mean([_right_answer(a.offer, found) == a.answer for a in self._asked]))

    @property
    def _unproven(self) -> float:
        """The odds that the answers are random, while they are too high to act."""
        return self._user.random_odds * (self._user.random_odds > self._doubt)

    def _surely_right(self, offer: RegionOffer) -> str | None:
        if self.found:
            return _right_answer(offer, self.found)
        p, regions = self.p, offer.regions.items()
        return next((k for k, rects in regions if self.field.mass_in(p, rects) >= _SURE), None)

    def _after(self, likelihood: Floats) -> Floats:
        """The items' probabilities times this (held, right) likelihood, not yet normalised."""
        spread = self.field.spread(likelihood[:, self._right])
        return np.asarray(np.einsum("hi,hi->i", self._p, spread))

    def _could_be_last(self, outcomes: Floats, answer: int, chance: float) -> bool:
        """Once it is surer, or once it has lasted too long for a reader's glance."""
        command_set, likelihood = self._user.command_set, outcomes[:, :, answer].copy()
        if chance < 1 - _LAST_UNSURE and self._settled(likelihood):
            return True
        if command_set.errors_last or not command_set.by_gaze or self._settled(likelihood):
            return False
        likelihood[:, -1] *= _STILL_GLANCING
        return bool(self._settled(likelihood))

    def _settled(self, likelihood: Floats) -> Found | None:
        """What could be acted on, after an answer of this (held, right) likelihood."""
        likelihood = (likelihood / likelihood.max()) ** self._user.trust
        total = (self._masses * likelihood).sum()
        unmeant, given_up = likelihood[:, -1] @ self._idle / total
        if unmeant + given_up > 2 * self._doubt:
            return None
        p = self._after(likelihood)
        found = self.field.best(p / p.sum())
        is_borne_out = self._random_odds(likelihood) <= self._doubt
        is_meant = found.is_harmless or (unmeant <= self._most_unmeant and is_borne_out)
        return found if is_meant and found.chance >= 1 - self._doubt else None

    def _random_odds(self, likelihood: Floats) -> float:
        """That the answers are unrelated to the target, after one of this likelihood."""
        if not self._division.confirms:  # an aim that wavers about a border is random too
            return self._user.random_odds
        masses = self._masses[:, :-1]
        unrelated = masses.sum(axis=1) @ likelihood[:, self._offered].mean(axis=1)
        related = (masses * likelihood[:, :-1]).sum()
        return float(self._user.random_odds * (unrelated + 1e-300) / (related + 1e-300))

    def _absorb(self, t: float, outcomes: Floats, answer: int | None) -> None:
        user, offer = self._user, self.offer(t)
        command_set = user.command_set
        self.answer = None if answer is None else (*command_set.commands, None)[answer]
        # An effort that is kept up fades, and a bias must not drag the search one way. So after a
        # silence or a repeat the commands move round.
        self._turns += answer is None or answer == user.held
        # Taking a late press for a quick one would shorten the turns until none could be answered.
        may_be_late = command_set.is_switch and self._asked and self._asked[-1].answer is None
        may_be_late = may_be_late and self._question.elapsed_s < user.habits.typical_s
        self._asked.append(_Asked(t - self._question.elapsed_s, t, offer, self.answer))
        if self._learns and self.answer and not may_be_late:
            user.habits.learn(self._question.habits(self._masses))
            user.learn_trust(self._borne_out_nats(outcomes.sum(axis=2)))
        if command_set.is_switch:  # a press does not linger
            outcomes = outcomes.sum(axis=2, keepdims=True) * (0, 1)
        likelihood = outcomes.sum(axis=2, keepdims=True) + 1e-300
        outcomes = outcomes / likelihood * (likelihood / likelihood.max()) ** user.trust
        user.set_random_odds(self._random_odds(outcomes.sum(axis=2)))
        giving = np.einsum("hr,hrg->g", self._masses, outcomes)
        held = np.argsort(-giving)[:_MOST_HELD]
        held = held[giving[held] >= _LIKELY_HELD * giving.max()]
        # Unlikely answers are not followed further, but what they say of the target is kept.
        kept = outcomes[:, :, held]
        kept[:, :, -1] += np.maximum(outcomes.sum(axis=2) - kept.sum(axis=2), 0)
        meant = np.einsum("hr,hrg->g", self._masses[:, :-1], kept[:, :-1])
        idle = kept[:, -1].T @ self._idle
        # However long a silence, the user must be able to come back from it.
        idle *= min(_MOST_IDLE_ODDS * meant.sum() / idle.sum(), 1.0)
        total = meant.sum() + idle.sum()
        idle, meant = idle / total, meant / total
        idle[:, 1] += _GIVING_UP * meant
        self._held, self._idle = held, idle
        if self.answer and idle.sum() < _STRAY:
            self._quiet_s = 0.0
        user.answered(int(held[0]), offer.beacons.get(self.answer or ""))
        if not self.found:  # otherwise the click need not wait for this
            kept *= (1 - _GIVING_UP - _CHANGE_OF_MIND) / total
            changed = np.outer(_CHANGE_OF_MIND * meant, self.field.prior)
            for index, row in enumerate(changed):
                row += self._after(kept[:, :, index])
            self._p = changed
            self._ask()

    def _borne_out_nats(self, likelihood: Floats) -> float:
        """How this answer changes the mean log-odds that the earlier ones gave to the target.

        It is the slope of the answer's log-probability in `User.trust`.
        """
        by_region = likelihood[:, self._right]
        after = (self._earned * by_region).sum() / (self._masses[:, self._right] * by_region).sum()
        return float(after - self._earned.sum() / self._p.sum())

    def _ask(self) -> None:
        user, command_set = self._user, self._user.command_set
        order = [int(c) for c in np.roll(np.arange(command_set.rest), self._turns)]
        if command_set.by_gaze:  # the last answer may linger, so it gets the least likely region
            ranked = np.roll(command_set.ranked, len(self._asked) - self.answers).tolist()
            order = sorted(ranked, key=lambda command: command == user.held)
        shares = command_set.shares[order]
        if len(order) == 1:  # the other region is not shown, and is answered by resting
            order, shares = [0, command_set.rest], np.array([0.5, 0.5])
        before = self._division
        self._p, self._division = self.field.divide(self._p, shares, user.looked_at, self._unproven)
        division = self._division
        if division.keeps_order:
            order = sorted(order)
        elif command_set.rest == 1:
            order = order if division.confirms or len(self._asked) % 2 == 0 else order[::-1]
        elif division.confirms:  # by a change of command, which a lasting error does not make
            fresh = next(command for command in command_set.ranked if command != user.held)
            order[order.index(fresh)], order[0] = order[0], fresh
        is_among_others = command_set.rest > 1 and user.held in order
        for region, beacon in division.beacons.items():
            # Eyes that have not moved yet must not give a new answer.
            if user.looked_at and beacon.overlaps(user.looked_at) and is_among_others:
                order[order.index(user.held)], order[region] = order[region], user.held
        self._right: Ints = np.array(order)
        """The right answer for each region."""
        self._offered = self._right[[bool(rects) for rects in division.regions]]
        self._listen(is_new_view=division.magnifier != before.magnifier)
        gained_bits = float(self._earned.sum() / self._p.sum() / np.log(2))
        self._progress = round(min(max(gained_bits, 0.0) / self.field.bits, 1.0), 2)

    def _listen(self, is_new_view: bool) -> None:
        eyes = self._user.looked_at
        is_gone = bool(eyes and not any(map(eyes.overlaps, self._division.beacons.values())))
        self._question = Question(self._user, self._held, is_new_view, is_gone, self.is_meant)
        self._leader = (None, 0.0)
        answer_s = self._user.answer_s
        self._patience_s = _PATIENCE * answer_s
        waits = _WAITS + _WAITS_EARNED * self.answers * (1 - self._idle[:, 0].sum()) ** 2
        self._waits_s = float(np.clip(waits * answer_s, *_WAIT_LIMITS_S))
        self._weigh_regions()

    def _weigh_regions(self) -> None:
        self._masses: Floats = np.zeros((len(self._held), self._user.command_set.rest + 2))
        """(held, right). The last column is for someone who wants nothing."""
        self._masses[:, self._right] = np.maximum(self.field.masses(self._p), 0)
        self._masses[:, -1] += self._idle.sum(axis=1)
        log_odds = np.log((self.p + 1e-300) / (self.field.prior + 1e-300))
        self._earned = self.field.masses(self._p * log_odds)
        """(held, regions): each mass times the mean log-odds that the answers have given it."""


def _right_answer(offer: RegionOffer, found: Found) -> str | None:
    if found.name:
        return next(choice.label for choice in offer.choices if choice.name == found.name)
    holds = (k for k, rects in offer.regions.items() if any(r.holds(*found.point) for r in rects))
    return next(holds, None)

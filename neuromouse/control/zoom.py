"""Zoom: keep a probability for everything that could be wanted, and ask until one thing is sure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from neuromouse.arrays import Floats, Ints
from neuromouse.control.attention import Attention
from neuromouse.control.field import Field, Found, Split
from neuromouse.control.question import Ending, Question, SwitchQuestion
from neuromouse.control.reaction import Reaction
from neuromouse.decoding.commands import CommandSet, Evidence, information_bits
from neuromouse.events import Choice, Rect, RegionOffer

_DOUBT = (0.04, 0.008)  # the chance of a wrong click that is put up with, by caution
_CHANGE_OF_MIND = 0.0005  # at each answer, so that no place is ever ruled out
_STRAY_ANSWERS, _STRAY_SHARE = 2, 0.4
# Rest confirms a front runner by the right change of command only by luck, and seldom clearly.
_PROOF_NATS, _EMPHATIC_PROOF_NATS = 0.6, 2.5
_LATE_SHARE, _LATE_ANSWERS = 0.2, 3  # fewer are just slips
_ATTENTIVE_RUN = 3
_BEYOND_QUESTION = 0.98


class Tab(NamedTuple):
    """Something beside the field that can be chosen."""

    prior: float
    certainty: float = 0.95
    renewal: float = 0.0
    """Added at each answer, for what is wanted in mid-Zoom."""
    harmless: bool = False
    """May be chosen without proof of attention."""


class Span(NamedTuple):
    """Readings from `start_s` to `end_s` were of this label."""

    start_s: float
    end_s: float
    label: str


@dataclass
class Answerer:
    """What is known of the user, from one Zoom to the next."""

    command_set: CommandSet
    attention: Attention
    reaction: Reaction
    caution: float
    learns: bool
    held: Floats
    """Over answers: what they are doing now."""


class _Asked(NamedTuple):
    start_s: float
    end_s: float
    region_of: Ints
    answer: int
    question: Question


class Zoom:
    def __init__(self, field: Field, tabs: Mapping[str, Tab], user: Answerer) -> None:
        self.field, self._tabs, self._user = field, dict(tabs), user
        self._given, self._shares = user.command_set.answers_given(), user.command_set.shares()
        self._size = len(field.prior)
        tab_priors = np.array([tab.prior for tab in tabs.values()])
        self._prior = np.concatenate([field.prior * (1 - tab_priors.sum()), tab_priors])
        self._prior_entropy = max(_entropy(self._prior), 1e-9)
        self._renewal = _CHANGE_OF_MIND * self._prior
        self._renewal[self._size :] += [tab.renewal for tab in tabs.values()]
        # The target and the answer being held are not independent: see `question`.
        self._joint: Floats = np.outer(self._prior, user.held)
        self._p: Floats = self._prior
        self._asked: list[_Asked] = []
        self.plain_answers = 0.0
        self._proof_nats = 0.0
        self._last_silence: tuple[int, Floats] = 0, self._p
        self.found: Found | None = None
        self._question: Question
        self._region_of: Ints
        self._rects: list[list[Rect]]
        self._divide()

    @property
    def answers(self) -> int:
        return len(self._asked)

    @property
    def duration_s(self) -> float:
        return self._asked[-1].end_s - self._asked[0].start_s

    @property
    def bits(self) -> float:
        return float(np.log2(np.count_nonzero(self.field.prior)))

    @property
    def p(self) -> Floats:
        return self._p[: self._size]

    @property
    def _is_attentive(self) -> bool:
        return self._user.attention.is_sure_given(self._proof_nats)

    def offer(self, t: float) -> RegionOffer:
        commands = self._user.command_set.commands
        label_of: list[str | None] = [*commands, None]
        tab_regions = zip(self._tabs, self._region_of[self._size :], strict=True)
        tabs = tuple(Choice(name, label_of[region]) for name, region in tab_regions)
        return RegionOffer(
            t,
            regions={c: rects for c, rects in zip(commands, self._rects, strict=False) if rects},
            choices=self.field.choices(label_of, self._region_of[: self._size]) + tabs,
            focus=self.field.focus(self.p),
            progress=round(max(1 - _entropy(self._p) / self._prior_entropy, 0.0), 2),
        )

    def update(self, evidence: Evidence) -> bool:
        """True if there is a new offer, or something was `found`."""
        # Imagery can be much like rest, so there a run of answers is a sign of attention too.
        in_a_row = (self.answers - self._last_silence[0]) * bool(self._user.command_set.directions)
        attention = max(self._user.attention.level, min(in_a_row / _ATTENTIVE_RUN, 1.0))
        ending = self._question.update(evidence, attention)
        if ending is Ending.ANSWERED:
            self._absorb(evidence.t)
            self.found = self._settled()
            if self.found is None:
                self._divide()
            elif self._user.learns:
                self._learn_from_lateness(self.found.item)
            return True
        if ending is Ending.SILENT:
            command_set, held = self._user.command_set, self._user.held
            # An effort that is kept up can fade into a rhythm's or slow wave's baseline, and then
            # pass for rest. Dealing the regions round, once, calls for a change of effort.
            faded = bool(command_set.directions) and int(held.argmax()) < len(command_set.commands)
            taking_turns = len(command_set.commands) == 1
            if taking_turns or faded:
                self._region_of = (self._region_of + 1) % len(self._shares)
                self._rects = [self._rects[-1], *self._rects[:-1]]
            if not taking_turns:
                self._doubt_strays()
            self.ask_again()
            return taking_turns or faded
        return False

    def reweigh(self, field: Field) -> None:
        """Take a better prior over the same items. What was heard stands, and so does the offer."""
        ratio, old = np.ones(len(self._prior)), self.field.prior
        np.divide(field.prior, old, out=ratio[: self._size], where=old > 0)
        self.field, self._prior, self._renewal = field, self._prior * ratio, self._renewal * ratio
        self._prior_entropy = max(_entropy(self._prior), 1e-9)
        joint = self._joint * ratio[:, None]
        self._joint = joint / joint.sum()
        self._p = self._joint.sum(axis=1)
        answers, p = self._last_silence
        self._last_silence = answers, p * ratio / (p @ ratio)

    def ask_again(self) -> None:
        """Drop what was heard of this question: rest is no answer."""
        self._user.held = np.eye(self._joint.shape[1])[-1]
        self._joint = np.outer(self._p, self._user.held)
        self._listen()

    def lessons(self, item: int) -> list[Span]:
        """What each answer meant, now that the target is known."""
        command_set, reaction_s = self._user.command_set, self._user.reaction.typical_s
        labels = (*command_set.commands, None)
        return [
            Span(
                asked.start_s + reaction_s + command_set.window_s,
                asked.end_s + 0.7 * reaction_s,
                label,
            )
            for asked in self._asked
            if (label := labels[asked.region_of[item]])
        ]

    def agreement(self, item: int) -> float:
        """The share of answers that were heard as the command whose region held the item."""
        return float(np.mean([asked.region_of[item] == asked.answer for asked in self._asked]))

    def _learn_from_lateness(self, item: int) -> None:
        """Many repeats that turn out wrong show reactions that came too late to be seen."""
        late = [
            asked
            for before, asked in pairwise(self._asked)
            if before.answer == asked.answer != asked.region_of[item]
        ]
        if len(late) >= max(_LATE_SHARE * self.answers, _LATE_ANSWERS):
            for asked in late:
                asked.question.teach_reaction(int(asked.region_of[item]))

    def _doubt_strays(self) -> None:
        """An answer or two between silences may have been noise, and must be cheap to overrule."""
        answers, p = self._last_silence
        if self.answers - answers <= _STRAY_ANSWERS and self._user.attention.level < 0.2:
            self._p = (1 - _STRAY_SHARE) * self._p + _STRAY_SHARE * p
        self._last_silence = self.answers, self._p
        if not self._user.command_set.directions:  # in imagery, a silence is often a faded effort
            self._proof_nats = max(self._proof_nats - 1, 0.0)

    def _absorb(self, t: float) -> None:
        question, joint = self._question, self._joint
        question.close()
        moved = (joint @ question.read)[self._region_of, np.arange(len(joint))]
        joint = joint * question.unread + moved
        held = joint.sum(axis=0) / joint.sum()
        joint = joint / joint.sum() + np.outer(self._renewal, held)
        self._joint = joint / joint.sum()
        if self._user.learns:
            question.teach_reaction(int(held.argmax()))
        self._user.reaction.note(repeated=held.argmax() == self._user.held.argmax())
        leader, plainness = int(self._p.argmax()), question.plainness(int(held[:-1].argmax()))
        self.plain_answers += plainness
        if self._p[leader] > 0.5 and self._region_of[leader] == held.argmax():
            emphatic = question.is_emphatic(int(held.argmax()))
            self._proof_nats += _EMPHATIC_PROOF_NATS if emphatic else _PROOF_NATS * plainness
        elif plainness > 0.7:
            self._proof_nats = 0.0
        self._p, self._user.held = self._joint @ np.ones(len(held)), held
        self._asked.append(
            _Asked(t - question.elapsed_s, t, self._region_of, int(held.argmax()), question)
        )

    def _settled(self) -> Found | None:
        attentive = self._is_attentive
        for item, (name, tab) in enumerate(self._tabs.items(), self._size):
            if self._p[item] >= tab.certainty and (attentive or tab.harmless):
                return Found(item, name=name)
        doubt = float(np.exp(np.interp(self._user.caution, (0, 1), np.log(_DOUBT))))
        return self.field.found(self.p, doubt) if attentive else None

    def _divide(self) -> None:
        """Choose the split whose answer will tell us most."""
        count, tab_p = len(self._shares), self._p[self._size :]
        # A front runner is confirmed by a change of command, which nobody at rest keeps up.
        last = self._asked[-1].answer if self._asked else int(self._user.held.argmax())
        fresh = next((command for command in self._user.command_set.ranked() if command != last), 1)
        others = [region for region in range(count) if region != fresh]
        usual = count - 1 - np.arange(len(tab_p)) % count
        apart = np.array(others)[-1 - np.arange(len(tab_p)) % len(others)]
        options: list[tuple[Split, Ints]] = []
        if tab_p.size and tab_p.max() > 0.5:
            usual = np.where(tab_p > 0.5, fresh, apart)
        elif self.p.max() > 0.02:
            single = self.field.single_out(self.p, fresh, count)
            options.append((single._replace(plainness=0.1 * (single.masses[fresh] > 0.5)), apart))
        if not options or options[0][0].masses[fresh] < 0.9:
            room = self._shares - np.bincount(usual, tab_p, count)
            room[room < 0.4 * self._shares] = 0  # a likely tab has its command to itself
            options += [(split, usual) for split in self.field.splits(self.p, room)]

        def worth(option: tuple[Split, Ints]) -> float:
            split, tab_regions = option
            masses = split.masses + np.bincount(tab_regions, tab_p, count)
            return information_bits(masses, self._given) + split.plainness

        split, tab_regions = max(options, key=worth)
        self._region_of = np.concatenate([split.region_of(), tab_regions.astype(np.int8)])
        self._rects = split.rects()
        self._listen()

    def _listen(self) -> None:
        user = self._user
        members = self._region_of == np.arange(len(self._shares))[:, None]
        masses = members @ self._joint
        decisive = (members * self._p).max(axis=1) > 0.9 * masses.sum(axis=1)
        only_attention_lacks = self._p.max() > _BEYOND_QUESTION and not self._is_attentive
        if only_attention_lacks:  # so expect no one answer, and wait for a clear one
            masses = np.tile(user.held, (len(masses), 1))
        kind = SwitchQuestion if user.command_set.is_switch else Question
        self._question = kind(user.command_set, user.reaction, user.caution, masses)
        self._question.decisive = decisive
        # A tab that one answer can choose must not be chosen by a faint one.
        at_hand = bool((self._p[self._size :] > 0.5).any())
        self._question.wants_emphasis = bool(only_attention_lacks) or at_hand


def _entropy(p: Floats) -> float:
    return float(-(p * np.log(p + 1e-300)).sum())

"""The dock: a few entries at one edge, which wait while the user reads."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import WORDS_PX, Beacons
from neuromouse.control.habits import still_waiting
from neuromouse.control.panel import Panel
from neuromouse.control.user import User, by_caution
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.sequential import SequentialTest
from neuromouse.events import Choice, Rect, RegionOffer

POINT, UNFOLD = "point", "dock"
SCROLLS = ("scroll_down", "scroll_up")

_ENTRIES = (POINT, *SCROLLS, "again", "keyboard", "phrases", "menu")
_HARMLESS = (POINT, UNFOLD, "keyboard", "phrases", "menu")
_FEWEST_FOR_WORDS = 5  # on a low screen, entries go to the Menu to leave room for words
_SHRINKS_AFTER_S = 20.0  # beyond the time of an answer or two
_CARD_CM = (3.4, 4.0)  # across the edge, and along it
# By caution. Opening something by mistake costs a few seconds; acting by mistake must not happen.
_OPEN_NATS, _PANEL_NATS, _ACT_NATS = (4.5, 8.0), (10.0, 16.0), (16.0, 26.0)
SCROLL_ON_NATS = (7.0, 13.0)
_SCROLL_ON_S = 90.0  # long enough to read a screenful
_TURN = 2.5  # in the time of one answer
_RELEASE_NATS, _QUICKEST_RELEASE_S = 5.0, 0.35  # one burst of noise is not a look away
_NO_LONGER_LINGERS = 0.05
_FRONT_RUNNER_WEIGHT = 20.0


class Dock:
    def __init__(
        self,
        user: User,
        caution: float,
        edge: str,
        beacons: Beacons,
        whole: Rect,
        repeatable: str | None,
        unused_s: float = 0.0,
    ) -> None:
        """`repeatable` is the last action, if it can be done again. `whole` is the desktop."""
        self._user, self._caution, self._edge = user, caution, edge
        self._beacons, self._whole, self._repeatable = beacons, whole, repeatable
        self._waited_s = unused_s
        self._shrinks_at_s = _SCROLL_ON_S if repeatable in SCROLLS else _SHRINKS_AFTER_S
        self._shrinks_at_s += 2 * user.answer_s
        self.is_shrunk = False
        self.answer = user.command_set.rest
        self._against: Floats
        """The evidence for each rival of the answer that led here."""
        self._turns, self._turn_s = 0, 0.0
        self._deal(self._groups())

    @property
    def expected(self) -> Floats:
        """Whoever wants something mostly wants to point."""
        return np.asarray(np.eye(self._user.command_set.rest + 1)[next(iter(self._meanings))])

    def offer(self, t: float) -> RegionOffer:
        commands = self._user.command_set.commands
        labels = {name: commands[c] for c, names in self._meanings.items() for name in names}
        choices = tuple(Choice(name, labels.get(name), card) for name, card in self._cards.items())
        beacons = {
            commands[command]: self._beacons.on_card(self._cards[names[0]])
            for command, names in self._meanings.items()
            if self._user.command_set.by_gaze
        }
        return as_reading(RegionOffer(t, {}, choices=choices, beacons=beacons), self._whole)

    def update(self, evidence: Evidence) -> str | Panel | None:
        """The entry that was chosen, or a panel in which to make sure of it."""
        user, command_set = self._user, self._user.command_set
        self._waited_s += evidence.elapsed_s
        if self._waited_s > self._shrinks_at_s and not self.is_shrunk and command_set.rest > 1:
            self.is_shrunk = True
            self._deal([(UNFOLD,)])
        self._turn_s += evidence.elapsed_s
        if command_set.fades and command_set.rest > 1 and self._turn_s > _TURN * user.answer_s:
            self._turns += 1
            self._deal([(UNFOLD,)] if self.is_shrunk else self._groups())
        if self._is_lingering(evidence):
            return None
        opening, acting = (command_set.sharpness * test.update(evidence) for test in self._tests)
        for command, names in self._meanings.items():
            needed = self._needed_nats(names)
            is_opening = needed is None or names[0] in (POINT, UNFOLD)
            nats = opening[command] if is_opening else acting[command]
            if nats >= by_caution(self._caution, needed or _OPEN_NATS):
                beacon = self._beacons.on_card(self._cards[names[0]])
                self.answer = command
                user.answered(command, beacon if command_set.by_gaze else None)
                return names[0] if needed else self._panel(names)
        return None

    def _needed_nats(self, names: tuple[str, ...]) -> tuple[float, float] | None:
        """For one answer to settle it. None where one answer cannot."""
        if len(names) > 1:
            return None
        if names[0] in _HARMLESS:
            return _OPEN_NATS if names[0] in (POINT, UNFOLD) else _PANEL_NATS
        if names[0] == self._repeatable and names[0] in SCROLLS:
            return SCROLL_ON_NATS
        return None if self._user.command_set.errors_last else _ACT_NATS

    def _is_lingering(self, evidence: Evidence) -> bool:
        """The answer that led here must be let go before it can mean something new."""
        user, now = self._user, evidence.log_likelihood
        if user.held not in self._meanings:
            return False
        rivals = now[[*self._meanings, -1]] - now[user.held]
        most = _RELEASE_NATS * evidence.elapsed_s / _QUICKEST_RELEASE_S
        rivals = np.minimum(user.command_set.sharpness * rivals, most)
        self._against = np.maximum(self._against + rivals, 0.0)
        lingers = user.habits.p @ still_waiting(self._waited_s - user.command_set.window_s)
        is_meant_anew = self._meanings[user.held][0] in _HARMLESS and lingers < _NO_LONGER_LINGERS
        if self._against.max() >= _RELEASE_NATS or is_meant_anew:
            user.answered(user.command_set.rest)
        return True

    def _groups(self) -> list[tuple[str, ...]]:
        """The entries that each command stands for, as far as the commands go round."""
        command_set = self._user.command_set
        count = self._beacons.most if command_set.by_gaze else command_set.rest
        count = min(count, command_set.rest, most_cards(self._beacons, self._edge))
        with_words = self._beacons.screen.height // (self._beacons.framed_px + WORDS_PX)
        count = min(count, max(with_words, _FEWEST_FOR_WORDS))
        names = [*_ENTRIES[:-1][: max(count - 1, 1)], "menu"]
        if self._repeatable in SCROLLS and self._repeatable not in names:
            names[1:-1] = [*names[1:-2], self._repeatable]
        if len(names) <= count:
            return [(name,) for name in names]
        return [(POINT, "menu"), (names[1],)] if count == 2 else [tuple(names)]

    def _deal(self, groups: list[tuple[str, ...]]) -> None:
        command_set = self._user.command_set
        names = sorted((name for group in groups for name in group), key=(UNFOLD, *_ENTRIES).index)
        self._cards = strip_of(names, self._beacons, self._edge)
        # Point gets the clearest command, or takes turns with the next, so that none is held long.
        ranked, self._turn_s = list(command_set.ranked), 0.0
        ranked[:2] = ranked[1::-1] if self._turns % 2 else ranked[:2]
        dealt = zip(ranked, groups, strict=False)
        self._meanings = {c: g for c, g in dealt if g != ("again",) or self._repeatable}
        answers = command_set.rest + 1
        self._against = np.zeros(len(self._meanings) + 1)
        # Beacons that are not shown cannot be what is meant, but noise can look like them too.
        self._tests = SequentialTest(answers, list(self._meanings)), SequentialTest(answers)

    def _panel(self, names: tuple[str, ...]) -> Panel:
        weights = {name: _FRONT_RUNNER_WEIGHT / 4**index for index, name in enumerate(names)}
        cards = {name: c for name, c in self._cards.items() if name != "again" or self._repeatable}
        beacons = self._beacons if self._user.command_set.by_gaze else None
        return Panel(cards, weights, beacons, _HARMLESS)


def most_cards(beacons: Beacons, edge: str) -> int:
    return max(beacons.screen[3 if edge in ("left", "right") else 2] // _least_card_px(beacons), 1)


def strip_of(names: Sequence[str], beacons: Beacons, edge: str) -> dict[str, Rect]:
    """Cards in one line, at the middle of an edge."""
    screen, axis = beacons.screen, int(edge in ("left", "right"))
    across, along = (round(cm * beacons.limit.px_per_cm) for cm in _CARD_CM)
    across = min(max(across, beacons.framed_px), screen[3 - axis])
    along = min(max(along, _least_card_px(beacons)), screen[2 + axis] // len(names))
    start = screen[axis] + (screen[2 + axis] - along * len(names)) // 2
    at = screen[1 - axis] + (screen[3 - axis] - across) * (edge in ("right", "bottom"))
    return {
        name: Rect(at, start + index * along, across, along)
        if axis
        else Rect(start + index * along, at, along, across)
        for index, name in enumerate(names)
    }


def _least_card_px(beacons: Beacons) -> int:
    """In one line, this keeps four beacons at most within any field of view."""
    return max(beacons.framed_px, beacons.pitch_px // 2 + 1)


def as_reading(offer: RegionOffer, whole: Rect) -> RegionOffer:
    """The page stays free: the one region is the whole desktop, for the command that points."""
    labels = (c.label for c in offer.choices if c.name in (POINT, UNFOLD) and c.label)
    regions = {label: [whole] for label in labels}
    return RegionOffer(offer.t, regions, "reading", offer.choices, beacons=offer.beacons)

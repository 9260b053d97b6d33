"""A panel for choosing again and again, in few answers: the keys, the phrases, the shortcuts.

Likely buttons have a command to themselves, and the others share. Only a button that had its own
can be found, so an unlikely one is never lost to its likely neighbour. No beacon ever stands where
the last answer left the eyes, so a gaze that lingers chooses nothing.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.beacons import FRAME_PX, Beacons
from neuromouse.control.field import Division, Found
from neuromouse.control.panel import Panel, runs_of
from neuromouse.events import Rect, bounds_of

Group = list[int]

_DOUBT_FACTOR = 4.0  # Backspace mends a key at less cost than a confirmation of every one
# On the proof that anything was meant. The keyboard waits long, with many beacons in plain view.
# At 30, which types a fifth faster, one pause in twelve on coded recordings left a stray key.
_PROVEN_FACTOR, _UNPROVEN_FACTOR = 1.0, 0.03
_STEADY_S = 0.6  # whoever reads the keys glances at their beacons all the time
ENOUGH_FOR_ROWS = 7  # a beacon for each row of keys, and some to spare
_SURE_OF_A_PLACE = 2  # so many of the likeliest stand their beacons before the rows do
_RULED_OUT, _STILL_LIKELY = 0.1, 0.02  # of the best gain on the prior, and of all the probability
_REPEAT_CHANCE = 0.03
_SHARING_ANSWERS = 0.5  # beyond what its entropy asks for, since a button must end up alone


class Board(Panel):
    def __init__(
        self,
        buttons: Mapping[str, Rect],
        weights: Mapping[str, float],
        beacons: Beacons | None,
        risks: Mapping[str, float],
        is_proven: bool,
        favoured: Collection[str] = (),
    ) -> None:
        """`risks` counts a mistaken choice of a button so many times, if not once.

        `is_proven` says that the user has just chosen something, so is known to be answering.
        The `favoured` get beacons of their own before any others.
        """
        super().__init__(buttons, weights, beacons, harmless=("close",))
        self._risks, self._is_favoured = risks, np.isin(self._names, list(favoured))
        self._judged = self.prior
        self.steady_s = _STEADY_S if beacons else 0.0
        self.doubt_factor = _DOUBT_FACTOR
        self.unmeant_factor = _PROVEN_FACTOR if is_proven else _UNPROVEN_FACTOR

    @property
    def chances(self) -> dict[str, float]:
        """Of each button, at the moment when one was found."""
        return dict(zip(self._names, self._judged.tolist(), strict=True))

    def divide(
        self, joint: Floats, shares: Floats, avoid: Rect | None, unproven: float
    ) -> tuple[Floats, Division]:
        p = joint.sum(axis=0) / joint.sum()
        count = min(len(shares), max(self._beacons.most, 2)) if self._beacons else len(shares)
        gain = p / self.prior
        is_live = (gain >= _RULED_OUT * gain.max()) | (p >= _STILL_LIKELY)
        live: Group = np.flatnonzero(is_live).tolist()
        stand = _Stand(self._beacons, self._rects, avoid)
        if self._beacons and count >= ENOUGH_FOR_ROWS:
            self._by_rows(p, live, count, stand)
        else:
            for group in sorted(_cheapest(p, count), key=len):
                stand.add(group, sorted(group, key=lambda item: -p[item]))
        dealt = sorted(stand.finish(), key=lambda pair: -p[pair[0]].sum())
        groups = [group for group, _ in dealt]
        return joint, self._division(groups, len(shares))._replace(
            beacons={region: beacon for region, (_, beacon) in enumerate(dealt) if beacon},
            focus=None if is_live.all() else bounds_of([self._rects[item] for item in live]),
            confirms=bool(p.max() > 0.5) and len(groups[0]) == 1,
        )

    def best(self, p: Floats) -> Found:
        self._judged = p
        found, region = super().best(p), self._members[:, p.argmax()].argmax()
        doubt = (1 - found.chance) * self._risks.get(found.name or "", 1.0)
        return found._replace(chance=1 - doubt if self._members[region].sum() == 1 else 0.0)

    def _by_rows(self, p: Floats, live: Group, count: int, stand: _Stand) -> None:
        """What is left of each row shares a beacon. One answer later the whole row is lit."""
        rows = [list(row) for _, row in groupby(range(len(p)), lambda item: self._rects[item].y)]
        groups = [row for row in rows if set(row) & set(live)]
        groups = [list(live)] if len(groups) == 1 else groups
        if others := sorted(set(range(len(p))).difference(*groups)):
            groups.append(others)
        worth = np.maximum(p, [_REPEAT_CHANCE * stand.is_under_eyes(r) for r in self._rects])
        worth += self._is_favoured
        likeliest = sorted(live, key=lambda item: -worth[item])[:count]

        def single_out(item: int) -> None:
            group = next((group for group in groups if item in group), None)
            if group and item not in stand.hosts and stand.take([item], [item]):
                group.remove(item)

        for item in likeliest[: _SURE_OF_A_PLACE + self._is_favoured[live].sum()]:
            if len(stand.hosts) + sum(group not in ([], [item]) for group in groups) < count:
                single_out(item)
        for group in filter(None, groups):
            # Its beacon spares the buttons that could have their own.
            stand.add(group, sorted(group, key=lambda i: p[i] if i in likeliest else -1 - p[i]))
        for item in sorted(live, key=lambda item: -worth[item]):
            if len(stand.hosts) < count:
                single_out(item)


class _Stand:
    """Finds each group's beacon a place, within the limit on flicker."""

    def __init__(self, beacons: Beacons | None, rects: Sequence[Rect], avoid: Rect | None) -> None:
        self._beacons, self._rects, self._avoid = beacons, rects, avoid
        self._stood: list[tuple[Group, Rect | None]] = []
        self._homeless: list[Group] = []
        self.hosts: list[int] = []

    def is_under_eyes(self, rect: Rect) -> bool:
        return self._avoid is not None and rect.holds(*self._avoid.centre)

    def take(self, group: Group, hosts: Sequence[int]) -> bool:
        """On the first of these buttons where there is room."""
        others = [beacon for _, beacon in self._stood if beacon]
        for host in hosts:
            beacons = self._beacons
            beacon = beacons.first_free(self._places(beacons, host), others) if beacons else None
            if beacon or not beacons:
                self._stood.append((group, beacon))
                self.hosts.append(host)
                return True
        return False

    def add(self, group: Group, hosts: Sequence[int]) -> None:
        if not self.take(group, hosts):
            self._homeless.append(group)

    def finish(self) -> list[tuple[Group, Rect | None]]:
        """A group that found no room joins the largest that did."""
        stood = self._stood or [([], None)]
        largest = max((group for group, _ in stood), key=len)
        largest += [item for group in self._homeless for item in group]
        return [(sorted(group), beacon) for group, beacon in stood]

    def _places(self, beacons: Beacons, host: int) -> list[Rect]:
        """Its usual one, or if the eyes are there, those to either side."""
        usual, avoid = beacons.on_card(self._rects[host]), self._avoid
        if avoid is None or not usual.overlaps(avoid, FRAME_PX):
            return [usual]
        beside = (usual._replace(x=avoid.x + way * (avoid.width + FRAME_PX)) for way in (-1, 1))
        return [
            place
            for place in beside
            if place.within(beacons.screen) == place and place.overlaps(self._rects[host])
        ]


def _cheapest(p: Floats, count: int) -> list[Group]:
    """The few likeliest alone and the rest in runs: as many alone as leaves the fewest answers."""
    likeliest: Group = np.argsort(-p, kind="stable").tolist()

    def with_alone(alone: int) -> list[Group]:
        rest = sorted(likeliest[alone:])
        runs = runs_of(p[rest], count - alone)
        return [[item] for item in likeliest[:alone]] + [[rest[at] for at in run] for run in runs]

    def answers_left(groups: list[Group]) -> float:
        shared = [p[group] + 1e-300 for group in groups if len(group) > 1]
        per_bit = 1 / math.log2(count)
        return float(sum(q @ (_SHARING_ANSWERS - per_bit * np.log2(q / q.sum())) for q in shared))

    least = int(p.max() > 0.5)
    return min(map(with_alone, range(least, max(min(count, len(p)), least + 1))), key=answers_left)

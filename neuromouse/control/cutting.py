"""Makes Zoom's next question: what to magnify, which regions to show, and their beacons."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.control.bands import FINEST, Bands, View
from neuromouse.control.beacons import Beacons
from neuromouse.control.controls import shares_in
from neuromouse.control.density import Density
from neuromouse.control.desktop import Desktop
from neuromouse.control.field import Division
from neuromouse.control.geometry import around, grown, screen_near, shifted_into
from neuromouse.control.standing import Rows, stand_in_rows, step_aside
from neuromouse.events import Magnifier, Rect
from neuromouse.settings import Settings

ELSEWHERE = "elsewhere"
"""The name of the choice that means "not here"."""

_FEWEST_TO_SPARE_ONE = 5  # with fewer commands, the outer regions reach beyond the magnifier
_THINNEST_CM = 2.0  # as drawn, where no beacon sets it
_MARGIN_SHARE = 0.08
_LEAST_MAGNIFICATION, _WORTH_ZOOMING = 1.3, 2.0
_ONE_SCREEN_MASS, _IN_VIEW_MASS = 0.6, 0.9
# Covering a control that has 2% of the probability is as bad as covering the densest text.
_HIDING_CONTROLS = 50.0
_SAMPLED = np.linspace(0.1, 0.9, 5)  # across a beacon


class Cutter:
    def __init__(
        self,
        density: Density,
        desktop: Desktop,
        settings: Settings,
        beacons_on: Callable[[Rect], Beacons | None],
        shares: Floats,
        avoid: Rect | None,
    ) -> None:
        self._density, self._desktop, self._spot_px = density, desktop, settings.spot_px
        self._beacons_on, self._shares, self._avoid = beacons_on, shares, avoid
        self._screen = max(desktop.screens, key=density.mass)
        self._box = density.likely_box().within(self._screen)
        if not self._box.width * self._box.height:
            self._box = self._screen
        beacons, self._count = beacons_on(self._screen), len(shares)
        self._at_edges: list[Rect] = []
        if beacons and not desktop.display.can_capture:
            self._at_edges = beacons.round_the_edge(self._count, settings.beacon_place)
        if beacons:
            self._count = max(min(self._count, len(self._at_edges) or beacons.most), 2)
        self._beacons = None if self._at_edges else beacons
        thinnest_px = round(_THINNEST_CM * desktop.px_per_cm(self._screen))
        self._thin_px = self._beacons.framed_px if self._beacons else thinnest_px
        self._thin_px = min(self._thin_px, min(self._screen[2:]) // 3)
        self._pitch_px = self._beacons.pitch_px if self._beacons else self._thin_px

    def divide(self, standing: Division | None, confirm: Rect | None) -> Division:
        """`standing` is the question on show. `confirm` is a spot to set apart from the rest."""
        if self._density.mass(self._screen) < _ONE_SCREEN_MASS:
            return self._by_screens()
        old = self._view(standing.magnifier if standing else None)
        new = self._view(self._magnifier(self._box))
        views = [old, new] if old != new and self._still_serves(old, new) else [new]
        if standing is None:  # however strong the hints, the target must be in the first picture
            views, confirm = [old], None
        if confirm:
            confirm = confirm.within(self._screen)
            with_room = grown(confirm, max(self._spot_px, max(confirm[2:]) // 5))
            for view in (*views, self._view(self._magnifier(with_room))):
                if division := self._set_apart(view, confirm):
                    return division
        sizes_px = self._spot_px, self._thin_px, self._pitch_px
        bands = Bands(self._density, self._box, self._shares, self._count, *sizes_px)
        options = [(view, rows) for view in views for rows in bands.layouts(view)]
        options.sort(key=lambda one: -bands.worth(one[0], one[1], one[0] != old))
        for view, rows in options:
            if division := self._division(view, rows):
                return division
        return self._halves(views[-1])

    def _still_serves(self, old: View, new: View) -> bool:
        """Whether it shows the likely part of the screen, and large enough to tell its halves."""
        box, mass = self._box, self._density.mass
        is_small = (
            min(old.drawn(box)[2:]) < self._thin_px and new.scale > _WORTH_ZOOMING * old.scale
        )
        return not is_small and mass(box.within(old.source)) >= _IN_VIEW_MASS * mass(box) > 0

    def _magnifier(self, box: Rect) -> Magnifier | None:
        shown = screen = self._screen
        if not self._desktop.display.can_capture:  # the real place must stay in view
            is_left = box.centre[0] > screen.centre[0]
            left = screen.x + round(screen.width * (0.1 if is_left else 0.55))
            side = round(0.35 * screen.width)
            shown = shifted_into(Rect(left, round(screen.centre[1] - side / 2), side, side), screen)
        elif self._count >= _FEWEST_TO_SPARE_ONE:
            shown = screen._replace(
                x=screen.x + self._pitch_px, width=screen.width - self._pitch_px
            )
        margin_px = _MARGIN_SHARE * min(box[2:]) + self._spot_px / 4
        finest_px = self._pitch_px if self._count >= _FEWEST_TO_SPARE_ONE else 1.25 * self._thin_px
        scale = min(
            shown.width / (box.width + 2 * margin_px),
            shown.height / (box.height + 2 * margin_px),
            finest_px / math.ceil(FINEST * self._spot_px),
        )
        if scale < _LEAST_MAGNIFICATION:
            return None
        width, height = math.ceil(shown.width / scale), math.ceil(shown.height / scale)
        x, y = round(box.centre[0] - width / 2), round(box.centre[1] - height / 2)
        return Magnifier(shifted_into(Rect(x, y, width, height), screen), shown)

    def _view(self, magnifier: Magnifier | None) -> View:
        if magnifier is None:
            return View(None, self._screen, self._desktop.bounds, self._count)
        if self._count < _FEWEST_TO_SPARE_ONE:
            return View(magnifier, magnifier.source, self._desktop.bounds, self._count)
        return View(magnifier, magnifier.source, magnifier.source, self._count - 1)

    def _division(self, view: View, rows: Rows) -> Division | None:
        rects = [rect for row in rows for rect in row]
        return self._finished(view, rows, [[rect] for rect in rects], range(len(rects)))

    def _set_apart(self, view: View, spot: Rect) -> Division | None:
        """The spot is region 0, and what lies round it is shared among the others."""
        if spot.within(view.source) != spot or min(view.drawn(spot)[2:]) < self._thin_px:
            return None
        for axis in (0, 1):
            ends = [spot[axis], spot[axis] + spot[axis + 2]]
            for side in (0, 1):
                rim, edge = (
                    rect[axis] + side * rect[axis + 2] for rect in (view.source, self._screen)
                )
                if abs(ends[side] - rim) * view.scale < self._thin_px:
                    if rim != edge:
                        return None
                    ends[side] = edge  # a sliver at the screen's edge could hold no beacon
            names = ("y", "height") if axis else ("x", "width")
            spot = spot._replace(**dict(zip(names, (ends[0], ends[1] - ends[0]), strict=True)))
        others = around(spot, view.reach)
        if not others:
            return None
        groups = np.array_split(np.arange(len(others)), min(view.regions - 1, len(others)))
        regions = [[spot], *([others[index] for index in group] for group in groups)]
        homes = [max(own, key=lambda rect: min(view.drawn(rect)[2:])) for own in regions]
        in_order = sorted(homes, key=lambda rect: (rect.y, rect.x))
        rows = [[r for r in in_order if r.y == y] for y in sorted({rect.y for rect in homes})]
        division = self._finished(view, rows, regions, [homes.index(rect) for rect in in_order])
        return division and division._replace(confirms=True)

    def _finished(
        self, view: View, rows: Rows, regions: list[list[Rect]], owners: range | list[int]
    ) -> Division | None:
        """`owners` gives the region of each rectangle in `rows`. None if beacons do not fit."""
        last, screen = len(self._shares) - 1, self._screen
        regions = regions + [[]] * (last + 1 - len(regions))
        choices: tuple[tuple[str, int, Rect], ...] = ()
        if view.regions < self._count:
            regions[last] = around(view.source, self._desktop.bounds)
            side = self._pitch_px
            x, y = self._at_edges[-1].centre if self._at_edges else (screen.x, screen.centre[1])
            card = shifted_into(Rect(round(x - side / 2), round(y - side / 2), side, side), screen)
            choices = ((ELSEWHERE, last, card),)
        slots = dict(zip([*range(self._count - 1), last], self._at_edges, strict=False))
        slots |= dict(enumerate(self._at_edges)) if not choices else {}
        beacons = {region: slot for region, slot in slots.items() if regions[region]}
        if view.magnifier and (own := self._beacons_on(screen)) and beacons:
            beacons = own.off(view.source, beacons)
        if self._beacons:
            fixed = [self._beacons.at(*card.centre) for _, _, card in choices]
            drawn = [[view.drawn(rect) for rect in row] for row in rows]
            stood = stand_in_rows(self._beacons, drawn, view.drawn(self._box), fixed)
            if stood is None:
                return None
            homes = [rect for row in drawn for rect in row]
            hidden = partial(self._hidden, view) if self._desktop.hints else None
            stood = step_aside(self._beacons, stood, homes, fixed, hidden, self._avoid)
            beacons = dict(zip([*owners, last], [*stood, *fixed], strict=False))
        division = Division(regions, beacons, choices, view.magnifier, self._box)
        return division._replace(keeps_order=bool(self._at_edges))

    def _hidden(self, view: View, places: Sequence[Rect]) -> Floats:
        """How much a beacon would hide in each of these places, as far as the picture is known."""
        shown = view.magnifier.shown if view.magnifier else view.source
        rects = (np.array(places) - (*shown[:2], 0, 0)) / view.scale + (*view.source[:2], 0, 0)
        xs, ys = (rects[:, :2, None] + rects[:, 2:, None] * _SAMPLED).swapaxes(0, 1)
        detail = self._desktop.detail(xs[:, None], ys[..., None]).mean(axis=(1, 2))
        covered = shares_in(self._density.controls, rects) @ self._density.on_controls
        return np.asarray(detail + _HIDING_CONTROLS * covered)

    def _by_screens(self) -> Division:
        screens = sorted(self._desktop.screens, key=self._density.mass, reverse=True)
        regions: list[list[Rect]] = [[] for _ in self._shares]
        taken: list[Rect] = []
        for screen in screens:
            parts = [screen]
            for other in taken:  # mirrored screens overlap
                parts = [
                    rest
                    for part in parts
                    for rest in (
                        around(other.within(part), part) if other.overlaps(part) else [part]
                    )
                ]
            regions[min(len(taken), len(regions) - 1)] += parts
            taken.append(screen)
        beacons = {
            region: own.at(*rects[0].centre)
            for region, rects in enumerate(regions)
            if rects and (own := self._beacons_on(screen_near(screens, *rects[0].centre)))
        }
        return Division(regions, beacons, focus=self._desktop.bounds)

    def _halves(self, view: View) -> Division:
        """For a screen too small for any of the rules."""
        reach, axis = self._desktop.bounds, int(self._box.height > self._box.width)
        first = math.ceil(self._box.centre[axis] - 0.5) - reach[axis]
        half = reach._replace(height=first) if axis else reach._replace(width=first)
        regions = [[half], around(half, reach)] + [[]] * (len(self._shares) - 2)
        beacons = self._beacons_on(self._screen)
        stood = dict(enumerate(beacons.round_the_edge(2))) if beacons else {}
        return Division(regions, stood, (), view.magnifier, self._box)

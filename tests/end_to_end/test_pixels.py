"""What is on a real screen, against what the engine offered."""

import subprocess
import sys
import time
from functools import cache

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from neuromouse.events import Connected, Rect, RegionOffer
from neuromouse.ui.overlay.regions import BORDER
from tests.end_to_end.overlay_on_page import TILE_PX
from tests.people import closed_loop, coded_model
from tests.processes import wait_until

SCREEN, TARGET = Rect(0, 0, 1280, 800), Rect(1180, 380, 14, 14)  # it lies under the dock
STILL_GREY = 110


@cache
def steps_of_a_click():
    """Lists of events, each ending in an offer."""
    loop = closed_loop(coded_model(), screens=[SCREEN])
    steps, events = [], [Connected(0.0, loop.engine.commands)]
    for event in loop.pursue(TARGET):
        events += [] if event.type == "belief" else [event]
        if isinstance(event, RegionOffer):
            steps, events = [*steps, events], []
    return steps


def painted(rects, grown_px=0):
    mask = np.zeros((SCREEN.height, SCREEN.width), dtype=bool)
    for x, y, width, height in rects:
        top, left = max(y - grown_px, 0), max(x - grown_px, 0)
        mask[top : y + height + grown_px, left : x + width + grown_px] = True
    return mask


def is_patterned(seen):
    return seen.std(axis=0).min() > 30 and seen.std(axis=1).min() > 30


def check_beacons(seen, offer, scale):
    is_grey = (seen == STILL_GREY).all(axis=2)
    for x, y, width, height in offer.beacons.values():
        middle = Rect(x + width // 2, y + height // 2, 0, 0)
        square = painted([(x, y, width, height)]) & ~painted([middle], 8 * scale)
        assert is_grey[square].all()
        assert not is_grey[
            painted([(x, y, width, height)], 1) & ~painted([(x, y, width, height)])
        ].any()


def check_reading(seen, page, offer, scale):
    dock = painted([choice.rect for choice in offer.choices], scale)
    assert (seen == page)[~dock].all(), "something lies over the page"
    assert (seen != page).any(axis=2)[dock].mean() > 0.95


def check_zoom(seen, page, offer, scale):
    magnifier = offer.magnifier
    source, shown = (magnifier.source, magnifier.shown) if magnifier else (SCREEN, SCREEN)
    across, down = (
        source[axis]
        + (np.arange(SCREEN[axis + 2]) + 0.5 - shown[axis]) * source[axis + 2] / shown[axis + 2]
        for axis in (0, 1)
    )
    owner = np.full(page.shape[:2], -1)
    for number, rects in enumerate(offer.regions.values()):
        owner[painted(map(magnifier.carry, rects) if magnifier else rects)] = number
    free = painted([shown], -2 * scale) & ~painted(offer.beacons.values(), 4 * scale)
    border = np.diff(owner, axis=0, prepend=owner[:1]) != 0
    border |= np.diff(owner, axis=1, prepend=owner[:, :1]) != 0
    assert (border & free).sum() > 500
    assert (seen[border & free] == BORDER.getRgb()[:3]).all(axis=1).mean() > 0.99

    free &= ~binary_dilation(border, np.ones((3, 3)), iterations=3 * scale)
    if magnifier:  # smoothing blends the tiles' edges
        is_inner_x, is_inner_y = (abs(at % TILE_PX - TILE_PX / 2) < 3 for at in (across, down))
        free &= np.outer(is_inner_y, is_inner_x)
    expected = page[np.ix_(down.clip(0).astype(int), across.clip(0).astype(int))]
    assert free.sum() > 100_000
    assert np.abs(seen.astype(int) - expected)[free].max() <= (3 if magnifier else 0)


def check_once_drawn(x_server, page, offer, scale):
    """A compositor, and the page that is uncovered, draw in their own time."""
    deadline_s = time.monotonic() + 20
    while True:
        seen = x_server.screenshot()
        try:
            check_beacons(seen, offer, scale)
            return (check_zoom if offer.kind == "zoom" else check_reading)(seen, page, offer, scale)
        except AssertionError:
            if time.monotonic() > deadline_s:
                raise


@pytest.mark.parametrize(("server", "scale"), [("bare_x_server", 1), ("composited_x_server", 2)])
def test_the_screen_shows_what_the_offer_says(request, server, scale):
    x_server = request.getfixturevalue(server)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    script = [sys.executable, "-m", "tests.end_to_end.overlay_on_page"]
    overlay = x_server.start(script, {"QT_SCALE_FACTOR": str(scale)}, **pipes)
    assert overlay.stdout.readline() == "shown\n"
    wait_until(lambda: is_patterned(x_server.screenshot()), "the page")
    page, stages = x_server.screenshot(), []
    for events in steps_of_a_click():
        print(repr(events), file=overlay.stdin, flush=True)
        if stages[-1:] == ["magnified"]:
            assert overlay.stdout.readline() == "pressed\n", "a click did not pass through"
        assert overlay.stdout.readline() == "shown\n"
        check_once_drawn(x_server, page, offer := events[-1], scale)
        stages.append("magnified" if offer.magnifier else offer.kind)
        if offer.magnifier:
            x_server.xdotool("mousemove", *next(iter(offer.beacons.values()))[:2], "click", 1)
    assert stages[:2] == ["reading", "zoom"]
    assert stages[-2:] == ["magnified", "reading"]

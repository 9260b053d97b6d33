"""Zoom and its layout, on evidence that is made to order."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.control.controller import Controller
from neuromouse.control.desktop import Desktop, Display, ScreenHints
from neuromouse.control.keyboard import Keyboard
from neuromouse.control.mouse import Mouse
from neuromouse.control.places import Places
from neuromouse.control.user import User
from neuromouse.control.zoom import Ending, Zoom
from neuromouse.decoding.commands import CommandSet, Evidence
from neuromouse.events import Rect
from neuromouse.language.prediction import Predictor
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import Settings

SCREEN = Rect(0, 0, 1920, 1080)


def even(count):
    return 0.8 * np.eye(count + 1) + 0.2 / (count + 1)


def zoom_for(confusion, by_gaze=False, desktop=None, user=None, **chosen):
    count = len(confusion) - 1
    labels, columns = tuple(f"c{index}" for index in range(count)), tuple(range(count + 1))
    command_set = CommandSet(labels, confusion, 0.5, 0.25, columns, {}, by_gaze, count < 9)
    user = user or User(command_set)
    places = Places(desktop or Desktop([SCREEN]), Settings(**chosen), command_set)
    return Zoom(places, user, 0.5, True, 0.15), user


def hold(zoom, user, label, seconds=20, reaction_s=0.9):
    """Give a command, or with None rest, until the offer changes. Gives how it ended, if it did."""
    commands, before = user.command_set.commands, user.held
    for hop in range(int(seconds * 8)):
        shown = commands.index(label) if label else -1
        if hop / 8 < reaction_s:
            shown = -1 if user.command_set.by_gaze and hop > 1 else before
        evidence = Evidence(0.0, 0.125, 1.5 * (np.eye(len(commands) + 1)[shown] - 1))
        if ending := zoom.update(evidence):
            return ending
    return None


def label_at(offer, point):
    labels = [k for k, rects in offer.regions.items() if any(r.holds(*point) for r in rects)]
    assert len(labels) <= 1
    return labels[0] if labels else None


def offers_towards(zoom, user, point, wrong_at=None, **timing):
    offers = []
    while zoom.found is None:
        assert len(offers) < 70
        offers.append(offer := zoom.offer(0))
        label = label_at(offer, point)
        if len(offers) == wrong_at:
            label = next(other for other in offer.regions if other != label)
        assert hold(zoom, user, label, **timing) in (Ending.ANSWERED, Ending.REDEALT)
    return offers


def missed_by(zoom, point):
    return np.abs(np.subtract(zoom.found.point, point)).max()


def drawn(offer, rect):
    return offer.magnifier.carry(rect) if offer.magnifier else rect


def test_rest_is_no_answer_and_ends_a_zoom():
    zoom, user = zoom_for(even(12), by_gaze=True)
    for _ in range(3):
        hold(zoom, user, label_at(zoom.offer(0), (300, 900)))
    before = zoom.offer(0)
    assert hold(zoom, user, None, seconds=6, reaction_s=0) is None
    assert zoom.offer(0) == before
    assert hold(zoom, user, None, seconds=60, reaction_s=0) is Ending.ABANDONED


def test_a_poor_command_gets_a_smaller_region():
    confusion = even(3)
    confusion[0] = [0.3, 0.1, 0.1, 0.5]
    regions = zoom_for(confusion)[0].offer(0).regions
    poor, good, _ = (sum(r.width * r.height for r in rects) for rects in regions.values())
    assert poor < 0.8 * good


@pytest.mark.parametrize("reaction_s", [0.3, 0.9, 2.7])
@pytest.mark.parametrize(("commands", "by_gaze"), [(2, 0), (3, 1), (5, 0), (8, 1), (20, 1)])
def test_a_wrong_answer_only_costs_time(commands, by_gaze, reaction_s):
    zoom, user = zoom_for(even(commands), bool(by_gaze))
    offers_towards(zoom, user, (1501, 207), wrong_at=2, reaction_s=reaction_s)
    assert missed_by(zoom, (1501, 207)) <= 6


def test_twenty_beacons_need_four_answers():
    zoom, user = zoom_for(even(20), by_gaze=True)
    assert len(offers_towards(zoom, user, (850, 610))) == 4


@settings(max_examples=25)
@given(
    st.sampled_from([2, 3, 4, 5, 12, 20]),
    st.sampled_from(
        [(1920, 1080, 37.8), (1366, 768, 39.0), (3840, 2160, 72.0), (1080, 1920, 37.8)]
    ),
    st.floats(0, 0.999),
    st.floats(0, 0.999),
)
def test_each_beacon_stands_in_its_own_region_within_the_limit(count, size, across, down):
    screen, target = Rect(0, 0, *size[:2]), (int(across * size[0]), int(down * size[1]))
    zoom, user = zoom_for(even(count), True, Desktop([screen], display=Display(size[2:])))
    for offer in offers_towards(zoom, user, target):
        rects = [rect for own in offer.regions.values() for rect in own]
        assert sum(rect.width * rect.height for rect in rects) == screen.width * screen.height
        assert not any(a.overlaps(b) for a, b in combinations(rects, 2))
        beacons = list(offer.beacons.values())
        assert FlickerLimit(screen, size[2]).allows(beacons)
        assert not any(a.overlaps(b) for a, b in combinations(beacons, 2))
        cards = {choice.label: [choice.rect] for choice in offer.choices}
        for label, own in offer.regions.items():
            beacon, homes = offer.beacons[label], cards.get(label) or [drawn(offer, r) for r in own]
            assert beacon.width >= 80
            assert any(beacon.within(home) == beacon for home in homes)
    assert missed_by(zoom, target) <= 6


def test_not_here_keeps_its_place_and_leads_back():
    zoom, user = zoom_for(even(12), by_gaze=True)
    offers = offers_towards(zoom, user, (200, 900), wrong_at=1)
    elsewhere = [(offer, choice) for offer in offers for choice in offer.choices]
    assert len({offer.beacons[choice.label] for offer, choice in elsewhere}) == 1
    assert any(label_at(offer, (200, 900)) == choice.label for offer, choice in elsewhere)


@pytest.mark.parametrize(
    "button", [Rect(930, 520, 60, 40), Rect(800, 400, 300, 240), Rect(830, 520, 260, 32)]
)
def test_either_side_of_a_border_through_the_target_is_right(button):
    rng = np.random.default_rng(0)
    for count in (3, 20):
        zoom, user = zoom_for(even(count), by_gaze=True)
        while zoom.found is None:
            assert zoom.answers < 40
            offer = zoom.offer(0)
            seen = button.within(offer.magnifier.source) if offer.magnifier else button
            seen = seen if seen.width * seen.height else button
            hold(zoom, user, label_at(offer, seen[:2] + rng.random(2) * seen[2:]))
        assert button.holds(*zoom.found.point)


def test_known_controls_are_chosen_whole():
    desktop = Desktop([SCREEN])
    buttons = tuple(
        Rect(200 + 130 * i, 100 + 300 * j, 110, 36) for i in range(10) for j in range(3)
    )
    desktop.hints = ScreenHints(SCREEN, controls=buttons)
    for button in buttons[::7]:
        zoom, user = zoom_for(even(12), True, desktop)
        for offer in offers_towards(zoom, user, (button.x + 30, button.y + 12)):
            assert sum(any(map(button.overlaps, own)) for own in offer.regions.values()) == 1
        assert zoom.answers <= 3
        assert zoom.found.point == button.centre


@pytest.mark.parametrize("count", [3, 20])
def test_a_dense_list_of_links_takes_fewer_answers_known_than_unknown(count):
    links = tuple(Rect(40, 140 + 17 * line, 30 + 23 * (line % 5), 13) for line in range(50))
    answers = []
    for hints in (None, ScreenHints(SCREEN, controls=links)):
        desktop, answers = Desktop([SCREEN]), [*answers, 0]
        desktop.hints = hints
        for link in links[3::15]:
            zoom, user = zoom_for(even(count), True, desktop)
            answers[-1] += len(offers_towards(zoom, user, (link.x + 9, link.y + 6)))
            assert link.holds(*zoom.found.point)
    assert answers[1] <= 0.75 * answers[0]


def test_a_tab_and_its_cross_are_two_controls():
    desktop, tab, cross = Desktop([SCREEN]), Rect(28, 0, 256, 41), Rect(150, 6, 28, 28)
    desktop.hints = ScreenHints(SCREEN, controls=(tab, cross, Rect(1900, 1070, 60, 30)))
    for aim, wants_cross in (((70, 20), False), ((240, 20), False), (cross.centre, True)):
        zoom, user = zoom_for(even(12), True, desktop)
        offers_towards(zoom, user, aim)
        assert tab.holds(*zoom.found.point)
        assert cross.holds(*zoom.found.point) == wants_cross


def test_controls_that_become_known_during_a_zoom_keep_its_answers():
    desktop, buttons = Desktop([SCREEN]), [Rect(100 + 170 * n, 700, 60, 30) for n in range(10)]
    zoom, user = zoom_for(even(12), True, desktop)
    hold(zoom, user, label_at(zoom.offer(0), buttons[8].centre))
    offer, desktop.hints = zoom.offer(0), ScreenHints(SCREEN, controls=tuple(buttons))
    zoom.reweigh(zoom.field.take_hints)
    assert zoom.offer(0) == offer
    assert zoom.field.mass_in(zoom.p, buttons[:5]) < 0.02
    assert len(offers_towards(zoom, user, (buttons[8].x + 9, 709))) <= 2
    assert zoom.found.point == buttons[8].centre


def test_the_first_picture_is_the_whole_screen_whatever_the_hints():
    desktop = Desktop([SCREEN])
    desktop.hints = ScreenHints(SCREEN, controls=(Rect(100, 60, 80, 30), Rect(190, 60, 80, 30)))
    assert zoom_for(even(4), True, desktop)[0].offer(0).magnifier is None


def test_a_beacon_stands_on_the_emptiest_part_of_its_region():
    first = zoom_for(even(3), by_gaze=True)[0].offer(0).beacons["c0"]
    detail, desktop = np.full((108, 192), 0.5), Desktop([SCREEN])
    detail[first.y // 10 : first.y // 10 + 10, first.x // 10 : first.x // 10 + 10] = 1
    desktop.hints = ScreenHints(SCREEN, detail)
    assert not zoom_for(even(3), True, desktop)[0].offer(0).beacons["c0"].holds(*first.centre)


def test_without_a_picture_beacons_keep_their_places_and_leave_the_spot_in_view():
    zoom, user = zoom_for(even(8), True, Desktop([SCREEN], display=Display(can_capture=False)))
    offers = offers_towards(zoom, user, (700, 500))
    assert all(offer.beacons.items() <= offers[0].beacons.items() for offer in offers)
    assert not any(o.magnifier.shown.holds(700, 500) for o in offers if o.magnifier)
    assert missed_by(zoom, (700, 500)) <= 6


@pytest.mark.parametrize("count", [2, 4, 12])
def test_every_corner_of_every_screen(count):
    screens = [SCREEN, Rect(-1280, -300, 1280, 1024)]
    for corner in [(1919, 1079), (0, 1079), (-1280, -300), (-1280, 723)]:
        zoom, user = zoom_for(even(count), count > 2, Desktop(screens), spot_px=1)
        offers_towards(zoom, user, corner)
        assert zoom.found.point == corner


def test_answers_that_are_not_borne_out_lower_the_trust():
    trusts = []
    for wrong_at in (None, 2):
        user = None
        for _ in range(4):
            zoom, user = zoom_for(even(12), True, user=user)
            offers_towards(zoom, user, (400, 300), wrong_at)
        trusts.append(user.trust)
    assert trusts[0] > 0.95 > trusts[1] + 0.05


@settings(max_examples=30)
@given(
    st.sampled_from([1, 2, 3, 5, 12, 20]),
    st.booleans(),
    st.sampled_from([[SCREEN], [Rect(9, 5, 333, 257)], [SCREEN, SCREEN, Rect(-800, 0, 800, 600)]]),
    st.sampled_from([1, 12, 48]),
    st.integers(0, 1000),
)
def test_any_answers_give_offers_that_are_safe_to_show(count, by_gaze, screens, spot_px, seed):
    rng, user = np.random.default_rng(seed), zoom_for(even(count), by_gaze)[1]
    desktop = Desktop(screens, display=Display(can_capture=seed % 4 > 0))
    area, known = desktop.bounds, (0, 3, 60)[seed % 3]
    corners = area[:2] + rng.integers(-20, area[2:], (known, 2))
    controls = np.hstack([corners, rng.integers(0, (300, 60), (known, 2))]).tolist()
    desktop.hints = ScreenHints(area, controls=tuple(Rect(*each) for each in controls))
    mouse = Mouse((50, 50))
    keyboard = Keyboard(Predictor("en"), mouse, learns=False)
    controller = Controller(
        user, Settings(spot_px=spot_px), desktop, mouse, keyboard, trigger=None, learns=True
    )
    for look in range(25):
        offered = [*controller.offer(0).regions, *(c.label for c in controller.offer(0).choices)]
        label = offered[rng.integers(len(offered))] if offered and look % 7 else None
        shown = user.command_set.commands.index(label) if label else -1
        for hop in range(rng.integers(6, 24)):
            nats = 2.0 * np.eye(count + 1)[shown if hop > 3 else -1] + rng.normal(0, 0.5, count + 1)
            controller.update(Evidence(0.0, 0.125, nats - nats.max()))
        offer = controller.offer(0)
        assert by_gaze or not offer.beacons
        assert not by_gaze or offer.beacons.keys() >= offer.regions.keys()
        for screen in screens:
            assert FlickerLimit(screen).allows(
                [b for b in offer.beacons.values() if b.overlaps(screen)]
            )


def test_commands_that_cannot_be_told_apart_seldom_lead_to_a_click():
    rng, clicks = np.random.default_rng(0), 0
    for _ in range(10):
        zoom, user = zoom_for(even(2), desktop=Desktop([Rect(0, 0, 640, 400)]), spot_px=48)
        while zoom.found is None and zoom.answers < 45:
            hold(zoom, user, f"c{rng.integers(2)}")
        clicks += zoom.found is not None
    assert clicks <= 1

from dataclasses import replace

import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from neuromouse.events import (
    Answered,
    ByTurns,
    Choice,
    Chosen,
    Click,
    Connected,
    DirectionOffer,
    Magnifier,
    Notice,
    Rect,
    RegionOffer,
    State,
)
from neuromouse.settings import Settings
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.overlay.keys import shared_symbols
from neuromouse.ui.overlay.marks import HEARD
from neuromouse.ui.overlay.regions import BORDER
from neuromouse.ui.surfaces import WidgetSurface
from neuromouse.ui.symbols import INK, PAPER, colour_of
from tests.engine.typist import Typist

A, B, C = COMMANDS = ("ssvep/8", "ssvep/9.5", "ssvep/14")
LEFT, FEET = IMAGINED = ("imagery/left", "imagery/feet")
WHOLE = Rect(0, 0, 1200, 800)
SIDES = [Rect(0, 0, 600, 800)], [Rect(600, 0, 600, 800)]
HALVES = RegionOffer(
    0.0,
    dict(zip((A, C), SIDES, strict=True)),
    focus=WHOLE,
    beacons={A: Rect(100, 100, 90, 90), C: Rect(900, 100, 90, 90)},
)
DOCK = RegionOffer(
    0.0,
    {A: [WHOLE]},
    "reading",
    (
        Choice("point", A, Rect(1070, 250, 130, 150)),
        Choice("again", None, Rect(1070, 400, 130, 150)),
    ),
    beacons={A: Rect(1090, 260, 90, 90)},
)
DOT = QRect(304, 504, 4, 4)
DOT_COLOUR = QColor("#aa0000")
LAST_STEP = RegionOffer(
    0.0,
    {A: [Rect(0, 0, 312, 800)], C: [Rect(312, 0, 888, 800)]},
    focus=Rect(300, 500, 24, 12),
    beacons=HALVES.beacons,
    magnifier=Magnifier(Rect(282, 486, 60, 40), WHOLE),
)


class Paper(QWidget):
    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            painter.fillRect(DOT, DOT_COLOUR)


class Desk(WidgetSurface):
    problem = None

    def capture_problem(self):
        return self.problem


@pytest.fixture
def desk(qtbot):
    paper = Paper()
    qtbot.addWidget(paper)
    paper.resize(WHOLE.width, WHOLE.height)
    paper.show()
    return Desk(paper)


@pytest.fixture
def show(qtbot, desk):
    overlay = Overlay(desk, Settings())

    def take(*events, commands=COMMANDS):
        overlay.take(Connected(0.0, commands))
        overlay.situation.take(State(0.0, "awake", "start"))
        for event in events:
            overlay.take(event)
        overlay.draw()
        return overlay

    yield take
    overlay.close()


def count(picture, colour, area):
    points = (
        (x, y) for x in range(area.left(), area.right()) for y in range(area.top(), area.bottom())
    )
    return sum(picture.pixelColor(x, y) == colour for x, y in points)


def seen(desk):
    return desk.parent.grab().toImage()


def bar_text(overlay):
    return overlay.bar.pane.accessibleDescription()


def is_shown(overlay):
    return any(pane.isVisible() for pane in overlay.sheets.panes)


def test_with_the_eyes_free_a_symbol_is_near_every_place_and_has_a_name(desk, show):
    overlay = show(RegionOffer(0.0, dict(zip(IMAGINED, SIDES, strict=True))), commands=IMAGINED)
    picture = seen(desk)
    for index, near in ((0, QRect(280, 400, 300, 280)), (1, QRect(620, 400, 300, 280))):
        assert count(picture, colour_of(index), near) > 200
        assert count(picture, colour_of(1 - index), near) == 0
    assert picture.pixelColor(DOT.center()) == DOT_COLOUR
    covered = sum(part.width() * part.height() for part in overlay.sheets.panes[0].mask())
    assert 0 < covered < 0.03 * WHOLE.width * WHOLE.height
    assert "left hand both feet" in bar_text(overlay)


def test_beacons_in_their_regions_need_only_a_border(desk, show):
    overlay = show(HALVES)
    assert overlay.sheets.panes[0].mask().boundingRect() == QRect(598, 0, 4, 800)
    assert seen(desk).pixelColor(600, 400) == BORDER
    assert not overlay.bar.pane.isVisible()
    assert len(overlay.beacons.places) == 2
    assert show(HALVES, State(0.0, "paused", "hand")).beacons.places == []


def test_the_magnifier_shows_the_real_spot_and_that_regions_go_on_beyond_it(desk, show):
    show(LAST_STEP)
    picture, dot = seen(desk), QRect(*LAST_STEP.magnifier.carry(Rect(*DOT.getRect())))
    assert picture.pixelColor(dot.center()) == DOT_COLOUR
    assert picture.pixelColor(DOT.center()) == PAPER
    assert picture.pixelColor(600, 400) == BORDER
    for x, y in ((26, 400), (1174, 400), (300, 26), (900, 774)):
        assert count(picture, PAPER, QRect(x - 12, y - 12, 24, 24)) < 300, "no arrow at the rim"


def test_the_desktop_is_captured_once_a_zoom_with_nothing_of_ours_on_it(qtbot, desk, show):
    covers, capture = [], desk.capture

    def note(panel):
        covers.append([each for each in desk.parent.findChildren(QWidget) if each.isVisible()])
        return capture(panel)

    desk.captures_overlay, desk.capture = True, note
    overlay = show(DOCK, Notice(0.0, "history", "The disk is full."))
    for events in ([Answered(0.0, A), HALVES], [LAST_STEP], [Click(0.0, 9, 9), HALVES]):
        for event in events:
            overlay.take(event)
        qtbot.waitUntil(lambda: not overlay.is_changing)
        assert is_shown(overlay)
    assert covers == [[], []]


def test_a_capture_that_fails_is_reported_so_that_the_engine_can_do_without(qtbot, desk, show):
    desk.capture = lambda panel: setattr(desk, "problem", "The screen cannot be read.")
    with qtbot.waitSignal(show(DOCK).capture_failed):
        show(HALVES)
    assert not desk.display().can_capture


def test_with_no_picture_of_the_screen_regions_stay_in_place_and_it_says_why(desk, show):
    desk.problem = "Wayland hides the screen."
    desk.capture = lambda panel: pytest.fail("the screen was read")
    small = Magnifier(LAST_STEP.magnifier.source, Rect(660, 250, 420, 280))
    overlay, picture = show(replace(LAST_STEP, magnifier=small)), seen(desk)
    assert "Wayland hides the screen." in bar_text(overlay)
    assert picture.pixelColor(DOT.center()) == DOT_COLOUR
    for place in (small.source, small.shown, LAST_STEP.beacons[C]):
        assert count(picture, colour_of(2), QRect(*place)) > 40


def test_reading_has_a_bar_only_with_something_to_tell_and_then_at_the_docks_edge(show):
    assert not show(DOCK).bar.pane.isVisible()
    overlay = show(replace(DOCK, action="right", locked=True))
    assert bar_text(overlay) == "Right click (locked)"
    overlay = show(DOCK, Notice(0.0, "history", "The disk is full."))
    bar = overlay.bar.pane.geometry()
    assert "The disk is full." in bar_text(overlay)
    assert bar.right() == WHOLE.width - 1
    assert not bar.intersects(overlay.sheets.panes[0].geometry())


def test_asleep_one_beacon_and_a_small_bar_are_all(show):
    wake = RegionOffer(0.0, {A: [WHOLE]}, kind="wake", beacons=DOCK.beacons)
    overlay = show(State(0.0, "asleep", "start"), wake)
    (beacon,) = overlay.beacons.places
    assert not is_shown(overlay)
    assert bar_text(overlay) == "Asleep look to wake or call"
    assert 0 < overlay.bar.pane.y() - beacon.bottom() < 20


def keys(*labels):
    return tuple(
        Choice("abc"[n], label, Rect(300 + 170 * n, 300, 170, 110))
        for n, label in enumerate(labels)
    )


def test_with_the_eyes_free_each_card_wears_the_symbol_of_its_command(desk, show):
    cards = keys(FEET, LEFT, None)
    overlay, picture = show(RegionOffer(0.0, {}, "palette", cards), commands=IMAGINED), seen(desk)
    faces = [QRect(*card.rect).adjusted(10, 10, -10, -10) for card in cards]
    worn = [[n for n in range(2) if count(picture, colour_of(n), face)] for face in faces]
    assert worn == [[1], [0], []]
    overlay.take(Chosen(0.0, "b"))
    assert overlay.confirmation.pane.geometry().contains(faces[1].center())


@pytest.mark.parametrize(("labels", "is_split"), [((A, A, C), False), ((A, C, A), True)])
def test_cards_that_share_a_beacon_are_one_shape_or_else_share_its_symbol(
    desk, show, labels, is_split
):
    cards = keys(*labels)
    beacons = {k: Rect(cards[labels.index(k)].rect.x + 74, 310, 90, 90) for k in (A, C)}
    show(RegionOffer(0.0, {}, "palette", cards, beacons=beacons))
    picture, seam = seen(desk), QRect(468, 320, 10, 70)
    assert count(picture, PAPER, QRect(306, 310, 60, 90)) > 20, "the beacon hides the letter"
    assert bool(count(picture, colour_of(0), QRect(*beacons[A]))) == is_split
    assert bool(count(picture, colour_of(0), QRect(660, 310, 130, 40))) == is_split
    assert (count(picture, picture.pixelColor(seam.topLeft()), seam) == 9 * 69) != is_split


def test_the_keyboard_shows_its_text_and_each_rows_keys_wear_their_beacons_symbol(desk, show):
    typist = Typist(12, WHOLE)
    typist.choose("keyboard")
    show(typist.offer, commands=typist.commands)
    line = QRect(*typist.offer.typing.rect).adjusted(4, 4, -4, -4)
    empty = count(seen(desk), INK, line)
    typist.choose(*"we")
    offer, picture = typist.offer, show(typist.offer, commands=typist.commands) and seen(desk)
    assert count(picture, INK, line) > empty + 20
    symbols, key = shared_symbols(offer), typist.choices["z"]
    assert len(set(symbols.values())) == len(symbols) > 2
    for place in (key.rect, offer.beacons[key.label]):
        assert count(picture, colour_of(symbols[key.label]), QRect(*place).adjusted(9, 9, -9, -9))


def test_words_that_cannot_be_heard_are_shown_large(qtbot, show):
    overlay = show(DOCK)
    overlay.unspoken.emit("I am in pain.")
    qtbot.waitUntil(overlay.placard.pane.isVisible)
    assert overlay.placard.pane.accessibleDescription() == "I am in pain."
    assert overlay.placard.pane.width() > WHOLE.width / 2


def test_an_answer_is_marked_where_the_eyes_are_and_hides_no_new_beacon(qtbot, desk, show):
    moved = replace(HALVES, beacons={**HALVES.beacons, C: DOCK.beacons[A]})
    overlay, old = show(HALVES, Answered(0.0, C), moved), QRect(*HALVES.beacons[C])
    assert count(seen(desk), HEARD, old) > 500
    show(HALVES, Answered(0.0, C), HALVES)
    assert count(seen(desk), HEARD, old) == 0
    assert count(seen(desk), HEARD, old.adjusted(-12, -12, 12, 12)) > 500
    qtbot.waitUntil(lambda: not overlay.acknowledgement.pane.isVisible())


def test_a_click_leaves_a_mark_for_a_moment(qtbot, show):
    overlay = show(HALVES, Click(0.0, 70, 90, "left", 2))
    mark = overlay.confirmation.pane
    assert mark.isVisible()
    assert mark.geometry().contains(70, 90)
    assert mark.accessibleDescription() == "Double click"
    assert not is_shown(overlay), "regions hide what the click did"
    qtbot.waitUntil(lambda: not mark.isVisible())
    qtbot.waitUntil(lambda: is_shown(overlay))


def test_imagined_movements_are_named_and_never_flicker(show):
    ways = dict(zip(IMAGINED, [(-1.0, 0.0), (1.0, 0.0)], strict=True))
    overlay = show(DirectionOffer(0.0, ways, "jaw"), commands=IMAGINED)
    assert "left hand both feet jaw clench" in bar_text(overlay)
    assert overlay.compass.pane.isVisible()
    assert overlay.beacons.places == []


@pytest.mark.parametrize("is_armed", [True, False])
def test_steer_shows_whether_resting_would_click(desk, show, is_armed):
    show().set_settings(Settings(click_by="dwell"))
    ways = {A: (-1.0, 0.0), C: (1.0, 0.0)}
    overlay = show(DirectionOffer(0.0, ways, None, beacons=HALVES.beacons, armed=is_armed))
    assert overlay.beacons.place_of(C).contains(QRect(*HALVES.beacons[C]))
    assert overlay.compass.pane.isVisible()
    assert bool(count(seen(desk), HEARD, overlay.compass.pane.geometry())) == is_armed
    assert ("move first" in bar_text(overlay)) != is_armed


def test_the_bar_of_a_call_by_gaze_says_so_and_leaves_its_card_free(show):
    call = Choice("call", A, DOCK.beacons[A])
    calling = RegionOffer(0.0, {}, "wake", progress=0.4, beacons={A: call.rect}, call=call)
    overlay = show(State(0.0, "asleep", "start"), calling)
    assert bar_text(overlay) == "Asleep keep looking to call"
    assert not overlay.bar.pane.geometry().intersects(overlay.turns.pane.geometry())


def test_the_call_for_help_is_drawn_in_a_pause_too(show):
    call = ByTurns("call", "switch", Rect(0, 500, 200, 100))
    overlay = show(State(0.0, "paused", "caregiver"), RegionOffer(0.0, {}, call=call))
    assert overlay.turns.pane.isVisible()
    assert "To call for help" in overlay.turns.pane.accessibleDescription()


def test_a_pause_says_what_to_do(show):
    overlay = show(HALVES, State(0.0, "paused", "bad_signal", "Oz is flat: add gel."))
    assert bar_text(overlay) == "Paused: poor signal Oz is flat: add gel."
    assert not any(pane.isVisible() for pane in overlay.sheets.panes)

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from neuromouse.events import (
    Choice,
    Click,
    Connected,
    DirectionOffer,
    Key,
    Rect,
    RegionOffer,
    State,
)
from neuromouse.settings import Settings
from neuromouse.ui.overlay import Overlay, WidgetSurface
from neuromouse.ui.overlay.magnifier import choose_lens
from neuromouse.ui.symbols import colour_of

A, B, C = COMMANDS = ("ssvep/8", "ssvep/9.5", "ssvep/14")
WHOLE = Rect(0, 0, 1200, 800)
HALVES = RegionOffer(
    0.0,
    {A: [Rect(0, 0, 600, 800)], C: [Rect(600, 0, 600, 800)]},
    choices=(Choice("menu", B),),
    focus=WHOLE,
)
DOT = QRect(304, 504, 4, 4)
DOT_COLOUR = QColor("#aa0000")


def last_step(spot=Rect(300, 500, 12, 12)):  # noqa: B008
    x, y = spot.x, spot.y
    around = [Rect(0, 0, x, 800), Rect(x, 0, 12, y), Rect(x, y + 12, 12, 788 - y)]
    regions = {A: around, B: [spot], C: [Rect(x + 12, 0, 1188 - x, 800)]}
    return RegionOffer(0.0, regions, focus=Rect(x - 24, y - 24, 60, 60), progress=0.9)


class Paper(QWidget):
    def paintEvent(self, event):
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            painter.fillRect(DOT, DOT_COLOUR)


class Desk(WidgetSurface):
    translucent, problem = True, None

    def is_translucent(self):
        return self.translucent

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
        overlay.situation.take(Connected(0.0, commands))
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


@pytest.mark.parametrize("translucent", [True, False])
def test_a_symbol_is_near_every_place_and_the_desktop_shows_through(desk, show, translucent):
    desk.translucent = translucent
    overlay, picture = show(HALVES), seen(desk)
    for index, near in ((0, QRect(280, 260, 300, 280)), (2, QRect(620, 260, 300, 280))):
        assert count(picture, colour_of(index), near) > 200
        assert count(picture, colour_of(2 - index), near) == 0
    assert picture.pixelColor(DOT.center()).lightness() < 110
    assert picture.pixelColor(DOT.center() + QPoint(9, 9)).lightness() > 230
    if not translucent:
        covered = sum(part.width() * part.height() for part in overlay.sheets.panes[0].mask())
        assert 0 < covered < 0.06 * WHOLE.width * WHOLE.height


def test_only_commands_that_mean_something_have_beacons(show):
    assert len(show(HALVES).beacons.places) == 3
    assert len(show(RegionOffer(0.0, HALVES.regions)).beacons.places) == 2
    assert show(HALVES, State(0.0, "paused", "hand")).beacons.places == []


def test_the_magnifier_shows_the_real_spot_in_its_region(qtbot, desk, show):
    overlay = show(last_step())
    qtbot.waitUntil(overlay.magnifier.pane.isVisible)
    lens, picture = overlay.magnifier.lens, seen(desk)
    assert lens.power >= 4
    assert not lens.glass.intersects(lens.source)
    assert count(picture, colour_of(1), lens.enlarge(QRect(300, 500, 12, 12))) > 400
    magnified = picture.pixelColor(lens.enlarge(DOT).center() + QPoint(3, 3))
    assert magnified.red() > 3 * magnified.green()
    assert picture.pixelColor(DOT.center()) == DOT_COLOUR


def test_with_no_picture_of_the_screen_regions_stay_in_place_and_it_says_why(desk, show):
    desk.problem = "Wayland hides the screen."
    desk.capture = lambda area: pytest.fail("the screen was read")
    overlay = show(last_step())
    assert "Wayland hides the screen." in bar_text(overlay)
    assert overlay.magnifier.pane.isVisible()
    assert count(seen(desk), colour_of(1), QRect(300, 500, 13, 13)) > 40


def test_a_beacon_and_the_bar_step_off_the_spot(show):
    overlay = show(HALVES)
    for cover in (overlay.beacons.place_of(0), overlay.bar.pane.geometry()):
        centre = cover.center()
        show(last_step(Rect(centre.x(), centre.y(), 12, 12)))
        ours = [*overlay.beacons.places, overlay.bar.pane.geometry(), overlay.magnifier.rim]
        assert not any(place.contains(centre) for place in ours)


@pytest.mark.parametrize("x", [-1920, -960, -40])
@pytest.mark.parametrize("y", [-300, 200, 740])
def test_the_lens_stays_on_its_screen_and_off_the_focus(x, y):
    screen, focus = QRect(-1920, -300, 1920, 1080), QRect(x, y, 40, 40)
    lens = choose_lens(focus, screen, [], None)
    assert screen.contains(lens.glass)
    assert lens.source.contains(focus)
    assert not lens.glass.intersects(lens.source)
    assert choose_lens(focus.adjusted(4, 4, -4, -4), screen, [], lens) == lens


def test_asleep_one_beacon_and_a_small_bar_are_all(show):
    overlay = show(State(0.0, "asleep", "start"), RegionOffer(0.0, {B: [WHOLE]}, kind="wake"))
    assert len(overlay.beacons.places) == 1
    assert not any(pane.isVisible() for pane in overlay.sheets.panes)
    assert bar_text(overlay) == "Asleep look to wake"


def test_each_card_wears_the_symbol_of_its_command(desk, show):
    keys = [
        Choice(name, label, Rect(400 + 90 * n, 300, 90, 80))
        for n, (name, label) in enumerate((("a", C), ("b", A), ("c", None)))
    ]
    overlay = show(
        RegionOffer(0.0, {C: [keys[0].rect], A: [keys[1].rect]}, "keyboard", tuple(keys))
    )
    picture = seen(desk)
    worn = [[n for n in range(3) if count(picture, colour_of(n), QRect(*key.rect))] for key in keys]
    assert worn == [[2], [0], []]
    overlay.take(Key(0.0, "b"))
    assert overlay.confirmation.pane.geometry().contains(535, 340)


def test_a_click_leaves_a_mark_for_a_moment(qtbot, show):
    overlay = show(HALVES, Click(0.0, 70, 90, "left", 2))
    mark = overlay.confirmation.pane
    assert mark.isVisible()
    assert mark.geometry().contains(70, 90)
    assert mark.accessibleDescription() == "Double click"
    assert not overlay.sheets.panes, "regions hide what the click did"
    qtbot.waitUntil(lambda: not mark.isVisible())
    qtbot.waitUntil(lambda: any(pane.isVisible() for pane in overlay.sheets.panes))


def test_imagined_movements_are_named_and_never_flicker(show):
    commands = ("imagery/left", "imagery/feet")
    ways = dict(zip(commands, [(-1.0, 0.0), (1.0, 0.0)], strict=True))
    overlay = show(DirectionOffer(0.0, ways, "jaw"), commands=commands)
    assert "left hand both feet jaw clench" in bar_text(overlay)
    assert overlay.compass.pane.isVisible()
    assert overlay.beacons.places == []


def test_a_pause_says_what_to_do(show):
    overlay = show(HALVES, State(0.0, "paused", "bad_signal", "Oz is flat: add gel."))
    assert bar_text(overlay) == "Paused: poor signal Oz is flat: add gel."
    assert not any(pane.isVisible() for pane in overlay.sheets.panes)

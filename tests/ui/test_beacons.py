import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QWidget

from neuromouse.events import Rect
from neuromouse.settings import CHOICES, RANGES, Settings
from neuromouse.ui.beacons import Beacon, BeaconSet, FrameTiming, layout
from neuromouse.ui.beacons.patch import grey_level
from neuromouse.ui.flicker import FlickerSwitch, flicker_switch
from neuromouse.ui.symbols import colour_of

CLEARED = Settings(photosensitivity="cleared")


def worst_steradians(squares, area, px_per_cm, distance_cm):
    """By painting them and sliding a field of 10 degrees over the picture."""
    painted = np.zeros((area.height + 1, area.width + 1), dtype=np.int32)
    for x, y, width, height in squares:
        painted[y + 1 : y + 1 + height, x + 1 : x + 1 + width] = 1
    sums = painted.cumsum(axis=0).cumsum(axis=1)
    field = int(2 * distance_cm * math.tan(math.radians(5)) * px_per_cm)
    down, across = min(field, area.height), min(field, area.width)
    seen = sums[down:, across:] - sums[:-down, across:] - sums[down:, :-across]
    return (seen + sums[:-down, :-across]).max() / (px_per_cm * distance_cm) ** 2


@trials(max_examples=40)
@given(
    size_cm=st.floats(*RANGES["beacon_size_cm"]),
    distance_cm=st.floats(*RANGES["viewing_distance_cm"]),
    place=st.sampled_from(CHOICES["beacon_place"]),
    count=st.integers(1, 8),
    px_per_cm=st.floats(15, 65),
    area=st.sampled_from([Rect(0, 0, 800, 480), Rect(0, 0, 1366, 768)]),
    avoid=st.builds(Rect, st.integers(0, 700), st.integers(0, 400), st.just(500), st.just(380)),
)
def test_no_setting_breaks_the_area_limit(
    size_cm, distance_cm, place, count, px_per_cm, area, avoid
):
    settings = Settings(beacon_size_cm=size_cm, viewing_distance_cm=distance_cm)
    usual = layout.lay_out(layout.anchors(place, count), area, px_per_cm, settings)
    for squares in (usual, layout.step_aside(usual, [avoid], area, px_per_cm, settings)):
        assert len(squares) == count
        for cm in (distance_cm, min(distance_cm, 60)):
            assert worst_steradians(squares, area, px_per_cm, cm) < 0.006


def test_beacons_have_the_size_asked_for_where_the_limit_allows():
    squares = layout.lay_out(layout.anchors("edges", 4), Rect(0, 0, 1920, 1080), 40, Settings())
    assert {square.width for square in squares} == {120}
    top, right, bottom, left = (square.centre for square in squares)
    assert (top[0], bottom[0], left[1], right[1]) == (960, 960, 540, 540)
    assert top[1] < bottom[1]
    assert left[0] < right[0]


@pytest.mark.parametrize("frames_hz", [50, 60, 144])
def test_the_frequency_is_the_same_however_frames_fall(frames_hz):
    times_s = np.sort(np.random.default_rng(0).uniform(0, 10, 10 * frames_hz))
    light = np.array([(grey_level(13.0, t_s, 0.8) / 255) ** 2.2 for t_s in times_s])
    hertz = np.arange(5, 30, 0.25)
    amplitude = 2 * np.abs(np.exp(2j * np.pi * np.outer(hertz, times_s)) @ (light - 0.5))
    assert hertz[amplitude.argmax()] == 13.0
    assert amplitude.max() / len(times_s) == pytest.approx(0.4, abs=0.04)


def test_frame_timing_tells_a_steady_screen_from_a_stuttering_one():
    steady, stuttering = FrameTiming(60), FrameTiming(60)
    for frame in range(600):
        steady.note_frame(frame / 120)
        if frame % 30 < 20:
            stuttering.note_frame(frame / 120)
    assert (steady.can_show(14), steady.can_show(28)) == (True, False)
    assert stuttering.late_share == pytest.approx(0.3, abs=0.03)
    assert not stuttering.can_show(8)


def test_no_symbol_is_a_saturated_red():
    for colour in map(colour_of, range(8)):
        assert colour.red() / (colour.red() + colour.green() + colour.blue()) < 0.8


@pytest.fixture
def window(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    widget.resize(800, 600)
    with qtbot.waitActive(widget):
        widget.show()
        widget.activateWindow()
    return widget


def greys_seen(qtbot, window, beacons, offset=QPoint(12, 12)):  # noqa: B008
    seen = []
    for _ in range(25):
        qtbot.wait(7)
        seen.append(window.grab().toImage().pixelColor(beacons.place_of(0).topLeft() + offset))
    assert all(grey.red() == grey.green() == grey.blue() for grey in seen)
    return {grey.red() for grey in seen}


@pytest.mark.parametrize("answer", CHOICES["photosensitivity"])
def test_only_a_cleared_profile_sees_flicker(qtbot, window, answer):
    beacons = BeaconSet(Settings(photosensitivity=answer), window)
    beacons.show([Beacon(0, 8.0)])
    assert (len(greys_seen(qtbot, window, beacons)) > 1) == (answer == "cleared")


def test_escape_stops_flicker_until_it_is_resumed(qtbot, window):
    beacons = BeaconSet(CLEARED, window)
    beacons.show([Beacon(0, 8.0)])
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    beacons.show([Beacon(0, 9.0)])
    assert len(greys_seen(qtbot, window, beacons)) == 1
    assert FlickerSwitch().is_stopped, "a restart would bring the flicker back"
    flicker_switch.resume()
    assert len(greys_seen(qtbot, window, beacons)) > 1


def test_a_checkerboard_reverses_and_keeps_its_mean_light(qtbot, window):
    beacons = BeaconSet(Settings(photosensitivity="cleared", beacon_pattern="checkerboard"), window)
    beacons.show([Beacon(0, 6.4)])
    place, differences = beacons.place_of(0), []
    for _ in range(10):
        qtbot.wait(17)
        picture = window.grab().toImage()
        corners = (place.topLeft() + QPoint(10, 10), place.topRight() + QPoint(-10, 10))
        one, other = ((picture.pixelColor(corner).red() / 255) ** 2.2 for corner in corners)
        assert one + other == pytest.approx(1, abs=0.02)
        differences.append(one - other)
    assert np.ptp(differences) > 0.2

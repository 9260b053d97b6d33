import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from neuromouse.decoding.kind import Stimulus
from neuromouse.eeg.sources.timing import Pace
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import CHOICES, RANGES, Settings
from neuromouse.ui.beacons import Beacon, BeaconSet, FrameTiming
from neuromouse.ui.beacons.edges import edge_places, spread_places
from neuromouse.ui.beacons.painter import painter
from neuromouse.ui.flicker import FlickerSwitch, flicker_switch
from neuromouse.ui.painter.messages import Patch, Report, Scene
from neuromouse.ui.painter.picture import Picture, grey_level
from neuromouse.ui.surfaces import WidgetSurface
from neuromouse.ui.symbols import colour_of, symbol_name

CLEARED = Settings(photosensitivity="cleared")
CHECKED = Settings(photosensitivity="cleared", beacon_pattern="checkerboard")
SQUARE = Rect(100, 100, 90, 90)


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
)
def test_no_setting_breaks_the_area_limit(size_cm, distance_cm, place, count, px_per_cm, area):
    settings = Settings(beacon_size_cm=size_cm, beacon_place=place)
    squares = edge_places(FlickerLimit(area, px_per_cm, distance_cm), settings, count)
    assert len(squares) == count
    for cm in (distance_cm, min(distance_cm, 60)):
        assert worst_steradians(squares, area, px_per_cm, cm) < 0.006


@pytest.mark.parametrize(("size", "room"), [((1920, 1080), 32), ((1366, 768), 16), ((800, 480), 6)])
def test_many_beacons_are_spread_as_far_as_the_screen_has_room(size, room):
    limit = FlickerLimit(Rect(0, 0, *size))
    squares = spread_places(limit, Settings(), 40)
    assert room * 0.9 <= len(squares) <= room
    assert min(square.width for square in squares) >= 80
    assert worst_steradians(squares, limit.screen, limit.px_per_cm, 60) < 0.006


def test_beacons_have_the_size_asked_for_where_the_limit_allows():
    squares = edge_places(
        FlickerLimit(Rect(0, 0, 1920, 1080), 40), Settings(beacon_size_cm=2.25), 4
    )
    assert {square.width for square in squares} == {90}
    top, right, bottom, left = (square.centre for square in squares)
    assert (top[0], bottom[0], left[1], right[1]) == (960, 960, 540, 540)
    assert top[1] < bottom[1]
    assert left[0] < right[0]


@pytest.mark.parametrize("frames_hz", [50, 60, 144])
def test_the_frequency_is_the_same_however_frames_fall(frames_hz):
    times_s = np.sort(np.random.default_rng(0).uniform(0, 10, 10 * frames_hz))
    light = np.array(
        [(grey_level(Stimulus(13.0).light_at(t_s), 0.8) / 255) ** 2.2 for t_s in times_s]
    )
    hertz = np.arange(5, 30, 0.25)
    amplitude = 2 * np.abs(np.exp(2j * np.pi * np.outer(hertz, times_s)) @ (light - 0.5))
    assert hertz[amplitude.argmax()] == 13.0
    assert amplitude.max() / len(times_s) == pytest.approx(0.4, abs=0.04)


def test_frame_timing_tells_a_steady_screen_from_a_stuttering_one():
    steady, stuttering = FrameTiming(), FrameTiming()
    for _ in range(10):
        steady.add(Report(1, Pace(0.0), "", 60.0, "timer", 0, [0.001] * 10))
        stuttering.add(Report(1, Pace(0.0), "", 60.0, "timer", 3, [0.0, 0.008] * 3 + [0.004]))
    assert (steady.jitter_s, stuttering.jitter_s) == pytest.approx((0.0, 0.0037), abs=1e-4)
    assert (steady.can_show(14), steady.can_show(28)) == (True, False)
    assert stuttering.late_share == pytest.approx(0.3, abs=0.03)
    assert not stuttering.can_show(8)


def test_every_command_has_a_symbol_of_its_own():
    assert len({symbol_name(index) for index in range(40)}) == 40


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


def show(window, settings, label):
    beacons = BeaconSet(settings, WidgetSurface(window))
    beacons.show({Beacon(label): SQUARE})
    return beacons


def is_painted(qtbot, window, beacons):
    """Whether frames come from the painter. If not, the beacon must be there, and still."""
    if beacons.is_flickering:
        before_s = beacons.timing.measured_s
        qtbot.waitUntil(lambda: beacons.timing.measured_s > before_s, timeout=60_000)
        return True
    assert not painter()._scene.screens
    assert window.grab().toImage().pixelColor(SQUARE.x + 5, SQUARE.y + 5).red() == 110
    return False


@pytest.mark.parametrize("answer", CHOICES["photosensitivity"])
def test_only_a_cleared_profile_sees_flicker(qtbot, window, answer):
    beacons = show(window, Settings(photosensitivity=answer), "ssvep/8")
    assert is_painted(qtbot, window, beacons) == (answer == "cleared")
    beacons.close()


def test_escape_stops_flicker_until_it_is_resumed(qtbot, window):
    beacons = show(window, CLEARED, "ssvep/8")
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    beacons.show({Beacon("ssvep/9"): SQUARE})
    assert not is_painted(qtbot, window, beacons)
    assert FlickerSwitch().is_stopped, "a restart would bring the flicker back"
    flicker_switch.resume()
    assert is_painted(qtbot, window, beacons)
    beacons.close()


def test_a_stop_that_another_process_made_or_a_hidden_window_ends_flicker_too(qtbot, window):
    beacons = show(window, CLEARED, "ssvep/8")
    for stop, resume in (
        (FlickerSwitch().stop, FlickerSwitch().resume),
        (window.hide, window.show),
    ):
        stop()
        qtbot.waitUntil(lambda: not painter()._scene.screens)
        resume()
        qtbot.waitUntil(lambda: beacons.is_flickering)
    beacons.close()


def test_what_would_pass_the_limit_stays_still(qtbot, window):
    beacons = show(window, CLEARED, "ssvep/8")
    beacons.show({Beacon("ssvep/8"): SQUARE, Beacon("ssvep/9"): Rect(210, 100, 170, 170)})
    assert beacons.is_over_limit and not is_painted(qtbot, window, beacons)
    beacons.show({Beacon("ssvep/8"): SQUARE})
    assert is_painted(qtbot, window, beacons)
    beacons.close()


def corner_greys(picture, cycle_s):
    image = QImage(picture.place.size(), QImage.Format.Format_RGB32)
    with QPainter(image) as pen:
        picture.paint(pen, dict(enumerate(picture.greys(cycle_s, 0.8))))
    return [image.pixelColor(x, 8).red() for x in (8, SQUARE.width - 2)]


def test_a_checkerboard_reverses_and_keeps_its_mean_light(qapp):
    picture = Picture([Patch(SQUARE, Stimulus(6.4), is_checked=True)], 1.0)
    lights = (np.array([corner_greys(picture, n / 60) for n in range(10)]) / 255) ** 2.2
    assert lights.sum(axis=1) == pytest.approx(1, abs=0.02)
    assert np.ptp(lights[:, 0]) > 0.7


@pytest.mark.parametrize(
    ("label", "lights"), [("cvep/60/0110", (0, 1, 1, 0, 0)), ("ssvep/15/45", (1, 0.5, 0, 0.5, 1))]
)
def test_a_time_locked_beacon_is_plain_and_stands_until_its_cycle_starts(window, label, lights):
    beacons = show(window, CHECKED, label)
    picture = Picture(Scene.parse(json.dumps(painter()._scene)).screens[0], 1.0)
    beacons.close()
    for frame, light in enumerate((0.5, *lights), start=-1):
        assert corner_greys(picture, (frame + 0.5) / 60) == [grey_level(light, 0.8)] * 2

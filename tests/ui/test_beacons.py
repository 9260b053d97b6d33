import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from neuromouse.decoding.kind import Stimulus
from neuromouse.events import Rect
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import CHOICES, RANGES, Settings
from neuromouse.ui.beacons import Beacon, BeaconSet, FrameTiming
from neuromouse.ui.beacons.edges import edge_places
from neuromouse.ui.beacons.patch import grey_level
from neuromouse.ui.flicker import FlickerSwitch, flicker_switch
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
    steady, stuttering = FrameTiming(60), FrameTiming(60)
    for frame in range(600):
        steady.note_frame(frame / 120)
        if frame % 30 < 20:
            stuttering.note_frame(frame / 120)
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


def show(window, settings, label, **options):
    beacons = BeaconSet(settings, WidgetSurface(window), **options)
    beacons.show({Beacon(label): SQUARE})
    return beacons


def corner_greys(window):
    picture = window.grab().toImage()
    corners = [picture.pixelColor(SQUARE.x + dx, SQUARE.y + 5) for dx in (5, SQUARE.width - 5)]
    assert all(grey.red() == grey.green() == grey.blue() for grey in corners)
    return [grey.red() for grey in corners]


def greys_seen(qtbot, window):
    seen = set()
    for _ in range(25):
        qtbot.wait(7)
        seen.add(corner_greys(window)[0])
    return seen


@pytest.mark.parametrize("answer", CHOICES["photosensitivity"])
def test_only_a_cleared_profile_sees_flicker(qtbot, window, answer):
    show(window, Settings(photosensitivity=answer), "ssvep/8")
    assert (len(greys_seen(qtbot, window)) > 1) == (answer == "cleared")


def test_escape_stops_flicker_until_it_is_resumed(qtbot, window):
    beacons = show(window, CLEARED, "ssvep/8")
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    beacons.show({Beacon("ssvep/9"): SQUARE})
    assert len(greys_seen(qtbot, window)) == 1
    assert FlickerSwitch().is_stopped, "a restart would bring the flicker back"
    flicker_switch.resume()
    assert len(greys_seen(qtbot, window)) > 1


def test_what_would_pass_the_limit_stays_still(qtbot, window):
    beacons = show(window, CLEARED, "ssvep/8")
    beacons.show({Beacon("ssvep/8"): SQUARE, Beacon("ssvep/9"): Rect(210, 100, 170, 170)})
    assert beacons.is_over_limit and not beacons.is_flickering
    assert len(greys_seen(qtbot, window)) == 1
    beacons.show({Beacon("ssvep/8"): SQUARE})
    assert len(greys_seen(qtbot, window)) > 1


def test_a_checkerboard_reverses_and_keeps_its_mean_light(qtbot, window):
    # The headset's clock has stopped, which must not matter to a free-running beacon.
    show(window, CHECKED, "ssvep/6.4", engine_time_s=lambda: 0.0)
    differences = []
    for _ in range(10):
        qtbot.wait(17)
        one, other = ((grey / 255) ** 2.2 for grey in corner_greys(window))
        assert one + other == pytest.approx(1, abs=0.02)
        differences.append(one - other)
    assert np.ptp(differences) > 0.2


@pytest.mark.parametrize(
    ("label", "lights"), [("cvep/60/0110", (0, 1, 1, 0, 0)), ("ssvep/15/45", (1, 0.5, 0, 0.5, 1))]
)
def test_a_time_locked_beacon_is_plain_and_keeps_the_engines_time(qtbot, window, label, lights):
    now_s = 0.0
    show(window, CHECKED, label, engine_time_s=lambda: now_s)
    for frame, light in enumerate(lights):
        now_s = (frame + 0.5) / 60
        greys = [grey_level(light, CHECKED.beacon_contrast)] * 2
        qtbot.waitUntil(lambda greys=greys: corner_greys(window) == greys)

"""The painter's process, judged by the pixels of a real X server."""

import sys
import time

import numpy as np
import psutil

from neuromouse.bench.photodiode import Photodiode, edge_errors_s
from neuromouse.methods.beacons.labels import coded_stimulus
from tests.end_to_end.one_beacon import LABEL, SQUARE
from tests.processes import wait_until

ONE_BEACON = (sys.executable, "-m", "tests.end_to_end.one_beacon")
SPOT = SQUARE.x + 10, SQUARE.y + 10


def test_a_code_outlasts_dropped_frames_and_its_painter_but_not_the_program(bare_x_server):
    program = psutil.Process(bare_x_server.start(ONE_BEACON).pid)
    photodiode = Photodiode(bare_x_server.folder)

    def flicker():
        edges = photodiode.edges(*SPOT, coded_stimulus(LABEL), 0.5)
        return edges if len(edges) > 4 else []

    def wait_for_stillness():
        wait_until(lambda: not any("beacons" in title for title in bare_x_server.window_titles()))
        assert not flicker()

    edges = wait_until(flicker, "flicker", timeout_s=90)
    (painter,) = program.children()
    for _ in range(3):
        painter.suspend()
        time.sleep(0.108)  # six frames and a half
        painter.resume()
        edges += wait_until(flicker)

    program.suspend()
    wait_for_stillness()
    program.resume()
    edges += wait_until(flicker, "flicker after a hang")

    painter.kill()
    edges += wait_until(flicker, "flicker from a new painter")
    assert np.median(np.abs(edge_errors_s(edges))) < 0.004, "the code has shifted"

    program.kill()
    wait_for_stillness()


def test_the_window_for_swaps_draws_the_same_picture(bare_x_server):
    bare_x_server.start([*ONE_BEACON, "swaps"])
    pixels = Photodiode(bare_x_server.folder).pixels
    wait_until(lambda: (pixels[SPOT[::-1]] == 200).all(), "the beacon", timeout_s=90)
    is_lit = (pixels == 200).all(axis=2)
    square = is_lit[SQUARE.y : SQUARE.y + SQUARE.height, SQUARE.x : SQUARE.x + SQUARE.width]
    assert square.sum() == is_lit.sum() > 0.98 * square.size

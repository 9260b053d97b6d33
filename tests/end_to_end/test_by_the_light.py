"""From the screen's light to a click. Nothing tells the head what a beacon should show."""

import subprocess
import sys
import threading
import time
import uuid

import numpy as np
import pylsl
from PySide6.QtGui import QColor

from neuromouse.bench.photodiode import Photodiode
from neuromouse.events import Rect
from neuromouse.storage.profile import active_models
from neuromouse.ui.theme import LIGHT
from tests.end_to_end.desk import OtherProgram, json_lines
from tests.end_to_end.other_program import PLACES
from tests.people import person
from tests.processes import wait_until

RATE_HZ, FAST_BY = 250.0, 400e-6
BURST, LATE = 12, 8  # samples
LAGS_S = np.arange(0, 0.2, 1 / RATE_HZ)
RESPONSE_UV = 6 * np.exp(-(((LAGS_S - 0.1) / 0.012) ** 2)) - 4 * np.exp(
    -(((LAGS_S - 0.07) / 0.01) ** 2)
)
OFF_THE_MARK_PX = 20
TARGET = Rect(*PLACES["east"])


class Head(threading.Thread):
    """Answers each rise of the light under its gaze, through a headset that is late and fast."""

    def __init__(self, photodiode, name):
        super().__init__(daemon=True)
        self.gaze, self.is_worn = (640, 400), True
        self._photodiode, self._person = photodiode, person(rate_hz=RATE_HZ)
        info = pylsl.StreamInfo(name, "EEG", len(self._person.channels), RATE_HZ, "float32", name)
        info.set_channel_labels(list(self._person.channels))
        self._outlet = pylsl.StreamOutlet(info)

    def run(self):
        lights, due_s = [0.0] * (len(LAGS_S) + LATE), time.perf_counter()
        while self.is_worn:
            for _ in range(BURST):
                due_s += 1 / RATE_HZ / (1 + FAST_BY)
                time.sleep(max(due_s - time.perf_counter(), 0))
                lights.append(
                    self._photodiode.light(*(int(at) + OFF_THE_MARK_PX for at in self.gaze))
                )
            response_uv = np.convolve(np.diff(lights[:-LATE]).clip(0), RESPONSE_UV, "valid")
            samples_uv = (
                self._person.generate(BURST) + self._person.head.visual[:, :1] * response_uv
            )
            self._outlet.push_chunk(samples_uv.T.astype(np.float32).copy())
            del lights[:BURST]


def ring_in(pixels):
    """Its middle, or else that of the screen. The bar of progress has the same colour."""
    rows, columns = np.nonzero(
        (pixels[:-60:4, ::4] == QColor(LIGHT.accent).getRgb()[:3]).all(axis=2)
    )
    if len(rows) < 50:
        return 640, 400
    return 2 * (columns.min() + columns.max()), 2 * (rows.min() + rows.max())


def beacon_for(offer):
    """The middle of the one whose region holds the target."""
    for label, rects in offer.get("regions", {}).items():
        if any(Rect(*rect).holds(*TARGET.centre) for rect in rects):
            return Rect(*offer["beacons"][label]).centre
    return 0, 0


def test_a_head_that_knows_only_the_light_is_set_up_and_presses_a_button(bare_x_server, tmp_path):
    photodiode, stream, events = (
        Photodiode(bare_x_server.folder),
        uuid.uuid4().hex,
        tmp_path / "events",
    )
    head, other = Head(photodiode, stream), None
    head.start()
    script = [sys.executable, "-m", "tests.end_to_end.caregiver_at_desk", stream, events]
    program = bare_x_server.start(script, stdout=subprocess.PIPE, text=True)

    def follow_the_ring():
        assert program.poll() is None
        head.gaze = ring_in(photodiode.pixels)
        return json_lines(events)

    def follow_the_offers():
        offers = [line for line in json_lines(events) if line["type"] == "offer"]
        if offers and beacon_for(offers[-1]) != head.gaze:
            head.gaze = 0, 0
            time.sleep(0.6)  # They look for the target first.
            head.gaze = beacon_for(offers[-1])
        return other.received

    try:
        wait_until(follow_the_ring, "the end of the wizard", timeout_s=240)
        assert program.stdout.readline() == "It works\n"
        head.gaze, other = (0, 0), OtherProgram(bare_x_server, tmp_path)
        received = wait_until(follow_the_offers, "a click", timeout_s=120)
    finally:
        head.is_worn = False
        head.join()
    assert received == [{"what": "pressed", "name": "east"}]
    model = active_models("Ann")["beacons"]
    assert (model.kind, len(model.commands)) == ("coded", 20)

"""Plays the reading that ends a calibration to the engine, to see whether rest is quiet."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.decoding.decoder import Outcome
from neuromouse.eeg.recording import Recording
from neuromouse.engine import Engine
from neuromouse.events import REST, Answered
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.simulation.user import SCREEN


def notes_on_reading(outcome: Outcome, recordings: Sequence[Recording]) -> list[str]:
    """For time-locked beacons alone: the others have been fitted to tell this same rest."""
    model = outcome.model
    if not (outcome.fit_for_desktop and kind_named(model.kind).is_time_locked):
        return []
    read_s, unasked = 0.0, 0
    for recording in recordings:
        channels, rate_hz = recording.channels, recording.rate_hz
        for onset_s, duration_s, label in recording.trials:
            if label == REST:  # A new engine for each, as the beacons start their cycle anew.
                engine = Engine(
                    {model.method: model}, Settings(), channels=channels, rate_hz=rate_hz,
                    screens=[SCREEN], awake=True, learn=False,
                )  # fmt: skip
                first, last = (round(at_s * rate_hz) for at_s in (onset_s, onset_s + duration_s))
                events = engine.step(recording.samples_uv[:, first:last])
                read_s += duration_s
                unasked += any(isinstance(event, Answered) for event in events)
    if unasked:
        restless = tr(
            "While they read, a beacon was chosen unasked. If that happens in use, calibrate "
            "again, and have them keep their eyes on the words."
        )
        return [restless]
    quiet = tr("Rest is quiet: in {:.0f} seconds of reading, nothing was chosen.")
    return [quiet.format(read_s)] if read_s else []

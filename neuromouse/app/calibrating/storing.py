"""Keeps a calibration in a profile."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

from neuromouse.app.calibrating.outcome import Outcome
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from profiles.store import Store


def save_calibration(
    store: Store,
    name: str,
    outcome: Outcome,
    keep_weak: bool = False,
    simulated: bool = False,
    recordings: Sequence[Recording] = (),
    at: datetime | None = None,
) -> tuple[int, bool]:
    """Its id, and whether it became active. One unfit for the desktop is kept for practice."""
    active = outcome.fit_for_desktop or keep_weak
    with store.atomic():
        calibrations = store.profile(name, create=True).calibrations
        calibration_id = calibrations.add(
            method=outcome.model.method,
            kind=outcome.model.kind,
            verdict=outcome.verdict,
            p_value=outcome.p_value,
            figures=outcome.figures,
            advice=outcome.advice,
            details=outcome.details,
            weights=outcome.model.to_arrays(),
            active=active,
            simulated=simulated,
            at=at,
        )
        for recording in recordings:
            with calibrations.new_recording(calibration_id, ".bdf") as path:
                write_recording(recording, path)
    return calibration_id, active

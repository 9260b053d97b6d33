"""Chooses who the simulated headset is worn by, so that it can drive any profile."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from neuromouse.decoders.base import Model
from neuromouse.eeg.electrodes import find_channels
from neuromouse.eeg.readers import read_labelled
from neuromouse.eeg.simulation.replay import ReplayedPerson
from neuromouse.eeg.sources.simulated import SimulatedSource
from neuromouse.errors import NeuroMouseError
from profiles.profile import Profile


def stand_in_for(source: SimulatedSource, profile: Profile, models: Mapping[str, Model]) -> None:
    """Call before the source is opened.

    A decoder fitted to a real head makes nothing of a simulated one, so the user then answers
    with the trials of that calibration. Otherwise the simulated head wears its electrodes.
    """
    channels = [channel for model in models.values() for channel in model.channels]
    commands = {command for model in models.values() for command in model.commands}
    for calibration in profile.calibrations.active().values():
        for path in (
            () if calibration.simulated else profile.calibrations.recordings(calibration.id)
        ):
            with suppress(NeuroMouseError):
                recording = read_labelled(path)
                find_channels(channels, recording.channels)
                if commands <= {trial.label for trial in recording.trials}:
                    return source.seat(ReplayedPerson(recording))
    return source.offer_channels(channels)

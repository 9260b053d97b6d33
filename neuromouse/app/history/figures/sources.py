"""A coarse estimate of where in the head a scalp pattern comes from: sLORETA, in a sphere."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.eeg.electrodes import position

FEWEST_CHANNELS = 19
HEAD_RADIUS_M = 0.09
GRID_MM = 12.0
_SIGNAL_TO_NOISE = 3.0


def estimate_sources(channels: Sequence[str], patterns: Floats) -> tuple[Floats, Floats]:
    """Grid points (n, 3) in metres, and each one's strength from 0 to 1.

    `patterns` is (channels, any): signed potentials. Every channel must have a known position.
    """
    import mne
    from mne.minimum_norm import apply_inverse, make_inverse_operator

    places = {name: HEAD_RADIUS_M * np.array(position(name)) for name in channels}
    with mne.use_log_level("error"):
        info = mne.create_info(list(channels), 1.0, "eeg")
        info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
        evoked = mne.EvokedArray(patterns, info).set_eeg_reference(projection=True)
        head = mne.make_sphere_model((0.0, 0.0, 0.0), HEAD_RADIUS_M)
        grid = mne.setup_volume_source_space(sphere=head, pos=GRID_MM, exclude=25.0)
        forward = mne.make_forward_solution(evoked.info, None, grid, head, meg=False)
        noise = mne.make_ad_hoc_cov(evoked.info)
        inverse = make_inverse_operator(evoked.info, forward, noise, loose=1.0, depth=None)
        estimate = apply_inverse(evoked, inverse, 1 / _SIGNAL_TO_NOISE**2, "sLORETA")
    power = (estimate.data**2).sum(axis=1)
    return forward["source_rr"], power / max(power.max(), np.finfo(float).tiny)

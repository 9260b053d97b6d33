"""Is control really the eyes? A rival fitted on the eye channels alone tries the same task."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from calibration.nulls import Tracking, correlation, track
from neuromouse.arrays import Bools, Floats
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import EYE
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.usable import rows_of, working_electrodes
from neuromouse.methods.observation.decoder import ObservationDecoder
from neuromouse.methods.observation.potentials import (
    MOMENTS_HZ,
    at_moments,
    eye_features,
    features_of,
)

LEAST_R = 0.25
"""Below this, a correlation moves no pointer, however sure we are of it."""

NO_EYE_CHANNELS = (
    "The check for eye movements could not be made: there is no EOG channel, and no working "
    "electrode at Fp1, Fp2, F7 or F8. The eyes may be what moves the cursor."
)
EYES_EXPLAIN = (
    "The electrodes by the eyes follow the cursor about as well as the decoder does, so this is "
    "probably eye movement. Try again with the gaze held on the middle of the screen. Someone who "
    "can move their eyes freely may do better with beacons or an eye tracker."
)
EYES_CLEARED = "Eye movements do not explain the control."
_TOO_SHORT = "The check for eye movements could not be made: the run was too short."

_CLOSE_SHARE = 0.75
_SHORTEST_S = 20.0


class EyeCheck(NamedTuple):
    r: list[float]
    """The decoder's correlation with the task, for x and y."""
    eye_r: list[float] | None
    eyes_explain: bool | None
    """None if the check could not be made."""
    advice: str


def axes_explained(
    r: Floats, rival: Tracking, eyes: Floats, scalp: Floats, velocity: Floats
) -> Bools:
    """For each axis, whether the eyes account for it. Features are before any eye regression.

    Many electrodes can recover a faint eye signal better than four noisy ones can. So a decoder
    that beats the rival still fails if what follows the task is largest beside the eyes.
    """
    real = rival.r > rival.null_r
    as_good = rival.r >= np.maximum(_CLOSE_SHARE * r, LEAST_R)
    scale = np.sqrt(scalp.var(axis=0).mean(axis=1))[:, None, None] + 1e-12
    at_eyes, elsewhere = (
        np.linalg.norm(task_patterns(features, velocity)[:2] / scale[:2], axis=0).max(axis=0)
        for features in (eyes, scalp)
    )
    return np.asarray(real & (as_good | ((r >= LEAST_R) & (at_eyes > elsewhere))))


def task_patterns(features: Floats, velocity: Floats) -> Floats:
    """(1 + lags, channels, axes): each feature's covariance with the standardised velocity."""
    standard = (velocity - velocity.mean(axis=0)) / (velocity.std(axis=0) + 1e-12)
    return np.tensordot(features, standard / len(standard), axes=(0, 0))


def check_eyes(
    model: Model, recording: Recording, intended_velocity: Floats | None = None
) -> EyeCheck:
    """Check a practice run, from its raw EEG with every channel.

    `intended_velocity` is (2, samples), and NaN between trials. Free practice has none, and there
    the question is whether the eyes explain the cursor's own motion.
    """
    decoded = _decoded_velocity(model, recording)
    task = decoded if intended_velocity is None else intended_velocity
    in_trial = np.isfinite(task).all(axis=0, keepdims=True).astype(float)
    kept = at_moments(in_trial, recording.rate_hz, smooth=False)[:, 0] > 0.5
    if kept.sum() < _SHORTEST_S * MOMENTS_HZ:
        return EyeCheck([0.0, 0.0], None, None, _TOO_SHORT)
    # The decoder's own filter has already delayed its output as much as this one delays the task.
    wanted = output = at_moments(decoded, recording.rate_hz, smooth=False)[kept]
    if intended_velocity is not None:
        wanted = at_moments(np.nan_to_num(intended_velocity), recording.rate_hz)[kept]
    r = correlation(output, wanted)
    eyes = eye_features([recording], working_electrodes([recording]))
    if eyes is None:
        return EyeCheck(r.tolist(), None, None, NO_EYE_CHANNELS)
    rival = track(eyes[kept], wanted, MOMENTS_HZ)
    scalp = features_of(recording, [name for name in model.channels if name not in EYE])
    explained = bool(axes_explained(r, rival, eyes[kept], scalp[kept], wanted).any())
    advice = EYES_EXPLAIN if explained else EYES_CLEARED
    return EyeCheck(r.tolist(), rival.r.tolist(), explained, advice)


def _decoded_velocity(model: Model, recording: Recording) -> Floats:
    """(2, samples): where the decoder's beliefs push, each held until the next."""
    decoder = ObservationDecoder(model, recording.rate_hz)
    directions = decoder.directions()
    pushes = np.array([directions.get(label, (0.0, 0.0)) for label in model.labels])
    samples_uv = rows_of(recording, model.channels)
    velocity = np.zeros((2, samples_uv.shape[1]))
    step = max(round(decoder.hop_s * recording.rate_hz), 1)
    for end in range(step, samples_uv.shape[1], step):
        if reading := decoder.push(samples_uv[:, end - step : end]):
            both = reading.velocity if decoder.axes == 2 else None
            velocity[:, end : end + step] = (reading.p @ pushes if both is None else both)[:, None]
    return velocity

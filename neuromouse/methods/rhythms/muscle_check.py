"""Is rhythm control really muscle? A rival that sees only the muscle band tries the same task."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calibration.validation import Validation, validate
from neuromouse.arrays import Floats
from neuromouse.eeg.artifacts import MUSCLE_BAND_HZ
from neuromouse.eeg.recording import Recording
from neuromouse.methods.rhythms.tangent import FilterBank, TangentCandidate
from neuromouse.methods.rhythms.training import Training, cross_validate, prepare

_LOWEST_RATE_HZ = 100.0
_SIGNIFICANCE = 0.01
_EXPLAINING_SHARE = 0.75
_RHYTHM_BANDS_HZ = ((8.0, 14.0), (14.0, 30.0))
_BROADBAND_SHARE = 0.6
_STEEP_ORDER = 8  # a strong beta rhythm must not leak in and be taken for muscle


class MuscleCheck(NamedTuple):
    explains: bool
    accuracy: float
    p_value: float
    share: float
    """The rival's lead over chance as a share of the decoder's, or 0 if it may be luck."""


def check_muscle(
    recordings: Sequence[Recording], validation: Validation, training: Training | None = None
) -> MuscleCheck | None:
    """Set the rival against a decoder's `validation`. None if the rate is too low to tell."""
    if min(recording.rate_hz for recording in recordings) < _LOWEST_RATE_HZ:
        return None
    training = training or prepare(recordings)
    candidate = TangentCandidate(training, bank=FilterBank([MUSCLE_BAND_HZ], _STEEP_ORDER))
    rival = validate(cross_validate(candidate, training), training.classes)
    lead = max(validation.accuracy - validation.chance, 1e-6)
    share = min((rival.accuracy - rival.chance) / lead, 1.0) if rival.p_value <= 0.05 else 0.0
    as_good = rival.p_value <= _SIGNIFICANCE and share >= _EXPLAINING_SHARE
    better = rival.interval[0] > validation.accuracy
    explains = as_good and (better or _is_broadband(training))
    return MuscleCheck(explains, rival.accuracy, rival.p_value, share)


def _is_broadband(training: Training) -> bool:
    """Muscle changes power most at high frequencies. A rhythm's echo up there is a faint one."""
    *rhythms, muscle = _effect_sizes(training)
    return bool(muscle >= _BROADBAND_SHARE * max(rhythms))


def _effect_sizes(training: Training) -> Floats:
    """For mu, beta and muscle: the variance of log power between labels, less that due to luck."""
    signal = training.signal
    if len(signal) > 2:
        signal = signal - signal.mean(axis=0)
    bands = FilterBank([*_RHYTHM_BANDS_HZ, MUSCLE_BAND_HZ], _STEEP_ORDER).push(signal)
    power = np.log([bands[..., start:stop].var(axis=-1) + 1e-12 for start, stop in training.spans])
    groups = [power[training.classes == index] for index in range(len(training.labels))]
    between = np.var([group.mean(axis=0) for group in groups], axis=0, ddof=1)
    luck = np.mean([group.var(axis=0, ddof=1) / len(group) for group in groups], axis=0)
    return np.asarray((between - luck).mean(axis=1))

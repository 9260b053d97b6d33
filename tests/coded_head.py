"""A head that answers coded beacons by the clock, whether or not its samples get through."""

from functools import cache

import numpy as np

from neuromouse.eeg.recording import Recording, Trial

RATE_HZ = 250.0
CHANNELS = ("O1", "Oz", "O2", "Iz")
CODES = tuple(
    "cvep/60/" + "".join(map(str, code))
    for code in np.random.default_rng(0).integers(0, 2, (12, 126))
)
_GAINS_UV = np.array([[4.0], [7.0], [3.0], [-2.0]])


def eeg(label, times_s, rng, skill=1.0):
    frames = np.array(list(map(int, label.rpartition("/")[2])))

    def light(lag_s):
        return frames[np.floor((times_s - lag_s) * 60).astype(int) % len(frames)]

    response = light(0.06) - light(0.085)
    return skill * _GAINS_UV * response + rng.normal(0, 8, (len(CHANNELS), len(times_s)))


@cache
def coded_recording(labels=CODES, repeats=2, skill=1.0, rate_hz=RATE_HZ):
    """Its trials start between samples, as a screen's do."""
    rng, parts, trials = np.random.default_rng(0), [], []
    for number, label in enumerate(labels * repeats):
        lead_s = rng.uniform(0.5, 0.6)
        parts.append(eeg(label, np.arange(round(3 * rate_hz)) / rate_hz - lead_s, rng, skill))
        trials.append(Trial(3 * number + lead_s, 2.1, label))
    return Recording(
        samples_uv=np.hstack(parts), rate_hz=rate_hz, channels=CHANNELS, trials=tuple(trials)
    )

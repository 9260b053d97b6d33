"""A bad day with a cheap headset, to be added to any EEG."""

import numpy as np
from scipy.signal import lfilter


def rumble(shape, rate_hz, below_hz, rng):
    """Noise of unit size that falls off above this frequency."""
    kept = np.exp(-2 * np.pi * below_hz / rate_hz)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=shape))


def movement(electrodes, samples, rate_hz, rng):
    """The cap shifts, and pulls at each electrode by its own amount."""
    pull_uv = rng.normal(0, 100, (electrodes, 1))
    return pull_uv * rumble(samples, rate_hz, 3.0, rng) * np.hanning(samples) ** 0.5


def with_faults(samples_uv, rate_hz=256.0, seed=0):
    """Hum off its pitch, a pop or a movement every 4 s, and one electrode loose for a fifth."""
    rng, (electrodes, count) = np.random.default_rng(seed), samples_uv.shape
    times_s = np.arange(count) / rate_hz
    hum_turns = 59.92 * times_s + rng.random((electrodes, 1))
    spoilt = samples_uv + rng.uniform(20, 120, (electrodes, 1)) * np.sin(2 * np.pi * hum_turns)
    for turn, start_s in enumerate(np.arange(2, times_s[-1] - 3, 4)):
        start = round((start_s + rng.random()) * rate_hz)
        if turn % 3:
            step_uv = rng.choice([-400, 400]) * np.exp(-times_s[: count - start] / 0.4)
            spoilt[rng.integers(electrodes), start:] += step_uv
        else:
            length = round(1.5 * rate_hz)
            spoilt[:, start : start + length] += movement(electrodes, length, rate_hz, rng)
    loose = spoilt[rng.integers(electrodes), count // 2 :][: count // 5]
    loose += 120 * rumble(len(loose), rate_hz, 8.0, rng)
    return spoilt

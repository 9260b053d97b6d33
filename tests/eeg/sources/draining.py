"""Read a source as the live loop does."""

import time
from contextlib import closing

import numpy as np


def opened(source):
    source.open()
    return closing(source)


def drain(source, n_samples, timeout_s=30):
    """At least that many samples, and how many were reported lost."""
    chunks, deadline = [], time.monotonic() + timeout_s
    while sum(chunk.samples_uv.shape[1] for chunk in chunks) < n_samples:
        assert time.monotonic() < deadline, "the samples did not come"
        time.sleep(0.01)
        chunks.append(source.read())
    samples_uv = np.hstack([chunk.samples_uv for chunk in chunks])
    return samples_uv, sum(chunk.lost_samples for chunk in chunks)

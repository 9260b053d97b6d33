"""What the reader's tests ask of a result, or of a refusal."""

import numpy as np
import pytest

from neuromouse.eeg.readers import ReadOptions, read_recording
from neuromouse.errors import NeuroMouseError


def assert_matches(recording, table):
    assert (recording.channels, recording.rate_hz) == (table.channels, table.rate_hz)
    np.testing.assert_allclose(recording.samples_uv, table.samples_uv, atol=1e-6)
    assert tuple(trial.label for trial in recording.trials) == table.events


def refusal(path, read=read_recording, **options):
    """The message, which must be one line that names the file and goes on to a remedy."""
    with pytest.raises(NeuroMouseError) as caught:
        read(path, ReadOptions(**options))
    message = str(caught.value)
    assert_clear(message, path)
    return message.removeprefix(str(path))


def assert_clear(message, path):
    assert path.name in message
    assert ": " in message and message.endswith(".") and "\n" not in message


def notes(recording):
    return " ".join(recording.notes)

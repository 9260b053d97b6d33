"""Stands in for BrainFlow's drivers of headsets that need a radio, a network or an amplifier."""

import numpy as np

from neuromouse.eeg.boards import load_brainflow
from neuromouse.eeg.sources import brainflow

NOT_READY = 7


def put_in_range(monkeypatch, *names, size=10.0):
    """As the drivers do, it takes the first headset unless one is named. Gives those it took."""
    library, taken, rng = load_brainflow(), [], np.random.default_rng(0)

    class Shim:
        def __init__(self, board_id, parameters):
            self._layout = library.BoardShim.get_board_descr(board_id)
            self._found = [name for name in names if parameters.serial_number in ("", name)]
            self._rows = list(self._layout["eeg_channels"])

        def prepare_session(self):
            if not self._found:
                raise library.BrainFlowError("unable to prepare streaming session", NOT_READY)
            taken.append(self._found[0])

        def config_board(self, command):
            if command in ("p20", "p50"):
                self._rows.append(self._layout["other_channels"][0])

        def get_board_data(self):
            rows = np.zeros((self._layout["num_rows"], 12))
            rows[self._rows] = rng.normal(0, size, (len(self._rows), 12))
            return rows

        start_stream = stop_stream = release_session = lambda _: None

    monkeypatch.setattr(brainflow, "_shim_type", lambda _: Shim)
    return taken

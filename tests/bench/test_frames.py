"""That a late edge would be seen. Whether edges are late is the benchmark's business."""

import numpy as np
import pytest

from neuromouse.bench.photodiode import Edge, edge_errors_s
from neuromouse.methods.beacons.labels import coded_stimulus
from tests.people import CODED


def edges_of(label, start_s):
    code = coded_stimulus(label)
    changes = np.diff(code.frames, prepend=code.frames[-1])
    return [Edge(start_s + n / 60, changes[n] > 0, code) for n in np.flatnonzero(changes)]


def test_edges_are_timed_against_one_start_for_all_codes():
    edges = edges_of(CODED[0], 100.123) + edges_of(CODED[1], 100.123 + 3 * 2.1)
    edges[7] = edges[7]._replace(at_s=edges[7].at_s + 0.009)
    errors_s = edge_errors_s(edges)
    assert errors_s - errors_s[0] == pytest.approx(0.009 * (np.arange(len(edges)) == 7), abs=1e-6)
    shifted = edges + edges_of(CODED[2], 100.123 + 1 / 60)
    assert edge_errors_s(shifted).std() > 0.005

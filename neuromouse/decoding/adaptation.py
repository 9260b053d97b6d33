"""Learning in use. Weights that do worse than the calibration's are rolled back."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder

_KEPT_S = 180.0
_MOST_READINGS = 120  # of one Zoom, so that learning never stalls the pointer
_LOSS_TO_ROLL_BACK_NATS = 6.0


class Span(NamedTuple):
    """Readings from `start_s` to `end_s` were of this label."""

    start_s: float
    end_s: float
    label: str


class Adaptation:
    """Each Zoom first tests both sets of weights, and only then is learnt from."""

    def __init__(self, rival: Decoder) -> None:
        """`rival` runs the weights as they were calibrated."""
        self.calibrated, self._rival = rival.model, rival
        self._recent: deque[tuple[float, Floats]] = deque()
        self._behind_nats = 0.0

    def remember(self, t: float, features: Floats) -> None:
        self._recent.append((t, features))
        while self._recent[0][0] < t - _KEPT_S:
            self._recent.popleft()

    def teach(
        self, decoder: Decoder, spans: Iterable[Span]
    ) -> Literal["updated", "rolled_back"] | None:
        """On `rolled_back`, the caller must go back to `calibrated`."""
        known = [
            (features, label)
            for start_s, end_s, label in spans
            for t, features in self._recent
            if start_s <= t <= end_s
        ][-_MOST_READINGS:]
        if not known:
            return None
        features, labels = zip(*known, strict=True)
        lead = sum(self._fit(self._rival, *pair) - self._fit(decoder, *pair) for pair in known)
        worth = decoder.hop_s / self.calibrated.evidence_s
        self._behind_nats = max(self._behind_nats + lead * min(worth, 1.0), 0.0)
        if self._behind_nats > _LOSS_TO_ROLL_BACK_NATS:
            self._behind_nats = 0.0
            return "rolled_back"
        return "updated" if decoder.learn(features, labels) else None

    def _fit(self, decoder: Decoder, features: Floats, label: str) -> float:
        scores = decoder.judge(features)
        if scores is None:
            return 0.0
        log_p = scores[self.calibrated.labels.index(label)] - np.logaddexp.reduce(scores)
        return max(float(log_p), -4.0)  # the user's own slips must not decide it

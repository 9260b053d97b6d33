"""Learning in use. Weights that do worse than earlier ones are rolled back to those."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Decoder, Model

Change = Literal["updated", "rolled_back"]

_KEPT_S = 180.0
_MOST_READINGS = 120  # of one lesson, so that learning never stalls the pointer
_LOSS_TO_ROLL_BACK_NATS = 6.0
_LEAST_LOG_P = -4.0  # the user's own slips must not decide it
# Without lessons. In observations; the allowance keeps a day of rest from adding up to a loss.
_LOSS_TO_OFFERS, _ALLOWANCE = 3.0, 0.04
_COMPARED_EVERY_S, _USUALLY_ASKED_S = 1.0, 60.0


class Span(NamedTuple):
    """Readings from `start_s` to `end_s` were of this label."""

    start_s: float
    end_s: float
    label: str


class Adaptation:
    """Each lesson first tests every set of weights, and only then is learnt from."""

    def __init__(self, rivals: Sequence[Decoder]) -> None:
        """They run earlier weights: those that the day began with, and the calibration's."""
        self._rivals = rivals
        self.earlier: Model = rivals[0].model
        """What the caller must go back to on `rolled_back`."""
        self._recent: deque[tuple[float, Floats]] = deque()
        self._behind: Floats = np.zeros((2, len(rivals)))
        """By lessons and by offers, as a share of the loss that is put up with."""
        self._usually_asked: Floats | None = None
        self._compared_s = 0.0

    def remember(self, t: float, features: Floats) -> None:
        self._recent.append((t, features))
        while self._recent[0][0] < t - _KEPT_S:
            self._recent.popleft()

    def teach(self, decoder: Decoder, spans: Iterable[Span]) -> Change | None:
        known = [
            (features, label)
            for start_s, end_s, label in spans
            for t, features in self._recent
            if start_s <= t <= end_s
        ][-_MOST_READINGS:]
        if not known:
            return None
        features, labels = zip(*known, strict=True)
        fits = sum(
            np.maximum(
                self._log_p(decoder, one)[:, decoder.model.labels.index(label)], _LEAST_LOG_P
            )
            for one, label in known
        )
        worth = min(decoder.hop_s / decoder.model.evidence_s, 1.0)
        if self._has_lost(0, _leads(np.asarray(fits)) * worth / _LOSS_TO_ROLL_BACK_NATS):
            return "rolled_back"
        return "updated" if decoder.learn(features, labels) else None

    def compare(self, decoder: Decoder, t: float, features: Floats, asked: Floats) -> Change | None:
        """Weights too poor to earn a lesson still show it: they do not change as the offers do.

        `asked` is how likely each label is if the user is trying. At rest no weights follow that.
        """
        if t < self._compared_s + _COMPARED_EVERY_S:
            return None
        usually = asked if self._usually_asked is None else self._usually_asked
        self._usually_asked = usually + _COMPARED_EVERY_S / _USUALLY_ASKED_S * (asked - usually)
        self._compared_s = t
        leads = _leads(np.exp(self._log_p(decoder, features)) @ (asked - usually)) - _ALLOWANCE
        worth = min(_COMPARED_EVERY_S / decoder.model.evidence_s, 1.0)
        return "rolled_back" if self._has_lost(1, leads * worth / _LOSS_TO_OFFERS) else None

    def _has_lost(self, by: int, leads: Floats) -> bool:
        self._behind[by] = np.maximum(self._behind[by] + leads, 0.0)
        if self._behind[by].max() <= 1:
            return False
        self.earlier = self._rivals[int(self._behind[by].argmax())].model
        self._behind[:] = 0.0
        return True

    def _log_p(self, decoder: Decoder, features: Floats) -> Floats:
        """(weights, labels): the decoder's first. All are alike if any cannot judge."""
        scores = [one.judge(features) for one in (decoder, *self._rivals)]
        if any(one is None for one in scores):
            return np.zeros((len(scores), len(decoder.model.labels)))
        return np.asarray(np.array(scores) - np.logaddexp.reduce(np.array(scores), axis=1)[:, None])


def _leads(merits: Floats) -> Floats:
    return np.asarray(merits[1:] - merits[0])

"""Commands asked for by name, with no cursor: the warm-up, and the test for the desktop."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from calibration.tasks.base import Script, Task
from calibration.tasks.scene import Demand, Scene, TrialResult

HOLD_S = 4.0
SETTLE_S = 1.5
"""What is decoded sooner after a cue still belongs to the time before it."""
_GAP_S = 1.5


class Cued(Task):
    """Asks for each label equally often, in an order that nothing can predict."""

    def __init__(
        self, labels: Sequence[str], repeats: int, seed: int | None = None, feedback: bool = True
    ) -> None:
        super().__init__(len(labels) * repeats, seed)
        self._labels = tuple(labels)
        self._order = [
            labels[index % len(labels)] for index in self.random.permutation(self.trials)
        ]
        self._feedback = feedback

    def play(self, trial: int) -> Script[TrialResult]:
        label = self._order[trial]
        self.show(Scene(prompt="rest" if label == "rest" else "command"), Demand(label=label))
        votes: Counter[str | None] = Counter()
        for gone_s in self.during(HOLD_S):
            yield
            if gone_s + self.dt_s >= SETTLE_S:
                votes[self.control.label] += 1
        hit = votes.most_common(1)[0][0] == label
        feedback = Scene(prompt="hit" if hit else "miss") if self._feedback else Scene()
        yield from self.wait(_GAP_S, feedback)
        return TrialResult(label, hit, HOLD_S)

    def chance(self) -> float:
        return 1 / len(self._labels)

"""A simulated person at practice. They see the demand, and answer with EEG alone."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from calibration.tasks.scene import STILL, Point, TrialResult
from neuromouse.errors import NeuroMouseError
from neuromouse.events import REST
from neuromouse.methods.registry import stimulus_of
from neuromouse.simulation.person import Person, SimulatedPerson
from neuromouse.training.practice.control import TICK_S, tick_samples
from neuromouse.training.practice.run import Practice

REACTION_S = 0.3

_ROAMING = ((1.0, 0.3), (-0.3, 1.0), (-1.0, -0.2), (-0.4, -1.0), (1.0, -0.5), (-0.6, 0.6))
_ROAMING_LEG_POINTS = 35
_LONGEST_HOLD_S = 120.0
_TRAINED_GRASP = 1.8
"""The paper's users had as high an r² for selecting as for moving, in half the time. To match
them, the trained lower the grasp's rhythm strongly to select, and raise it to reject."""


class _Wish(NamedTuple):
    label: str
    push: Point | None
    """Where the effort is graded, and may mix commands."""
    effort: float = 1.0


def answer(person: Person, run: Practice, trained: bool = False) -> None:
    """Have the person intend, at once, what the run asks.

    A newcomer mixes the imagined movements that they were taught. The `trained` move the cursor
    without them, as the papers' users came to.
    """
    _intend(person, run, _wish(run, trained), trained)


def play(person: Person, run: Practice, trained: bool = False) -> Iterator[TrialResult]:
    """Runs to the end as fast as it can, giving each trial as it finishes."""
    wishes = deque([_Wish(REST, None)] * round(REACTION_S / TICK_S))
    count, held_s, wish = tick_samples(person.rate_hz), 0.0, None
    while not run.finished:
        wishes.append(_wish(run, trained))
        if wish != (wish := wishes.popleft()):
            _intend(person, run, wish, trained)
        yield from run.step(person.generate(count))
        held_s = held_s + TICK_S if run.hold else 0.0
        if held_s > _LONGEST_HOLD_S:
            raise NeuroMouseError(f"The simulated practice cannot go on. {run.hold}")


def _wish(run: Practice, trained: bool) -> _Wish:
    label, scene = run.label or REST, run.scene
    if scene.prompt == "explore":
        leg = 3 * scene.trial + len(scene.trail) // _ROAMING_LEG_POINTS
        return _Wish(label, _ROAMING[leg % len(_ROAMING)])
    select = run.kind.select_label
    if trained and select and (label == select or run.demand.select is not None):
        return _Wish(select, None, _TRAINED_GRASP if label == select else -_TRAINED_GRASP)
    if run.stage.command:
        return _Wish(label, None)
    if trained and run.demand.label in run.directions:
        return _Wish(label, run.directions[label])
    is_graded = run.demand.push != STILL and stimulus_of(label) is None
    return _Wish(label, run.demand.push if is_graded else None)


def _intend(person: Person, run: Practice, wish: _Wish, trained: bool) -> None:
    if wish.push is None or not isinstance(person, SimulatedPerson):
        person.intend(wish.label, wish.effort)
    elif trained:
        person.intend_velocity(*wish.push)
    else:
        x, y = wish.push
        efforts = {label: x * dx + y * dy for label, (dx, dy) in run.directions.items()}
        person.intend_blend({label: effort for label, effort in efforts.items() if effort > 0})

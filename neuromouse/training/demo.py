"""The demo's person, calibration and targets, and the demo itself where there is no display."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from neuromouse.decoding.decoder import Outcome, Progress
from neuromouse.eeg.electrodes import find_channels
from neuromouse.eeg.recording import Recording
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.methods.beacons.locked.codes import coded_labels
from neuromouse.methods.calibrating import calibrate, kind_for
from neuromouse.methods.registry import shorten_labels
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import ClosedLoop, Score, random_targets
from neuromouse.simulation.head import OCCIPITAL_CAP
from neuromouse.simulation.person import Person, SimulatedPerson, cued_trials, record_trials
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN, SimulatedUser

TARGET_PX = 110
TARGET_TIMEOUT_S = 180.0

_BEACONS = 20
_SKILL = 1.2
_RATE_HZ = 256.0
_TRIALS_EACH, _TRIAL_S = 2, 2.1  # one cycle of a code
_CLEAR_OF_DOCK = 0.14
"""The share of the width and height, at each edge, in which no target is put."""


@dataclass(frozen=True, eq=False)
class Cast:
    """Who points, and with what decoder. The EEG that points is never the EEG that calibrated."""

    outcome: Outcome
    person: Person

    @property
    def is_replay(self) -> bool:
        return isinstance(self.person, ReplayedPerson)


def cast_simulated(progress: Progress) -> Cast:
    def person(day: int) -> SimulatedPerson:
        return SimulatedPerson(OCCIPITAL_CAP, _RATE_HZ, _SKILL, day=day)

    trials = cued_trials(coded_labels(_BEACONS), _TRIALS_EACH, _TRIAL_S)
    recording = record_trials(person(day=0), trials)
    return Cast(calibrate([recording], progress), person(day=1))


def cast_recorded(recordings: Sequence[Recording], progress: Progress) -> Cast:
    """Calibrates on all but the last, whose trials are replayed as the answers."""
    *earlier, last = recordings
    if not kind_for(recordings).has_trials:
        raise NeuroMouseError(
            "A watched cursor has no trials to replay: give the demo recordings of beacons or "
            "imagined movements."
        )
    outcome = calibrate(earlier, progress)
    if not outcome.fit_for_desktop:
        raise NeuroMouseError(
            f"The calibration on {earlier[0].name} has the verdict {outcome.verdict!r}, so it "
            "cannot point: give the demo a recording with clearer responses."
        )
    find_channels(outcome.model.channels, last.channels)
    person = ReplayedPerson(last)
    if missing := set(outcome.model.commands) - person.labels:
        raise NeuroMouseError(
            f"{last.name} has no trial of {shorten_labels(', '.join(sorted(missing)))} to replay: "
            "give two recordings with the same labels."
        )
    return Cast(outcome, person)


def targets_on(area: Rect) -> Iterator[Rect]:
    across, down = (round(side * _CLEAR_OF_DOCK) for side in (area.width, area.height))
    inner = Rect(area.x + across, area.y + down, area.width - 2 * across, area.height - 2 * down)
    size_px = min(TARGET_PX, inner.width // 3, inner.height // 3)
    return (random_targets(inner, size_px, 1, seed)[0] for seed in count())


def play_unseen(
    cast: Cast,
    settings: Settings,
    targets: int,
    seconds: float | None,
    on_target: Callable[[], object],
) -> Score:
    """On a virtual pointer, as fast as the computer can. `seconds` are those of the clock."""
    model, person = cast.outcome.model, cast.person
    engine = Engine(
        {model.method: model},
        settings,
        channels=person.channels,
        rate_hz=person.rate_hz,
        screens=[SCREEN],
        awake=True,
    )
    loop, score = ClosedLoop(engine, SimulatedUser(person)), Score()
    began_s = time.monotonic()
    for target in targets_on(SCREEN):
        score += loop.click_targets([target], TARGET_TIMEOUT_S)
        on_target()
        if score.targets >= targets or (seconds and time.monotonic() - began_s >= seconds):
            break
    return score

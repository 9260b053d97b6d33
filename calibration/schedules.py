"""What a person is asked to do during a calibration, in what order and for how long."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.validation import Floats

REST = "rest"
WATCH = "watch"

BEACON_LIMIT_S = 180.0
WATCHING_LIMIT_S = 600.0
SCREENING_ROUNDS = 16

_LOOK_S, _LOOK_GAP_S = 3.8, 0.5
_MOST_BEACON_ROUNDS = 8
_CHECK_ALLOWANCE_S = 7.0
"""Left over for settling, and for the checks that may end the training early."""
_SWEEP_LOOK_S = 3.4
_LOCKED_LOOKS_S = 125.0
_LOCKED_LOOK_S, _LOCKED_GAP_S = 2.1, 0.8  # one cycle of a code; the time to find the next beacon
_READING_S, _READINGS = 5.0, 4
_IMAGINE_S, _IMAGINE_GAP_S = 4.0, 1.5
_ROUNDS_BETWEEN_BREAKS = 4
_WATCH_S = 20.0
_WATCHES_BETWEEN_BREAKS = 6
_MORNING_S = 56.0
_MARGIN = 0.06
_STILL_SHARE = 0.3


@dataclass(frozen=True)
class Cue:
    label: str
    duration_s: float
    gap_s: float
    """Unlabelled time before the cue, in which to let go of the last one."""
    reading: bool = False
    """A rest spent reading, as most of a day's rest is."""
    then: str = ""
    """`break` waits for the caregiver; `check` asks whether there is enough already."""
    is_closing: bool = False
    """It is given even where a check has ended the others early."""


class WatchedPath:
    """The cursor that a person watches: hand-like reaches over a unit square, with some stops.

    Each reach has the bell-shaped speed of least jerk, and takes longer the further it goes.
    """

    def __init__(self, duration_s: float, seed: int) -> None:
        rng = np.random.default_rng(seed)
        times_s, places = [0.0], [np.array([0.5, 0.5])]
        while times_s[-1] <= duration_s:
            place = rng.uniform(_MARGIN, 1 - _MARGIN, 2)
            distance = float(np.linalg.norm(place - places[-1]))
            times_s.append(times_s[-1] + (0.7 + 2.2 * distance) * rng.uniform(0.8, 1.25))
            places.append(place)
            if rng.random() < _STILL_SHARE:
                times_s.append(times_s[-1] + rng.uniform(1.5, 3.0))
                places.append(place)
        self._times_s, self._places = np.array(times_s), np.array(places)

    def at(self, times_s: Floats) -> Floats:
        """(2, n): x and y at these times, which must lie within the duration."""
        leg = np.searchsorted(self._times_s, times_s, side="right") - 1
        share = (times_s - self._times_s[leg]) / np.diff(self._times_s)[leg]
        eased = share**3 * (10 - 15 * share + 6 * share**2)
        start, end = self._places[leg].T, self._places[leg + 1].T
        return np.asarray(start + (end - start) * eased)


def sweep(labels: Sequence[str], seed: int) -> list[Cue]:
    """One look at each, shuffled so that tiredness favours no end of the range."""
    order = np.random.default_rng(seed).permutation(len(labels))
    return [Cue(labels[index], _SWEEP_LOOK_S, _LOOK_GAP_S) for index in order]


def beacon_training(labels: Sequence[str], seed: int) -> list[Cue]:
    """As many whole rounds as fit in three minutes, with checks in the later part."""
    one_round = _looks(labels)
    rounds = int((BEACON_LIMIT_S - _CHECK_ALLOWANCE_S) // total_s(one_round))
    rounds = min(rounds, _MOST_BEACON_ROUNDS)
    return _rounds(one_round, rounds, seed, {n: "check" for n in (3, 4, 6) if n < rounds})


def locked_training(labels: Sequence[str], seed: int, first_rounds: int) -> list[Cue]:
    """Short looks at every beacon and a check; long ones until two minutes are up; then reading."""
    short, long = (
        [Cue(label, times * _LOCKED_LOOK_S, _LOCKED_GAP_S) for label in labels] for times in (1, 2)
    )
    cues = _rounds(short, first_rounds, seed, {})
    more = _rounds(long, 1, seed + 1, {})
    more = more[: max(int((_LOCKED_LOOKS_S - total_s(cues)) // total_s(more[:1])), 0)]
    if more:
        cues[-1] = replace(cues[-1], then="check")
    reading = Cue(REST, _READING_S, _LOCKED_GAP_S, reading=True, is_closing=True)
    return [*cues, *more, *[reading] * _READINGS]


def screening(labels: Sequence[str], seed: int, rounds: int = SCREENING_ROUNDS) -> list[Cue]:
    breaks = range(_ROUNDS_BETWEEN_BREAKS, rounds, _ROUNDS_BETWEEN_BREAKS)
    return _rounds(_imaginings(labels), rounds, seed, dict.fromkeys(breaks, "break"))


def watching(minutes: float) -> list[Cue]:
    """Short stretches, so that a drop-out costs little, with a break every two minutes."""
    count = int(min(minutes * 60, WATCHING_LIMIT_S) // _WATCH_S)
    breaks = range(_WATCHES_BETWEEN_BREAKS, count - 1, _WATCHES_BETWEEN_BREAKS)
    return _rounds([Cue(WATCH, _WATCH_S, 0.0)], count, 0, dict.fromkeys(breaks, "break"))


def morning_check(labels: Sequence[str], seed: int, *, beacons: bool) -> list[Cue]:
    """About a minute: every command and rest, twice or more where they fit."""
    one_round = _looks(labels, 3.0)[:-1] if beacons else _imaginings(labels)
    return _rounds(one_round, max(2, int(_MORNING_S // total_s(one_round))), seed, {})


def locked_morning_check(labels: Sequence[str], seed: int) -> list[Cue]:
    """About a minute: as many looks as fit, which may not reach every beacon, and then reading."""
    rests = [Cue(REST, _LOCKED_LOOK_S, _LOCKED_GAP_S, reading=True)] * _READINGS
    looks = [Cue(label, _LOCKED_LOOK_S, _LOCKED_GAP_S) for label in labels]
    count = int((_MORNING_S - total_s(rests)) // total_s(looks[:1]))
    return [*_rounds(looks, count, seed, {})[:count], *rests]


def total_s(cues: Sequence[Cue]) -> float:
    return sum(cue.gap_s + cue.duration_s for cue in cues)


def _looks(labels: Sequence[str], duration_s: float = _LOOK_S) -> list[Cue]:
    return [
        *(Cue(label, duration_s, _LOOK_GAP_S) for label in labels),
        Cue(REST, duration_s, _LOOK_GAP_S, reading=True),
        Cue(REST, duration_s, _LOOK_GAP_S),
    ]


def _imaginings(labels: Sequence[str]) -> list[Cue]:
    return [Cue(label, _IMAGINE_S, _IMAGINE_GAP_S) for label in (*labels, REST)]


def _rounds(one_round: Sequence[Cue], count: int, seed: int, after: dict[int, str]) -> list[Cue]:
    """Each round holds every cue once, so that drift cannot pass for a command."""
    rng = np.random.default_rng(seed)
    cues: list[Cue] = []
    for number in range(1, count + 1):
        *first, last = (one_round[index] for index in rng.permutation(len(one_round)))
        cues += [*first, replace(last, then=after.get(number, ""))]
    return cues

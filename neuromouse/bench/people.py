"""The benchmark on real recordings: every measure, for each person in a folder."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from importlib import import_module
from pathlib import Path
from statistics import fmean
from typing import Any

from calibration.errors import CalibrationError
from neuromouse.bench import measures
from neuromouse.bench.folder import Split, splits_of
from neuromouse.bench.measures import Course
from neuromouse.bench.race import OURS, Race, race
from neuromouse.bench.rivals import WINDOWS_S, rival_accuracies
from neuromouse.bench.templates import NO_PYNTBCI, has_pyntbci
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.kind import Kind
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.beacons.kinds import TimeLocked
from neuromouse.methods.calibrating import calibrate, kind_for
from neuromouse.simulation.user import SCREEN

Report = dict[str, Any]
"""JSON values: `course`, `rival_windows_s`, `people`, `mean` and `left_out`.

For time-locked beacons it has `seconds` too, and each person has `by_seconds`: every decoder's
accuracies at those times.
"""

_HEADLINE_S = 1.0  # of time-locked EEG, for the figure that stands for a decoder
_TIMED_S = 60.0


@dataclass(frozen=True)
class _Result:
    """One person's means over their splits."""

    name: str
    kind: Kind
    verdicts: list[str]
    figures: dict[str, float]
    rivals: dict[str, dict[float, float]]
    """Accuracy by the seconds of EEG. In a race, ours is among them."""
    races: list[Race]


def measure_people(
    people: Mapping[str, Sequence[Path]],
    course: Course,
    options: ReadOptions,
    on_person_done: Callable[[], object] = lambda: None,
) -> Report:
    """Someone who cannot be measured is listed under `left_out`, with the reason."""
    import_module("scipy.signal")  # or the first person's fit would be charged for it
    results: list[_Result] = []
    left_out: list[str] = []
    for name, paths in people.items():
        try:
            if recordings := _read(paths, options, left_out):
                _require_same_method(recordings, results)
                results.append(_measure_person(name, recordings, course))
        except (NeuroMouseError, CalibrationError) as error:
            left_out.append(f"{name}: {error}")
        on_person_done()
    if not results:
        raise NeuroMouseError(f"Nobody in the folder could be measured. {left_out[0]}")
    if results[0].races and not has_pyntbci():
        left_out.append(NO_PYNTBCI)
    return _report(results, course, left_out)


def _read(paths: Sequence[Path], options: ReadOptions, left_out: list[str]) -> list[Recording]:
    recordings = []
    for path in paths:
        try:
            recording = read_labelled(path, options)
        except NeuroMouseError as error:
            left_out.append(str(error))
            continue
        if recording.trials and kind_for([recording]).has_trials:
            recordings.append(recording)
        else:
            left_out.append(f"{path} has no cued commands to replay: judge it with calibrate.")
    return recordings


def _require_same_method(recordings: Sequence[Recording], earlier: Sequence[_Result]) -> None:
    if earlier and (kind := kind_for(recordings)) is not (first := earlier[0].kind):
        is_one = kind.method == first.method
        these, before = (f"{k.name} " * is_one + k.method.name for k in (kind, first))
        raise NeuroMouseError(
            f"These recordings are for {these}, and the ones before for {before}: "
            "give each method a folder of its own."
        )


def _measure_person(name: str, recordings: Sequence[Recording], course: Course) -> _Result:
    kind, splits = kind_for(recordings), list(splits_of(recordings))
    verdicts, figures, tries, races = [], [], [], []
    for number, split in enumerate(splits):
        began_s = time.process_time()
        outcome = calibrate(split.calibration)
        model, fit_s = outcome.model, time.process_time() - began_s
        if isinstance(kind, TimeLocked):
            races.append(race(model, split))
            tries.append(races[-1].accuracies)
            decoded = {"accuracy": tries[-1][OURS][_HEADLINE_S], "chance": 1 / len(model.commands)}
        else:
            decoded = measures.decode(model, split.test)
            tries.append(rival_accuracies(split))
        own = replace(course, seed=course.seed * len(splits) + number)  # and so its own targets
        verdicts.append(outcome.verdict)
        figures.append({**decoded, "fit_s": fit_s, **_in_use(model, split, own)})
    return _Result(name, kind, verdicts, _means(figures), _mean_curves(tries), races)


def _in_use(model: Model, split: Split, course: Course) -> dict[str, float]:
    figures: dict[str, float] = {}
    if course.targets:
        score = measures.point(model, measures.replayed(split.test, course), course)
        figures |= {
            "bit_per_s": score.bit_rate(SCREEN, course.size_px),
            "s_per_target": score.seconds / score.targets,
            "right": score.right / score.targets,
            "wrong": score.wrong / score.targets,
        }
    if course.rest_s:
        figures |= measures.rest(model, split.test, course)
        figures["wake_s"] = measures.waking_seconds(model, split.test, course)
    person = measures.replayed(split.test, course)
    figures["cpu_share"] = measures.time_steps(model, person, course.mode, _TIMED_S)[1] / 100
    figures["engine_mb"] = measures.engine_megabytes(model, split.test, course)
    return figures


def _report(results: Sequence[_Result], course: Course, left_out: list[str]) -> Report:
    """Outside a race, each rival gets the window that did best over everyone, which favours it."""
    curves = _mean_curves([each.rivals for each in results])
    windows_s = {
        rival: _HEADLINE_S if OURS in curves else max(WINDOWS_S, key=curve.__getitem__)
        for rival, curve in curves.items()
        if rival != OURS
    }
    people: list[dict[str, Any]] = [
        {
            "name": result.name,
            "verdicts": result.verdicts,
            **result.figures,
            "rivals": {rival: result.rivals[rival][best] for rival, best in windows_s.items()},
        }
        for result in results
    ]
    mean: dict[str, Any] = {
        **_means(result.figures for result in results),
        "rivals": _means(person["rivals"] for person in people),
    }
    seconds = list(curves.get(OURS, ()))
    if seconds:
        mean["by_seconds"] = {name: list(curve.values()) for name, curve in curves.items()}
        laters = [_mean_curves([each.later_accuracies for each in one.races]) for one in results]
        later = _mean_curves(laters)
        later_s = list(later[OURS])
        mean["later_by_seconds"] = {name: list(curve.values()) for name, curve in later.items()}
        for person, result, own in zip(people, results, laters, strict=True):
            person["by_seconds"] = {k: [by[s] for s in seconds] for k, by in result.rivals.items()}
            person["later_by_seconds"] = {k: [by[s] for s in later_s] for k, by in own.items()}
            person["trials"] = sum(each.trials for each in result.races)
            person["rival_settings"] = [each.settings for each in result.races]
            person["later_rival_settings"] = [each.later_settings for each in result.races]
    return {
        "method": results[0].kind.method.name,
        **({"seconds": seconds} if seconds else {}),
        "course": asdict(course),
        "rival_windows_s": windows_s,
        "people": people,
        "mean": mean,
        "left_out": left_out,
    }


def _mean_curves(tries: Sequence[Mapping[str, Any]]) -> dict[str, dict[float, float]]:
    return {name: _means(each[name] for each in tries) for name in tries[0]}


def _means(tables: Iterable[Any]) -> dict[Any, float]:
    rows = list(tables)
    return {
        key: fmean(row[key] for row in rows) for key in rows[0] if all(key in row for row in rows)
    }

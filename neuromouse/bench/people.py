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
from neuromouse.bench.rivals import WINDOWS_S, rival_accuracies
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.methods.calibrating import calibrate, kind_for
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SCREEN

Report = dict[str, Any]
"""JSON values: `course`, `rival_windows_s`, `people`, `mean` and `left_out`."""


@dataclass(frozen=True)
class _Result:
    """One person's means over their splits."""

    name: str
    method: str
    verdicts: list[str]
    figures: dict[str, float]
    rivals: dict[str, dict[float, float]]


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
    if earlier and (method := kind_for(recordings).method.name) != earlier[0].method:
        raise NeuroMouseError(
            f"These recordings are for {method}, and the ones before for {earlier[0].method}: "
            "give each method a folder of its own."
        )


def _measure_person(name: str, recordings: Sequence[Recording], course: Course) -> _Result:
    splits = list(splits_of(recordings))
    # Each split gets targets of its own.
    courses = [replace(course, seed=course.seed * len(splits) + n) for n in range(len(splits))]
    verdicts, figures = zip(*map(_measure_split, splits, courses), strict=True)
    tries = [rival_accuracies(split) for split in splits]
    rivals = {rival: _means(each[rival] for each in tries) for rival in tries[0]}
    return _Result(name, kind_for(recordings).method.name, list(verdicts), _means(figures), rivals)


def _measure_split(split: Split, course: Course) -> tuple[str, dict[str, float]]:
    began_s = time.process_time()
    outcome = calibrate(split.calibration)
    model, fit_s = outcome.model, time.process_time() - began_s
    figures = {**measures.decode(model, split.test), "fit_s": fit_s}
    if course.targets:
        score = measures.point(model, ReplayedPerson(split.test, course.seed), course)
        figures |= {
            "bit_per_s": score.bit_rate(SCREEN, course.size_px),
            "s_per_target": score.seconds / score.targets,
            "right": score.right / score.targets,
            "wrong": score.wrong / score.targets,
        }
    if course.rest_s:
        figures |= measures.rest(model, split.test, course)
    figures["engine_mb"] = measures.engine_megabytes(model, split.test, course)
    return outcome.verdict, figures


def _report(results: Sequence[_Result], course: Course, left_out: list[str]) -> Report:
    """Each rival is given the window that did best over everyone, which favours it a little."""
    windows_s = {
        rival: max(WINDOWS_S, key=_means(result.rivals[rival] for result in results).__getitem__)
        for rival in results[0].rivals
    }
    people = [
        {
            "name": result.name,
            "verdicts": result.verdicts,
            **result.figures,
            "rivals": {rival: result.rivals[rival][best] for rival, best in windows_s.items()},
        }
        for result in results
    ]
    mean = {
        **_means(result.figures for result in results),
        "rivals": _means(person["rivals"] for person in people),
    }
    return {
        "method": results[0].method,
        "course": asdict(course),
        "rival_windows_s": windows_s,
        "people": people,
        "mean": mean,
        "left_out": left_out,
    }


def _means(tables: Iterable[Any]) -> dict[Any, float]:
    rows = list(tables)
    return {key: fmean(row[key] for row in rows) for key in rows[0]}

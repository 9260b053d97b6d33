"""Questions, the call and Talk on real recordings, with a simulated user who follows the turns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from neuromouse.bench.folder import splits_of
from neuromouse.bench.measures import new_engine
from neuromouse.bench.tables import table
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.rungs import forecast
from neuromouse.eeg.readers import ReadOptions, read_labelled
from neuromouse.eeg.recording import Recording
from neuromouse.events import Alarm, Answer, Event, Said
from neuromouse.language.phrases import NEEDS
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.simulation.closed_loop import ClosedLoop
from neuromouse.simulation.replay import ReplayedPerson
from neuromouse.simulation.user import SimulatedUser

_BEFORE_S, _LONGEST_S = 10.0, 600.0
_COLUMNS = (
    ("right", "answers right", ".0%"),
    ("wrong", "wrong", ".0%"),
    ("invented", "invented", ".0%"),
    ("answer_s", "s an answer", ".0f"),
    ("forecast_answer_s", "forecast", ".0f"),
    ("called", "calls made", ".0%"),
    ("call_s", "s a call", ".0f"),
    ("forecast_call_s", "forecast", ".0f"),
    ("said_right", "phrases right", ".0%"),
    ("said_wrong", "wrong", ".0%"),
    ("phrase_s", "s a phrase", ".0f"),
    ("stray_per_h", "calls and phrases an hour, at rest", ".1f"),
)


def measure_talk(
    people: Mapping[str, Sequence[Path]],
    options: ReadOptions,
    rounds: int,
    rest_s: float,
    pace: float = 1.0,
    on_person_done: Callable[[], object] = lambda: None,
) -> dict[str, Any]:
    """Each recording is replayed to a fit to the others. Every try has a new engine."""
    rows: list[dict[str, Any]] = []
    for name, paths in people.items():
        tries: list[dict[str, float]] = []
        for split in splits_of([read_labelled(path, options) for path in paths]):
            model = calibrate(split.calibration).model
            for _ in range(rounds):
                tries.append(measure_round(model, split.test, len(tries), rest_s, pace))
        rows.append({"name": name, **_means(tries)})
        on_person_done()
    return {"people": rows, "mean": _means(rows)}


def measure_round(
    model: Model, test: Recording, seed: int, rest_s: float, pace: float = 1.0
) -> dict[str, float]:
    """A yes, a no and a silence; a call from sleep; one need; and rest. Failures count in times."""
    person = ReplayedPerson(test, seed)

    def start(awake: bool) -> ClosedLoop:
        person.intend("rest")
        user = SimulatedUser(person, seed=seed, pace=pace)
        return ClosedLoop(new_engine(model, test, "talk", awake), user)

    (yes, yes_s), (no, no_s), (silent, _) = (_ask(start(False), one) for one in ("yes", "no", None))
    sleeper, talker, idler, need = start(False), start(True), start(True), NEEDS[seed % len(NEEDS)]
    called = _deeds(_until_a_deed(sleeper, "call"))
    said = _deeds(_until_a_deed(talker, need))
    stray = _deeds(idler.run_for(rest_s))
    expected = forecast(model, kind_named(model.kind), Settings())
    return {
        "right": fmean([yes == "yes", no == "no"]),
        "wrong": fmean([yes == "no", no == "yes"]),
        "invented": float(silent is not None),
        "answer_s": fmean([yes_s, no_s]),
        "forecast_answer_s": min(expected.answer_s, 120.0),
        "called": float(called == ["call"]),
        "call_s": sleeper.seconds,
        "forecast_call_s": min(expected.call_s, _LONGEST_S),
        "said_right": float(said == [need]),
        "said_wrong": float(said not in ([], [need])),
        "phrase_s": talker.seconds,
        **({"stray_per_h": 3600 * len(stray) / rest_s} if rest_s else {}),
    }


def talk_text(report: Mapping[str, Any]) -> str:
    columns = [column for column in _COLUMNS if column[0] in report["mean"]]
    rows = [
        [person["name"], *(format(person[key], form) for key, _, form in columns)]
        for person in (*report["people"], {"name": "mean", **report["mean"]})
    ]
    title = "Questions, the call and Talk (replayed EEG, simulated behaviour)"
    return f"{title}\n\n{table(['person', *(name for _, name, _ in columns)], rows)}"


def _ask(loop: ClosedLoop, meant: str | None) -> tuple[str | None, float]:
    loop.run_for(_BEFORE_S)
    loop.show(loop.engine.ask())
    loop.user.want(meant)
    events = loop.run_until(lambda event: isinstance(event, Answer), _LONGEST_S)
    answer = next(event for event in events if isinstance(event, Answer))
    return answer.answer, loop.seconds - _BEFORE_S


def _until_a_deed(loop: ClosedLoop, goal: str) -> list[Event]:
    loop.user.want(goal)
    return loop.run_until(lambda event: bool(_deeds([event])), _LONGEST_S)


def _deeds(events: Sequence[Event]) -> list[str]:
    return [
        event.name if isinstance(event, Said) else "call"
        for event in events
        if isinstance(event, Said) or (isinstance(event, Alarm) and event.reason == "call")
    ]


def _means(rows: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    return {key: fmean(row[key] for row in rows) for key in rows[0] if key != "name"}

"""The history as JSON and CSV. Add to the fields in docs/developers/data.md, and rename none."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, TextIO

from neuromouse.history import lived, measures, tallies, wording
from neuromouse.history.measures import Estimate
from neuromouse.history.questions import ASKED, CHECKS
from neuromouse.history.reading import POINTING_TEST, History, read_history
from neuromouse.history.report import saved_whole
from neuromouse.storage.home import open_store
from profiles.profile import Profile
from profiles.records import Calibration, Period, Run, Session
from profiles.values import to_stamp

_KINDS = {
    "calibrations": "calibration",
    "runs": "run",
    "sessions": "session",
    "changes": "change",
    "notes": "note",
}
CSV_COLUMNS = """record id time local_time day evidence simulated method task verdict active p_value
accuracy accuracy_low accuracy_high chance r_x r_y trials hits wrong missed time_to_target_s
bit_rate throughput run_id target outcome time_s mode source duration_s awake_s asleep_s paused_s
clicks clicks_per_hour cancels alarms zooms agreement reasons_s electrodes kind name old new
text standby seconds_per_click wrong_click_share characters typing_s characters_per_minute
unusable_s unusable_reasons_s talk_s phrases seconds_per_answer muscle_share eye_share
""".split()  # noqa: SIM905
_FORMULA = re.compile(r'(^|[;\t\n])(?=[\s"]{0,99}[-=+@\uff0d\uff1d\uff0b\uff20]|\s{99})')


def save_table(name: str, period: Period, anonymous: bool, path: Path) -> None:
    """As JSON or CSV, by the path's suffix."""
    with open_store() as store:
        profile = store.profile(name)
        history = read_history(profile, period)
        values = as_values(profile, history.without_name() if anonymous else history)
    with saved_whole(path) as draft:
        if path.suffix.lower() == ".json":
            draft.write_text(json.dumps(values), encoding="utf-8")
            return
        # Without the byte order mark, Excel garbles every script but English.
        with draft.open("w", encoding="utf-8-sig", newline="") as stream:
            write_csv(values, stream)


def as_values(profile: Profile, history: History) -> dict[str, Any]:
    """Each list is oldest first."""
    changes = [
        change._replace(old=None, new=None) if change.name in wording.UNSHOWN_SETTINGS else change
        for change in profile.changes.all(history.period)
    ]
    return {
        "profile": history.name,
        "summary": _summary(history),
        "calibrations": [_calibration(profile, each) for each in history.calibrations],
        "runs": [_run(profile, each) for each in history.runs],
        "sessions": [_session(each) for each in history.sessions],
        "questions": {outcome: history.questions[outcome] for outcome in (ASKED, *CHECKS)},
        "changes": [
            {"time": to_stamp(at), "kind": kind, "name": name, "old": old, "new": new}
            for at, kind, name, old, new in changes
        ],
        "notes": [{"day": note.day.isoformat(), "text": note.text} for note in history.notes],
    }


def _value(estimate: Estimate | None) -> float | None:
    return estimate.value if estimate else None


def _summary(history: History) -> dict[str, Any]:
    present = lived.present_of(history.only(simulated=history.is_all_simulated))
    week = present.week
    return {
        "last_day": present.last_day and present.last_day.isoformat(),
        "simulated": history.is_all_simulated,
        "in_talk": present.is_in_talk,
        "seconds_per_click": present.click_s,
        "wrong_click_share": _value(lived.wrong_clicks([present.test] if present.test else [])),
        "seconds_per_answer": _answer_s(week),
        "wrong_answer_share": _value(lived.wrong_answers(week)),
        "characters_per_minute": _value(lived.characters_a_minute(week)),
        "days_of_use": lived.days_in(week),
        "awake_s_per_day": lived.awake_s_a_day(week) if week else None,
        "unusable_s_per_day": lived.unusable_s_a_day(week) if week else None,
    }


def _answer_s(sessions: list[Session]) -> float | None:
    return _value(lived.answer_s(sessions)) if lived.check_counts(sessions)["right"] else None


def _calibration(profile: Profile, calibration: Calibration) -> dict[str, Any]:
    shares = measures.artifact_shares(profile.calibrations.details(calibration.id))
    accuracy = measures.accuracy(calibration)
    r = [_value(measures.correlation(calibration, axis)) for axis in (0, 1)]
    return {
        "id": calibration.id,
        "time": to_stamp(calibration.created_at),
        "evidence": "measured",
        "simulated": calibration.simulated,
        "method": calibration.method,
        "kind": calibration.kind,
        "verdict": calibration.verdict,
        "active": calibration.active,
        "p_value": calibration.p_value,
        **dict(
            zip(
                ("accuracy", "accuracy_low", "accuracy_high", "chance"),
                accuracy or (None,) * 4,
                strict=True,
            )
        ),
        "r": None if None in r else r,
        "trials": measures.number(calibration.figures.get("trials"))
        and calibration.figures["trials"],
        "electrodes": calibration.contact,
        "standby": calibration.standby,
        "muscle_share": shares.get("muscle"),
        "eye_share": shares.get("eye"),
    }


def _run(profile: Profile, run: Run) -> dict[str, Any]:
    accuracy = measures.run_accuracy([run])
    tests = [run] if run.task == POINTING_TEST else []
    return {
        "id": run.id,
        "time": to_stamp(run.started_at),
        "evidence": "measured",
        "simulated": run.simulated,
        "method": run.method,
        "task": run.task,
        **dict(
            zip(
                ("accuracy", "accuracy_low", "accuracy_high"), accuracy or (None,) * 3, strict=False
            )
        ),
        "chance": run.chance,
        "trials": run.trials,
        "hits": run.hits,
        "wrong": run.wrong,
        "missed": run.misses + run.timeouts,
        "duration_s": run.time_s,
        "time_to_target_s": run.hit_time_s,
        "bit_rate": measures.run_bit_rate(run),
        "throughput": measures.number(run.figures.get("throughput")),
        "electrodes": run.contact,
        "results": [
            {"target": target, "outcome": outcome, "time_s": time_s}
            for target, outcome, time_s in profile.runs.outcomes(run.id)
        ],
        "verdict": run.figures.get("verdict"),
        "seconds_per_click": _value(lived.tested_click_s(tests)) if run.hits else None,
        "wrong_click_share": _value(lived.wrong_clicks(tests)),
    }


def _session(session: Session) -> dict[str, Any]:
    answers, unusable_s = session.zoom_answers, tallies.unusable_s(session)
    is_counted = bool(session.tallies)
    return {
        "time": to_stamp(session.started_at),
        "evidence": "estimated",
        "simulated": session.simulated,
        "method": session.method,
        "mode": session.mode,
        "source": session.source,
        "closed": session.closed,
        **{
            name: round(getattr(session, name), 2)
            for name in ("duration_s", "awake_s", "asleep_s", "paused_s")
        },
        "clicks": session.clicks,
        "clicks_per_hour": _value(measures.clicks_an_hour([session])),
        "cancels": session.cancels,
        "alarms": session.alarms,
        "zooms": session.zooms,
        "bit_rate": _value(measures.zoom_bit_rate([session])),
        "agreement": session.agreeing_answers / answers if answers else None,
        "reasons_s": {state: why for state, why in session.states.items() if state != "awake"},
        "electrodes": measures.good_shares(session),
        "seconds_per_click": _value(lived.daily_click_s([session])),
        "characters": tallies.characters(session) if is_counted else None,
        "typing_s": tallies.tally(session, "typing", "seconds") if is_counted else None,
        "characters_per_minute": _value(lived.characters_a_minute([session])),
        "unusable_s": round(sum(unusable_s.values()), 2),
        "unusable_reasons_s": unusable_s,
        "talk_s": tallies.talk_s(session),
        "phrases": round(tallies.tally(session, "talk", "phrases")) if is_counted else None,
        "seconds_per_answer": _answer_s([session]),
    }


def write_csv(values: dict[str, Any], stream: TextIO) -> None:
    """One table for every kind of record. Its first column says which kind a row is."""
    writer = csv.DictWriter(stream, CSV_COLUMNS, extrasaction="ignore")
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in row.items()} for row in _rows(values))


def _rows(values: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for key, kind in _KINDS.items():
        for record in values[key]:
            row = {"record": kind, **record}
            if "time" in row:
                local = datetime.fromisoformat(row["time"]).astimezone()
                row |= {"local_time": f"{local:%Y-%m-%d %H:%M:%S}", "day": f"{local:%Y-%m-%d}"}
            row |= dict(zip(("r_x", "r_y"), row.get("r") or (), strict=False))
            results = row.pop("results", ())
            yield row
            shared = {k: row.get(k) for k in ("day", "evidence", "simulated", "method", "task")}
            for trial in results:
                yield {"record": "trial", "run_id": row["id"], **shared, **trial}


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float):
        return round(value, 6)
    if isinstance(value, dict | list):
        value = json.dumps(value, ensure_ascii=False) if value else ""
    return _no_formula(value) if isinstance(value, str) else value


def _no_formula(text: str) -> str:
    """Spreadsheets run what starts with one of these signs, unless an apostrophe comes first.

    Where the list separator is a semicolon or a tab, a cell can also start after one of those.
    """
    return _FORMULA.sub(r"\1'", wording.printable(text))

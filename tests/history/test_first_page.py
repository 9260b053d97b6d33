"""What a clinician reads first, on stored histories that could mislead them."""

import csv
import io
import json
from datetime import timedelta

import pytest
from click.testing import CliRunner

from neuromouse import events
from neuromouse.cli import neuromouse
from neuromouse.history.document import PAPER
from neuromouse.history.figures import over_time
from neuromouse.history.findings import examine
from neuromouse.history.reading import read_detail, read_history
from neuromouse.history.record import record_section
from neuromouse.history.totals import SessionCounter
from neuromouse.simulation.person import cued_trials, record_trials
from neuromouse.storage.home import open_store
from neuromouse.training.pointing_test import PointingRun
from neuromouse.training.wizard.morning import check_decoder, save_check
from neuromouse.training.wizard.verdict import check_in_words
from profiles.records import Session, TrialRecord
from tests import people
from tests.profiles.examples import NOON, add_calibration

GOOD = {"accuracy": 0.79, "chance": 0.33, "interval": [0.72, 0.86]}
AT_CHANCE = {"accuracy": 0.45, "chance": 0.33, "interval": [0.32, 0.58]}
IMAGINED = {"method": "rhythms", "kind": "tangent"}


@pytest.fixture
def ann():
    with open_store() as store:
        yield store.create("Ann")


def printed(*flags):
    result = CliRunner().invoke(neuromouse, ["history", "--profile", "Ann", *flags])
    assert result.exit_code == 0, result.exception
    return result.stdout


def page():
    return " ".join(printed().split())


def values():
    return json.loads(printed("--json"))


def on(day, hours=0):
    return NOON + timedelta(days=day, hours=hours)


def fail_to_calibrate(profile, at=None, **changes):
    failed = {"verdict": "chance", "p_value": 0.2, "figures": AT_CHANCE, "active": False}
    return add_calibration(profile, at=at or on(0, 1), **failed | changes)


def practise(profile, hits, at, figures=None, task="tangent/two_targets", **run):
    run = {"method": "rhythms", "chance": 0.5} | run
    run_id = profile.runs.start(task, at=at, **run)
    for trial in range(20):
        profile.runs.add_trial(run_id, TrialRecord("left", "hit" if trial < hits else "wrong", 3))
    profile.runs.finish(run_id, figures)


def take_test(profile, at, click_s=10, wrong=(), method="beacons"):
    run = PointingRun(1920, 1080, seed=0)
    while target := run.test.target:
        done = len(run.test.attempts)
        x, y = (0, 0) if done in wrong else map(round, target.centre)
        run.see(events.Click(click_s * (done + 1), x, y))
    run.save(profile, method=method, kind="", mode="zoom", simulated=False, at=at)


def use(profile, at, *steps, mode="zoom"):
    """Each step is an event, or a number of seconds that pass."""
    counter = SessionCounter(Session(at, "lsl", False, "beacons", mode), "awake")
    for step in (events.Contact(0, {"Oz": "good"}), *steps):
        counter.count(step) if isinstance(step, events.Event) else counter.pass_time(step)
    profile.sessions.save(counter.take(closed=True).session)


def clicks(seconds, count=10):
    each = [seconds + step % 3 - 1 for step in range(count - 1)] + [seconds]
    return [
        step
        for s in each
        for step in (s, events.ZoomFinished(0, s, 6, 12, 1), events.Click(0, 1, 1))
    ]


def test_it_leads_with_what_the_person_lives_with(ann):
    add_calibration(ann)
    take_test(ann, on(0, 1), wrong=(2, 5, 13, 20))
    typing = [events.RegionOffer(0, {}, "keyboard"), *[events.Key(0, "a")] * 26, 120]
    mended = [events.Key(0, "backspace")] * 2 + [events.RegionOffer(0, {}, "reading")]
    faults = [
        events.State(0, "paused", "muscle"),
        1200,
        events.State(0, "paused", "caregiver"),
        999,
    ]
    use(ann, on(1), *clicks(8), *typing, *mended, 10_600, *faults)
    use(ann, on(3), 3600)
    text = page()
    in_order = [
        "Seconds a click: 12.0 s",  # 24 clicks of 10 s, of which 20 were right
        "Wrong clicks: 17% 4 of 24",
        "Characters a minute: 12.0",
        "Hours of use: 2.0 h awake a day; used on 2 of 7 days",
        "Without a usable mouse: 10 min a day; main cause: muscle activity",
        "Does it work?",
        "Grid bit rate",
    ]
    assert [part for part in in_order if part not in text] == []
    assert (
        sorted(in_order, key=text.index) == in_order
        and "bit/s" not in text.split("Grid bit rate")[0]
    )
    found = values()
    assert found["summary"] == {
        "last_day": str(on(3).astimezone().date()),
        "simulated": False,
        "in_talk": False,
        "seconds_per_click": 12,
        "wrong_click_share": pytest.approx(4 / 24),
        "seconds_per_answer": None,
        "wrong_answer_share": None,
        "characters_per_minute": 12,
        "days_of_use": 2,
        "awake_s_per_day": 7200,
        "unusable_s_per_day": 600,
    }
    rows = {row["record"]: row for row in [*csv.DictReader(io.StringIO(printed("--csv")))][:-2]}
    assert rows["run"]["seconds_per_click"] == "12.0"
    lived = [rows["session"][key] for key in ("seconds_per_click", "characters", "unusable_s")]
    assert list(map(float, lived)) == [8, 24, 1200]


@pytest.mark.parametrize(
    ("day", "method", "daily_s", "expected"),
    [
        (39, "beacons", 8, "10.0 s"),
        (39, "beacons", 25, "over 25.0 s"),
        (1, "beacons", 8, "over 8.0 s"),
        (39, "rhythms", 8, "over 8.0 s"),
    ],
)
def test_a_test_that_is_outdated_does_not_speak_for_today(ann, day, method, daily_s, expected):
    take_test(ann, on(day), method=method)
    use(ann, on(40), *clicks(daily_s))
    assert f"Seconds a click: {expected}" in page()


def test_a_test_without_one_hit_is_not_passed_over(ann):
    take_test(ann, on(0), wrong=range(99))
    use(ann, on(0, 1), *clicks(8))
    assert "Seconds a click: None hit" in page()
    assert values()["summary"]["seconds_per_click"] is None


def test_minutes_a_click_are_not_called_working(ann):
    add_calibration(ann)
    take_test(ann, on(0, 1), click_s=240)
    assert "Does it work? Too slow for a mouse" in page()


@pytest.mark.parametrize(
    ("before_s", "now_s", "expected"),
    [(12, 30, "Performance has fallen"), (30, 12, "Better")],
)
def test_better_or_worse_is_told_in_seconds_a_click(ann, before_s, now_s, expected):
    for day in range(14):
        use(ann, on(day), *clicks(before_s if day < 7 else now_s))
    change = f"went from {before_s}.0 to {now_s}.0 s"
    assert f"Better or worse? {expected} Seconds a click in daily use (beacons) {change}" in page()


def test_someone_in_talk_is_judged_by_answers_and_not_by_clicks(ann):
    add_calibration(ann, verdict="weak")
    for day in range(10):
        use(ann, on(day), *clicks(20))
    board = events.RegionOffer(0, {}, "talk")

    def ask(seconds, answer, known="yes"):
        return events.RegionOffer(0, {}, "question"), seconds, events.Answer(0, answer, known=known)

    checks = [step for answer in ["yes"] * 8 + ["no", None] for step in ask(40, answer)]
    said = events.Said(0, "I am in pain", "pain")
    for day in range(10, 20):
        use(ann, on(day), board, 3600, said, *ask(5, "no", known=None), *checks, mode="talk")
    text = page()
    assert "Seconds an answer: 50.0 s" in text and "Wrong answers: 10% 7 of 70" in text
    assert "Without a way to answer" in text and "7 phrases said" in text
    assert "click" not in text.lower() and "has fallen" not in text
    assert "Does it work? Yes" in text
    use(ann, on(19, 2), board, *ask(40, "no") * 5, mode="talk")
    assert "Does it work? Partly" in page()


def test_the_morning_check_reads_the_same_to_caregiver_and_clinician(ann):
    add_calibration(ann)
    cues = cued_trials(("rest", *people.BEACONS), 3, duration_s=3, gap_s=0)
    check = check_decoder(people.beacon_model(), [record_trials(people.person(skill=0.6), cues)])
    save_check("Ann", "beacons", check, {}, simulated=False)
    told = f"{check.today.accuracy:.0%}"
    (run,) = ann.runs.all()
    by_trials = f"{run.hits / run.trials:.0%}"
    assert check_in_words(check, False, {}).figures[0][0] == told and told != by_trials
    assert f"recognised rightly {told}" in page() and f"{run.hits} of {run.trials}" not in page()
    assert values()["runs"][0]["accuracy"] == check.today.accuracy
    table = record_section(read_detail(ann, run)).blocks[0]
    assert table.rows[0][1].startswith(told) and f"{by_trials} (" not in str(table.rows)
    (trend,) = (t for t in examine(read_history(ann)).trends if t.title.startswith("Morning"))
    assert trend.points[0].estimate[:3] == pytest.approx(
        (run.figures["accuracy"], *check.today.interval)
    )


def test_different_decoders_are_never_pooled_and_the_one_in_use_is_marked(ann):
    from matplotlib.figure import Figure

    for hits, decoder in ((18, add_calibration(ann, figures=GOOD)), (8, fail_to_calibrate(ann))):
        practise(ann, hits, on(0, 2), calibration_id=decoder)
    findings = examine(read_history(ann))
    calibrations, practice, *_ = findings.trends
    assert [p.estimate[:3] for p in calibrations.points] == [(0.79, 0.72, 0.86), (0.45, 0.32, 0.58)]
    assert [p.estimate.value for p in practice.points] == [0.9, 0.4]
    axes = Figure().subplots()
    over_time.trend_panel(findings, calibrations).draw(axes, PAPER)
    assert [text.xy[1] for text in axes.texts if text.get_text() == "in use"] == [0.79]


def test_a_calibration_at_chance_after_a_good_one_is_not_no_fault(ann):
    add_calibration(ann, figures=GOOD)
    fail_to_calibrate(ann, advice=["Add gel."])
    text = page()
    assert "No fault found" not in text and "Does it work? The latest trials do not show it" in text
    assert "Why? The latest calibration failed" in text and "45%" in text and "Add gel." in text
    practise(ann, 19, on(1), method="beacons")
    assert "Does it work? Yes" in page() and "Why? The latest calibration failed" in page()


def test_failing_at_a_new_method_is_told_but_not_held_against_the_one_in_use(ann):
    add_calibration(ann)
    fail_to_calibrate(ann, **IMAGINED)
    text = page()
    assert "Does it work? Yes" in text and "Why? The latest calibration failed" in text
    assert "imagined movement" in text and "rhythms" not in text


def test_a_check_at_chance_is_not_no_fault(ann):
    add_calibration(ann)
    practise(ann, 10, on(1), method="beacons")
    assert "Why? The electrodes do not explain it" in page()


def test_hours_without_a_mouse_are_not_no_fault(ann):
    use(ann, on(0), 600, events.State(0, "paused", "signal_lost"), 7200)
    assert "Why? Time is lost: headset silent or off" in page()


@pytest.mark.parametrize(
    ("shares", "answer", "stated"),
    [
        ({"eye": 0.02, "muscle": 0.71}, "Yes, but it may be muscle", "Muscle could explain 71%"),
        ({"eye": 0.6, "muscle": None}, "Yes, but it may be the eyes", "The eyes could explain 60%"),
        ({"eye": 0.0, "muscle": 0.2}, "Yes, in calibration", "Muscle could explain 20%"),
    ],
)
def test_the_share_of_muscle_in_the_calibration_in_use_is_on_page_one(ann, shares, answer, stated):
    add_calibration(ann, details={"shares": {"all": shares}}, **IMAGINED)
    assert f"Does it work? {answer}" in page() and stated in page()
    assert ("may explain the calibration in use" in page()) == ("but" in answer)
    assert values()["calibrations"][0]["muscle_share"] == shares["muscle"]


def test_practice_that_was_put_down_to_muscle_is_no_evidence_of_control(ann):
    fail_to_calibrate(ann, **IMAGINED)
    for day in range(1, 13):
        practise(ann, *((10, on(day)) if day < 7 else (20, on(day), {"verdict": "muscle"})))
    text = page()
    assert "Does it work? Not yet" in text and "Better or worse? No clear change" in text
    assert "explained by muscle, so no evidence of control" in text and "20 of 20" not in text
    assert values()["runs"][-1]["verdict"] == "muscle"
    assert "muscle" in str(record_section(read_detail(ann, ann.runs.all()[-1])).blocks[0].rows[0])

"""What is concluded from histories whose truth is known."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from neuromouse.history import summary
from neuromouse.history.findings import examine
from neuromouse.history.reading import History
from profiles.records import ALWAYS, Calibration, Change, Run
from tests.profiles.examples import NOON

TRIALS = 20


def checks(rates, seed=0, chance=0.2, simulated=False, contact=lambda day: {}, first_day=0):
    """One run a day. On top of the trials' own luck, people have good and bad days."""
    random = np.random.default_rng(seed)
    hits = random.binomial(TRIALS, np.clip(rates + random.normal(0, 0.05, len(rates)), 0, 1))
    blank = Run(
        0, NOON, "morning_check", "beacons", None, chance, simulated, TRIALS, *[0] * 7, {}, {}
    )
    return [
        replace(blank, started_at=NOON + timedelta(days=day), hits=count, contact=contact(day))
        for day, count in enumerate(hits.tolist(), first_day)
    ]


def findings_of(runs, verdict="good", changes=()):
    figures = {"accuracy": 0.8, "chance": 0.2}
    made = Calibration(1, NOON, "beacons", "", verdict, 0.001, False, True, figures, (), {}, None)
    in_use = [made] * (verdict in ("good", "weak"))
    return examine(History("Ann", ALWAYS, [made], runs, [], list(changes), [], in_use))


def share_with(kind, rates, tries=100):
    found = (getattr(findings_of(checks(rates, seed)), kind) for seed in range(tries))
    return sum(map(bool, found)) / tries


@pytest.mark.parametrize("days", [8, 90])
def test_a_steady_person_is_hardly_ever_said_to_change(days):
    assert share_with("falls", [0.75] * days) <= 0.02
    assert share_with("rises", [0.75] * days) <= 0.02


def test_a_real_fall_is_found_within_five_days_and_dated():
    assert share_with("falls", [0.85] * 30 + [0.5] * 5) >= 0.9
    (fall,) = findings_of(checks([0.85] * 30 + [0.5] * 10)).falls
    assert abs((fall.since - NOON.date()).days - 30) <= 1
    assert fall.levels == pytest.approx((0.85, 0.5), abs=0.1)


def test_a_slow_decline_is_found_too():
    assert share_with("falls", np.linspace(0.9, 0.45, 200), tries=20) >= 0.9


def test_one_bad_day_or_a_dip_that_has_passed_is_no_fall():
    assert share_with("falls", [0.85] * 30 + [0.2]) <= 0.05
    assert share_with("falls", [0.85] * 20 + [0.4] * 20 + [0.85] * 5) <= 0.1


def test_taking_on_more_commands_is_no_fall():
    runs = checks([0.75] * 30, chance=0.5) + checks([0.56] * 30, chance=0.125, first_day=30)
    assert not findings_of(runs).falls


def test_only_the_electrode_that_fell_with_it_is_named():
    def contact(day):
        return {"O1": 1.0, "Oz": 0.98 if day < 30 else 0.4, "O2": 0.7 + 0.05 * (day % 3)}

    changed = Change(NOON + timedelta(days=29), "setting", "beacon_contrast", 0.8, 0.3)
    runs = checks([0.85] * 30 + [0.5] * 8, contact=contact)
    answer = summary.why(findings_of(runs, changes=[changed]))
    assert answer.headline == "Why? Electrode Oz fell with it"
    assert "98% of the time before, and 40% now" in answer.text
    assert "“beacon contrast” changed from 0.8 to 0.3" in answer.text


def test_no_electrode_is_blamed_without_cause():
    runs = checks([0.85] * 30 + [0.5] * 8, contact=lambda day: {"Oz": 1.0})
    assert summary.why(findings_of(runs)).headline == "Why? No electrode fell with it"


def test_simulated_records_neither_flatter_nor_alarm():
    pretended = checks([0.95] * 20 + [0.3] * 5 + [0.95], simulated=True)
    findings = findings_of(pretended, verdict="chance")
    assert (findings.falls, findings.rises) == ([], [])
    assert summary.does_it_work(findings).headline == "Does it work? Not yet"
    assert [trend.is_simulated for trend in findings.trends] == [False, True]


@pytest.mark.parametrize(
    ("verdict", "rates", "expected"),
    [
        ("good", [0.9], "Yes"),
        ("good", [0.2], "The latest trials do not show it"),
        ("good", [0.95] * 20 + [0.6] * 8, "Less well than it did"),
        ("good", [], "Yes, in calibration"),
        ("weak", [], "Partly"),
        ("eyes", [], "Not yet"),
        ("chance", [0.9], "In practice only"),
    ],
)
def test_the_first_answer_follows_the_latest_evidence(verdict, rates, expected):
    answer = summary.does_it_work(findings_of(checks(rates), verdict))
    assert answer.headline == f"Does it work? {expected}"


def test_time_locked_calibrations_are_not_pooled_with_free_running_ones():
    (free,) = findings_of([]).history.calibrations
    coded = replace(free, kind="coded", figures={"accuracy": 0.99, "chance": 0.05})
    trends = examine(History("Ann", ALWAYS, [free, coded], [], [], [], [], [coded])).trends
    assert {trend.title: trend.daily[0].estimate.value for trend in trends} == {
        "Calibration accuracy (beacons)": 0.8,
        "Calibration accuracy (time-locked beacons)": 0.99,
    }

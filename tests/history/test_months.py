"""One test, because the months take a while to live and every worker would live them again."""

import html
import re
from statistics import mean

import pytest

from neuromouse import events
from neuromouse.history import wording
from neuromouse.history.findings import examine
from neuromouse.history.page import write_html
from neuromouse.history.reading import read_history
from neuromouse.history.report import build_report
from neuromouse.storage.home import open_store
from tests.history.months import LOOSE, NAME, Months


def test_the_report_shows_the_learning_and_then_the_failing_electrode(tmp_path):
    months = Months().live()
    with open_store() as store:
        findings = examine(read_history(store.profile(NAME)))
    write_html(build_report(NAME), tmp_path / "report.html")
    first_page = (tmp_path / "report.html").read_text("utf-8").split("</section>")[0]
    text = html.unescape(re.sub("<[^>]*>", " ", first_page))

    rates = [check.accuracy for check in months.checks]
    assert "SIMULATED" in text
    assert "Performance has fallen" in text and f"Electrode {LOOSE} fell with it" in text
    loose_day, now = (
        wording.day(months.date_of(months.loose_from).astimezone()),
        rates[months.loose_from :],
    )
    assert f"to {mean(now):.0%} since about {loose_day} (measured" in text
    assert f"rose from {mean(rates[:5]):.0%} to {mean(rates[10:15]):.0%}" in text

    trends = {trend.title: trend for trend in findings.trends}
    points = trends["Morning check accuracy (beacons)"].points
    for (_, estimate), check in zip(points, months.checks, strict=True):
        assert estimate == pytest.approx((check.accuracy, *check.interval, check.chance))
    _check_daily_use(months, findings)


def _check_daily_use(months, findings):
    bit_rates = {}
    for day, (session, seen) in enumerate(
        zip(findings.history.sessions, months.events, strict=True)
    ):
        assert session.clicks == sum(isinstance(event, events.Click) for event in seen)
        assert session.duration_s == pytest.approx(months.session_s, abs=0.2)
        if zooms := [event for event in seen if isinstance(event, events.ZoomFinished)]:
            bit_rate = sum(zoom.bits for zoom in zooms) / sum(zoom.duration_s for zoom in zooms)
            bit_rates[months.date_of(day).astimezone().date()] = bit_rate
    (trend,) = (trend for trend in findings.trends if trend.title.startswith("Bit rate of Zoom"))
    assert not trend.is_measured
    assert {day: estimate.value for day, estimate in trend.points} == pytest.approx(bit_rates)

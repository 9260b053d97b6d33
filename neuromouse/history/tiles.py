"""The figures that lead the first page, and the bit rates that close it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from neuromouse.history import lived, measures, tallies, wording
from neuromouse.history.document import Paragraph, Tile, Tiles
from neuromouse.history.lived import Present
from neuromouse.history.measures import Estimate
from neuromouse.history.reading import day_of
from profiles.records import Period, Run, Session

_NO_TEST = "Run the pointing test."
_NO_CHECK = "Ask questions with known answers."
_NO_USE = "No daily use yet."


def leading_tiles(present: Present, period: Period) -> Tiles:
    week = present.week
    if present.is_in_talk:
        acting, lost = _answers(week), "Without a way to answer"
    else:
        acting, lost = [_click_time(present), wrong_clicks(present.test)], "Without a usable mouse"
    tiles = [*acting, _characters(week), _hours(week), _lost_time(lost, week)]
    return Tiles(tiles, _caption(present, period.last or date.today()))


def _tile(title: str, value: str, *lines: str) -> Tile:
    return Tile(title, value, "\n".join(filter(None, lines)))


def tested_click_time(test: Run) -> Tile:
    title, time_s = "Seconds a click", lived.tested_click_s([test])
    if not test.hits or time_s is None:
        return _tile(title, "None hit", f"in {wording.duration(test.time_s)}")
    return _tile(title, wording.amount(time_s.value, "s"), wording.uncertainty(time_s, "s"))


def _click_time(present: Present) -> Tile:
    test, daily = present.test, present.daily_click_s
    in_use = f"over {wording.amount(daily.value, 's')}" if daily else ""
    if test is None:
        return _tile("Seconds a click", in_use or "–", "in daily use" if daily else _NO_TEST)
    title, value, detail = tested_click_time(test)
    if daily and present.click_s == daily.value:
        return _tile(title, in_use, "in daily use", f"test, {wording.day(day_of(test))}: {value}")
    return _tile(title, value, _in_test(test), detail, in_use and f"{in_use} in daily use")


def _in_test(test: Run) -> str:
    return f"in the test of {wording.day(day_of(test))}"


def wrong_clicks(test: Run | None, *, is_dated: bool = True) -> Tile:
    title, share = "Wrong clicks", lived.wrong_clicks([test] if test else [])
    if test is None or share is None:
        return _tile(title, "–", "No click was made." if test else _NO_TEST)
    counts = f"{test.wrong} of {wording.count(test.hits + test.wrong, 'click')}"
    doubt = wording.uncertainty(share, "%")
    return _tile(title, wording.amount(share.value, "%"), counts, _in_test(test) * is_dated, doubt)


def _answers(week: Sequence[Session]) -> list[Tile]:
    titles = "Seconds an answer", "Wrong answers"
    counts, time_s, wrong = (
        lived.check_counts(week),
        lived.answer_s(week),
        lived.wrong_answers(week),
    )
    if wrong is None:
        return [_tile(title, "–", _NO_CHECK) for title in titles]
    value = wording.amount(time_s.value, "s") if time_s and counts["right"] else "None right"
    checks = wording.count(counts.total(), "check")
    return [
        _tile(titles[0], value, f"in {checks}", f"{counts['unclear']} with no clear answer"),
        _tile(
            titles[1],
            wording.amount(wrong.value, "%"),
            f"{counts['wrong']} of {checks}",
            wording.uncertainty(wrong, "%"),
        ),
    ]


def _characters(week: Sequence[Session]) -> Tile:
    title = "Characters a minute"
    if (speed := lived.characters_a_minute(week)) is None:
        return _tile(title, "–", "Too little typing to tell." if week else _NO_USE)
    typed = wording.count(sum(map(tallies.characters, week)), "character")
    time = wording.duration(lived.total(week, "typing", "seconds"))
    return _tile(title, wording.amount(speed.value, "a minute"), typed, f"in {time} of typing")


def _hours(week: Sequence[Session]) -> Tile:
    if not week:
        return _tile("Hours of use", "–", _NO_USE)
    days = f"used on {lived.days_in(week)} of 7 days"
    return _tile("Hours of use", wording.duration(lived.awake_s_a_day(week)), "awake a day", days)


def _lost_time(title: str, week: Sequence[Session]) -> Tile:
    if not week:
        return _tile(title, "–", _NO_USE)
    causes = [
        f"main cause: {wording.reason(c)}" for c, s in lived.unusable_by_cause(week) if s >= 1
    ]
    return _tile(title, wording.duration(lived.unusable_s_a_day(week)), "a day", *causes[:1])


def _caption(present: Present, today: date) -> str:
    if (last_day := present.last_day) is None:
        return ""
    text = f"Daily use is of the 7 days to {wording.day(last_day)}"
    if phrases := round(lived.total(present.week, "talk", "phrases")):
        text += f", with {wording.count(phrases, 'phrase')} said"
    return text + (". It has not been used since." if today - last_day > lived.WEEK else ".")


def test_bit_rates(test: Run) -> dict[str, Estimate | None]:
    titles = {"Grid bit rate": "bit_rate", "Fitts throughput": "throughput"}
    return {title: measures.test_figure(test.figures, name) for title, name in titles.items()}


def bit_rates(present: Present) -> list[Paragraph]:
    rates = test_bit_rates(present.test) if present.test else {}
    rates["Bit rate of Zoom in daily use"] = (
        measures.zoom_bit_rate(present.week) if present.week else None
    )
    found = [f"{title}: {wording.figure(rate, 'bit/s')}." for title, rate in rates.items() if rate]
    return [Paragraph(" ".join(found), is_aside=True)] if found else []

from neuromouse.bench import reading


def test_each_case_is_read_or_refused_as_its_name_says(monkeypatch):
    monkeypatch.setattr(reading, "_USUAL_MINUTES", 1)
    chosen = ("CSV, 1 min", "EDF that promises a year")
    every_case = reading.cases(longest=False)
    monkeypatch.setattr(reading, "cases", lambda _: {what: every_case[what] for what in chosen})
    report = reading.measure_reading(longest=False, advance=lambda: None)
    assert [row["read"] for row in report["rows"]] == [True, False]
    assert all(row["cpu_s"] > 0 and row["peak_mb"] > 0 for row in report["rows"])
    assert "refused" in reading.reading_text(report)

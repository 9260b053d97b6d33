from neuromouse.bench import history


def test_the_benchmark_times_every_stage_on_the_history_that_it_claims(monkeypatch):
    monkeypatch.setattr(history, "SHARES", (1.0,))
    report = history.measure_history(0.025, lambda: None)
    (column,) = report["columns"]
    assert column["sessions"] == 10 and 5000 <= column["events"] < 5100
    assert 0 < column["shown_s"] <= column["summary_s"] <= column["chart_s"]
    assert "PDF report" in history.history_text(report)

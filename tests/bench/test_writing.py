from neuromouse.bench import writing
from tests.people import beacon_model, person


def test_the_simulated_user_writes_and_then_only_reads(monkeypatch):
    monkeypatch.setattr(writing, "SENTENCES", ("good morning",))
    people = [(beacon_model(), lambda seed: person(day=seed + 1))]
    report = writing.measure_writing(people, rest_s=20, advance=lambda: None)
    assert report["mean"]["finished"] == 1
    assert report["mean"]["characters_per_min"] > 5
    assert report["mean"]["strays_per_10_min"] == 0
    assert "100%" in writing.writing_text(report)

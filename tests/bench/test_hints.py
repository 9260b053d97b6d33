import pytest

from neuromouse.bench import hints, scenes
from neuromouse.control.desktop import ScreenHints
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.simulation.user import SCREEN
from tests.people import beacon_model, person


def test_hints_are_measured_against_the_same_targets_and_eeg():
    buttons = tuple(Rect(100 + 90 * index, 60, 80, 30) for index in range(6))
    scene = scenes.Scene("toolbar", ScreenHints(SCREEN, None, buttons), look_s=0.2)
    people = [(beacon_model(), lambda seed: person(day=seed + 1))]
    report = hints.measure_hints([scene], people, count=2)
    rows = {(row["kind"], row["hints"]): row for row in report["rows"] if row["scene"] == "All"}
    assert rows["controls", "picture and tree"]["saving"] > 0.2
    assert abs(rows["controls", "picture"]["saving"]) < 0.2  # This scene has no picture.
    assert rows["anywhere", "picture and tree"]["right"] == 2
    assert "toolbar" in hints.hints_text({"eeg": "simulated", **report})


def test_missing_programs_are_named_with_the_line_to_run(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(NeuroMouseError, match=r"apt-get install .*gtk-3-examples"):
        scenes.look_at_scenes(SCREEN)

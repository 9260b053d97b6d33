"""A learner and a therapist who do only what the practice window suggests."""

import sqlite3
import time
from contextlib import closing
from datetime import UTC, datetime

import pytest

from neuromouse import load_engine
from neuromouse.simulation.person import SimulatedPerson, cued_trials, record_trials
from neuromouse.storage.profile import active_models
from neuromouse.ui.practice.window import PracticeWindow
from tests import caregiver, people
from tests.caregiver import words_on

CAP, RATE_HZ = ("C3", "Cz", "C4", "CP3", "CP4", "FCz"), 160.0
SKILLS = {
    # The screening, and then ten days. The sixth is a bad one.
    "imagery/right": (0.2, 0.5, 1.0, 1.4, 1.7, 1.9, 0.3, 2.0, 2.0, 2.0, 2.0),
    "imagery/left": (0.1, 0.1, 0.2, 0.3, 0.6, 1.0, 0.1, 1.5, 1.8, 2.0, 2.0),
    "imagery/feet": (0.0, 0.0, 0.1, 0.1, 0.2, 0.5, 0.1, 1.2, 1.6, 1.8, 1.8),
    "imagery/hands": (0.0, 0.0, 0.0, 0.0, 0.0, 0.1, 0.0, 0.1, 0.1, 0.1, 0.1),
}
CAP_SLIPS = (0.0, 0.1, -0.2, 0.2, 0.0, -0.1, 0.6, 0.1, -0.2, 0.2, -0.1)
BAD_DAY = 6


class Learner(SimulatedPerson):
    def __init__(self, day, sitting):
        super().__init__(CAP, RATE_HZ, skill=1.0, day=sitting)
        self._skills = {label: skills[day] for label, skills in SKILLS.items()}
        self.drift(CAP_SLIPS[day], over_s=0.1)

    def intend_blend(self, efforts):
        super().intend_blend({k: v * self._skills.get(k, 0.0) for k, v in efforts.items()})


@pytest.fixture
def midday():
    """So that no real midnight splits one of the days."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", f"NOON{datetime.now(UTC).hour - 12:+d}")
        time.tzset()
        yield
    time.tzset()


def let_a_night_pass(home):
    earlier = "strftime('%Y-%m-%dT%H:%M:%fZ', {0}, '-1 day')"
    stamps = {"runs": "started_at", "calibrations": "created_at", "weights": "saved_at"}
    with closing(sqlite3.connect(home / "neuromouse.db")) as database, database:
        for table, column in stamps.items():
            database.execute(f"UPDATE {table} SET {column} = {earlier.format(column)}")


def commands_on_the_desktop():
    return {command for model in active_models("Ann").values() for command in model.commands}


@pytest.mark.usefixtures("midday")
def test_ten_days_of_what_the_window_suggests_put_the_best_commands_on_the_desktop(
    bedside, neuromouse_home, monkeypatch
):
    caregiver.store_calibrated(record_trials(Learner(0, 0), cued_trials(("rest", *people.IMAGERY))))
    desktop = [commands_on_the_desktop()]
    for day in range(1, 11):
        let_a_night_pass(neuromouse_home)

        def seat(names, day=day):
            return Learner(day, sitting=1 + len(caregiver.runs_of()))

        monkeypatch.setattr(bedside, "_person", seat)
        window, before = bedside.open(PracticeWindow, "Ann"), len(caregiver.runs_of())
        while "enough for today" not in words_on(window):
            caregiver.play(window, "Play the game")
        minutes = sum(run.figures["duration_s"] for run in caregiver.runs_of()[before:]) / 60
        assert 9 <= minutes <= 15
        desktop.append(commands_on_the_desktop())
        caregiver.inspect_page(window)
        last_words = words_on(window)
        window.close()

    assert desktop[0] == set()
    assert len(next(filter(None, desktop))) < 3, "The first pointer had fewer commands."
    assert desktop[BAD_DAY] >= desktop[BAD_DAY - 1] != set()
    engine = load_engine("Ann", channels=CAP, rate_hz=RATE_HZ)
    assert set(engine.commands) >= {"imagery/right", "imagery/left", "imagery/feet"}
    assert "imagery/hands" not in active_models("Ann")["rhythms"].commands[:3]
    assert "of practice on 10 days" in last_words

"""What practice suggests next, from what has been played."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from neuromouse.training.practice import ladder
from neuromouse.training.practice.diary import Played
from neuromouse.training.practice.schedule import Schedule
from neuromouse.training.practice.stages import hits_to_pass

GAMES = ladder("move_and_select")[:-1]
FIRST_DAY = date(2026, 3, 2)


def schedule(history, days_between_tests=None, **traits):
    """A `|` is a night, `+` a pass and `-` a failure."""
    days = [(FIRST_DAY + timedelta(n), runs.split()) for n, runs in enumerate(history.split("|"))]
    diary = [
        Played(run[:-1], day, 300.0 if run[:-1] == "test" else 150.0, passed=run[-1] == "+")
        for day, runs in days
        for run in runs
    ]
    return Schedule(GAMES, diary, days[-1][0], days_between_tests, **traits)


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ("", "vertical"),
        ("vertical-", "horizontal"),
        ("vertical- horizontal-", "one_command/feet"),
        ("vertical- horizontal+", "vertical"),
        ("horizontal+ vertical- vertical-", "horizontal"),
        ("horizontal+ vertical- |", "horizontal"),
        ("vertical+ horizontal+", "blend"),
        ("vertical+ horizontal+ blend+", "four_targets"),
        ("four_targets+ vertical+", "select"),
        ("four_targets+ select+", "select"),
        ("four_targets+ select+ | select- select- select-", "four_targets"),
    ],
)
def test_the_next_game_follows_from_the_history(history, expected):
    assert schedule(history).next_stage.name == expected


def test_someone_with_one_command_plays_it_every_other_game():
    today = schedule("one_command/right+ |", has_one_command=True).rest_of_today()
    assert [stage.name for stage in today][:4] == [
        *("one_command/right", "vertical"),
        *("one_command/right", "horizontal"),
    ]


@pytest.mark.parametrize(
    ("history", "days_between", "is_due"),
    [
        ("vertical+", 1, True),
        ("vertical+", None, False),
        ("vertical-", 1, False),
        ("vertical+ test- vertical+", 1, False),
        ("vertical+ test- | vertical+", 1, True),
        ("vertical+ test+ | vertical+", 2, False),
        ("vertical+ test+ | vertical+ | vertical+ test- | vertical+ | vertical+", 2, True),
        ("vertical+ test+ | vertical+ | vertical-", 2, False),
        ("vertical- | vertical- | vertical- | vertical-", 1, True),
        ("vertical- horizontal- vertical- horizontal+", 1, False),
    ],
)
def test_the_test_comes_back_on_good_days(history, days_between, is_due):
    assert (schedule(history, days_between).next_stage.name == "test") == is_due


def test_a_day_is_about_ten_minutes():
    fresh = schedule("vertical+ test+ | vertical+ |", 2)
    assert [stage.name for stage in fresh.rest_of_today()] == ["vertical", "test", "horizontal"]
    assert 540 <= sum(map(fresh.seconds_for, fresh.rest_of_today())) <= 720
    assert schedule("vertical+ test+ horizontal-", 2).rest_of_today() == []


@given(st.integers(8, 60), st.floats(0.05, 0.5))
def test_the_pass_mark_is_the_fewest_hits_that_are_clearly_beyond_luck(trials, chance):
    def is_enough(hits):
        is_significant = binomtest(hits, trials, chance, "greater").pvalue <= 0.01
        return is_significant and (hits / trials - chance) / (1 - chance) >= 0.4 - 1e-9

    mark = hits_to_pass(trials, chance)
    assert is_enough(mark) and not is_enough(mark - 1)

"""The page on headsets says what the program does."""

import re
from pathlib import Path

from neuromouse.eeg.boards import find_board
from neuromouse.methods.registry import usual_kinds
from neuromouse.methods.suitability import methods_for, places_for

PAGE = (Path(__file__).parents[3] / "docs" / "headsets.md").read_text(encoding="utf-8")


def test_the_table_of_headsets_matches_the_catalogue():
    rows = re.findall(r"^\| .+ \| `brainflow:(.+?)` \| (.+) \|$", PAGE, re.MULTILINE)
    assert len(rows) > 10
    for key, cells in rows:
        board = find_board(key)
        places = "movable" if board.movable else " ".join(board.electrodes)
        figures = [str(len(board.electrodes)), f"{board.rate_hz:g}"]
        fits = methods_for(board.electrodes, board.movable)
        verdicts = fits.values() if board.is_driver_read else ["not rated"] * len(fits)
        assert cells.split(" | ") == [*figures, places, *verdicts]


def test_the_layouts_are_the_ready_ones():
    for method in usual_kinds():
        places = places_for(method)
        groups = (" ".join(group) for group in (places[:4], places[4:8], places[8:16]))
        assert f"| {method.title()} | {' | '.join(groups)} |" in PAGE

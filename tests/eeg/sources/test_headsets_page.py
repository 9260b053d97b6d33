"""The page on headsets says what the program does."""

import re
from pathlib import Path

from neuromouse.eeg.boards import find_board
from neuromouse.methods.registry import usual_kinds
from neuromouse.methods.suitability import methods_for, places_for

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "headsets.md").read_text(encoding="utf-8")


def test_the_table_of_headsets_matches_the_boards_of_the_reference():
    names = (DOCS / "reference.md").read_text("utf-8").split("a short name:")[1].split("so on")[0]
    boards = [find_board(key) for key in re.findall(r"`(.+?)`", names)]
    rows = re.findall(r"^\| (.+?) \| (\d.+) \|$", PAGE, re.MULTILINE)
    assert len(rows) > 5
    for title, cells in rows:
        board = next(board for board in boards if board.title.startswith(title))
        electrodes = f"{len(board.electrodes)}{', movable' * board.movable}"
        assert board.is_driver_read
        assert cells.split(" | ") == [
            electrodes,
            *methods_for(board.electrodes, board.movable).values(),
        ]


def test_the_layouts_are_the_ready_ones():
    for method, kind in usual_kinds().items():
        *places, last = places_for(method)[:8]
        assert f"For {kind.method.title.lower()}, use {', '.join(places)} and {last}." in PAGE

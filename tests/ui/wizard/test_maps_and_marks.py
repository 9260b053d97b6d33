"""What the maps say of each movement, and where the eyes rest while a cursor is watched."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from PySide6.QtGui import QColor

from calibration import schedules
from neuromouse.settings import Settings
from neuromouse.training.wizard.headset import Headset
from neuromouse.ui.cue_screen import CueScreen
from neuromouse.ui.theme import colours
from neuromouse.ui.wizard.result_pages import MapsPage
from neuromouse.ui.wizard.window import SetupWizard
from tests import people
from tests.caregiver import inspect_page, wait_for, words_on


def maps_of(bedside, outcome):
    wizard = bedside.open(SetupWizard)
    wizard.setup.saved = SimpleNamespace(outcome=outcome)
    wizard.go_to(lambda: MapsPage(wizard))
    inspect_page(wizard)
    wizard.setup.saved = None
    return words_on(wizard)


def test_a_clear_map_that_is_not_usable_says_why(bedside):
    outcome = people.outcome_of(people.imagery_recording())
    screening, labels = outcome.details["screening"], outcome.model.labels
    luck = screening["r2_by_luck"]
    assert 0.2 < luck < abs(screening["best"]["imagery/hands vs rest"]["r2"])

    confusion = np.eye(len(labels))
    confusion[labels.index("imagery/hands"), labels.index("imagery/right")] = 0.6
    others = tuple(label for label in labels[1:] if label != "imagery/hands")
    model = replace(outcome.model, commands=others, confusion=confusion)
    words = maps_of(bedside, replace(outcome, model=model))
    assert f"luck alone gives up to {luck:.2f}" in words
    assert words.count("Usable") == 3 and "Not yet: too like “Right hand”" in words
    assert maps_of(bedside, replace(outcome, verdict="muscle")).count("may be muscle") == 4


def test_a_cross_stays_in_the_middle_while_the_watched_cursor_moves(bedside):
    headset = Headset(bedside("simulated", {"electrodes": ",".join(people.WATCHING_CAP)}))
    try:
        wait_for(lambda: headset.is_flowing)
        screen = CueScreen(headset, schedules.watching(4), people.WATCHING_CAP, Settings())
        screen.open()
        for seconds in (10, 20):
            wait_for(lambda at_s=seconds: screen.run.view.done_s > at_s)
            screen.refresh()
            picture = screen.grab().toImage()
            x, y = picture.width() // 2, picture.height() // 2
            arms = ((x - 15, y), (x + 15, y), (x, y - 15), (x, y + 15))
            inked = [picture.pixelColor(*spot) == QColor(colours().text) for spot in arms]
            assert sum(inked) >= 2  # The cursor's rim may lie over the others.
        screen.close()
    finally:
        headset.close()
